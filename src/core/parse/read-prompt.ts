import { InvalidError, type Problem } from "../../base/errors.js";
import type { Prompt } from "../prompt/types.js";
import { parsePrompt } from "./parse.js";

/** The files that a prompt may be read from, by their paths from the repo's root. */
export type Files = ReadonlyMap<string, Uint8Array>;

export type Reading =
  { isValid: true; prompt: Prompt; warnings: Problem[] } | { isValid: false; errors: Problem[] };

/** Reads the prompt at `path`, and touches nothing but the files that it is handed. */
export function readPrompt(path: string, files: Files): Reading {
  try {
    return { isValid: true, ...parsePrompt(files.get(path) ?? "", path) };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { isValid: false, errors: [...error.problems] };
  }
}
