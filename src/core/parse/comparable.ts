import { InvalidError } from "../../base/errors.js";
import type { Prompt } from "../prompt/types.js";
import { parseDespiteErrors } from "./parse.js";

/**
 * A version as every comparison sees it: its file, read under today's rules, so that better rules invent no
 * change. Where they can make nothing of the file, the prompt that was `stored` with it stands in.
 */
export async function comparableFrom(
  file: Uint8Array | string,
  stored: () => Prompt | Promise<Prompt>,
): Promise<Prompt> {
  try {
    return parseDespiteErrors(file, "a saved version").prompt;
  } catch (error) {
    if (error instanceof InvalidError) return stored();
    throw error;
  }
}
