import type { Problem } from "../../base/errors.js";
import { type Files, readPrompt } from "../parse/read-prompt.js";
import type { Prompt } from "../prompt/types.js";
import type { Bump } from "../version/bump.js";
import { type NextVersion, nextVersion, type StartingPoint } from "./next-version.js";

/** A change of meaning, and the version that it earns. */
export interface Edit extends NextVersion {
  prompt: Prompt;
}

/** What a file's text says, beside the version that it would build on. */
export type Meaning =
  | { kind: "invalid"; errors: Problem[] }
  | { kind: "same"; warnings: Problem[] }
  | { kind: "edited"; edit: Edit; warnings: Problem[] };

export function meaningOf(path: string, files: Files, start: StartingPoint, atLeast?: Bump): Meaning {
  const reading = readPrompt(path, files);
  if (!reading.isValid) return { kind: "invalid", errors: reading.errors };
  const { prompt, warnings } = reading;
  const next = nextVersion(start, prompt, atLeast);
  if (next.parent && next.changes.length === 0) return { kind: "same", warnings };
  return { kind: "edited", edit: { ...next, prompt }, warnings };
}
