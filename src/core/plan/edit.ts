import type { Problem } from "../../base/errors.js";
import { isListed, providerChange } from "../diff/provider-change.js";
import { newRefusals } from "../diff/refusals.js";
import type { Reading } from "../parse/read-prompt.js";
import type { Prompt } from "../prompt/types.js";
import type { Bump } from "../version/bump.js";
import { type NextVersion, nextVersion, type StartingPoint } from "./next-version.js";

/** A change of meaning, and the version that it earns. */
export interface Edit extends NextVersion {
  prompt: Prompt;
  includes?: Reading["includes"];
}

/** What a file's text says, beside the version that it would build on. `--strict` ignores notes. */
export type Meaning =
  | { kind: "invalid"; errors: Problem[] }
  | { kind: "same"; warnings: Problem[]; notes?: Problem[] }
  | { kind: "edited"; edit: Edit; warnings: Problem[]; notes?: Problem[] };

export interface MeaningOptions {
  atLeast?: Bump;
  /** As in the config. */
  providers?: readonly string[];
}

export function meaningOf(
  path: string,
  reading: Reading,
  start: StartingPoint,
  { atLeast, providers }: MeaningOptions = {},
): Meaning {
  if (!reading.isValid) return { kind: "invalid", errors: reading.errors };
  const { prompt, warnings, notes, includes } = reading;
  const next = nextVersion(start, prompt, atLeast);
  if (next.parent && next.changes.length === 0) return { kind: "same", warnings, notes };

  const edited = { kind: "edited", edit: { ...next, prompt, includes }, warnings, notes } as const;
  // A major reaches no pinned caller.
  if (!("parent" in start) || next.bump === "major") return edited;
  const message = providerChange(start.prompt, prompt);
  if (!message) {
    const refusals = newRefusals(start.prompt, prompt).map((problem) => ({ file: path, ...problem }));
    return { ...edited, warnings: [...warnings, ...refusals] };
  }
  const problem = { file: path, field: "model", message };
  // The app has said that it can call the new provider.
  if (isListed(prompt, providers)) return { ...edited, notes: [...notes, problem] };
  const hint =
    "`prompts save --bump major` keeps it from pinned callers; if they can call both, list both under `providers` in the config";
  return { ...edited, warnings: [...warnings, { ...problem, hint }] };
}
