import { InvalidError } from "../../base/errors.js";
import { parsePrompt } from "../../core/parse/parse.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Ledger } from "./ledger.js";
import type { VersionRecord } from "./records.js";

/** A saved file read under today's rules, so that learning a new spelling invents no change. */
export async function comparablePrompt(
  ledger: Ledger,
  name: string,
  version: VersionRecord,
): Promise<Prompt> {
  try {
    return parsePrompt(await ledger.file(name, version), name).prompt;
  } catch (error) {
    if (error instanceof InvalidError) return ledger.prompt(name, version);
    throw error;
  }
}
