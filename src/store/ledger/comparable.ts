import { comparableFrom } from "../../core/parse/comparable.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Ledger } from "./ledger.js";
import type { VersionRecord } from "./records.js";

/** The one way to read a version for comparing. What is served and rendered is `ledger.prompt`. */
export async function comparablePrompt(
  ledger: Ledger,
  name: string,
  version: VersionRecord,
): Promise<Prompt> {
  return comparableFrom(await ledger.file(name, version), () => ledger.prompt(name, version));
}
