import type { Prompt } from "../../core/prompt/types.js";
import type { Ledger } from "./ledger.js";
import type { VersionRecord } from "./records.js";
import { RULES_ID } from "./rules-id.generated.js";

/** The one way to read a version for comparing. What is served and rendered is `ledger.prompt`. */
export async function comparablePrompt(
  ledger: Ledger,
  name: string,
  version: VersionRecord,
): Promise<Prompt> {
  // The same rules would only give the stored prompt again.
  if (version.rules === RULES_ID) return ledger.prompt(name, version);
  const { comparableFrom } = await import("../../core/parse/comparable.js");
  return comparableFrom(await ledger.file(name, version), () => ledger.prompt(name, version));
}
