import { InvalidError, type Problem } from "../../base/errors.js";
import { unlistedProvider } from "../diff/provider-change.js";
import type { Fragments } from "../fragments/fragments.js";
import type { Prompt } from "../prompt/types.js";
import { readYaml } from "../yaml/read.js";
import type { IncludingText } from "./includes.js";
import { parseDespiteErrors } from "./parse.js";

/** The files that a prompt may be read from, by their paths from the repo's root. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** All that today's rules find in a file. Where there are errors, the prompt is only what could be made out. */
export interface Findings {
  prompt: Prompt | undefined;
  errors: Problem[];
  warnings: Problem[];
  includes?: readonly IncludingText[];
}

/** `notes` are the errors and warnings that a saved version has too. They stop nothing. */
export type Reading = Pick<Findings, "includes"> &
  (
    | { isValid: true; prompt: Prompt; warnings: Problem[]; notes: Problem[] }
    | { isValid: false; errors: Problem[] }
  );

export interface Surroundings {
  /** As in the config. */
  providers?: readonly string[];
  fragments?: Fragments;
}

/** The first release gave these, so `--strict` has always failed on them, saved or not. No other may join. */
const STANDING_WARNINGS = [/^unknown field /, /^\S+ is ignored, since /, /, so it is sent as typed$/];

/** Reads the prompt at `path`, and touches nothing but the files that it is handed. */
export function examine(path: string, files: Files, { providers, fragments }: Surroundings = {}): Findings {
  const source = files.get(path) ?? "";
  try {
    const { prompt, errors, warnings, includes } = parseDespiteErrors(source, path, fragments);
    const unlisted = unlistedProvider(prompt, providers);
    if (unlisted) errors.push({ file: path, ...readYaml(source, path).locate(["model"]), ...unlisted });
    errors.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    return { prompt, errors, warnings, ...(includes.length > 0 && { includes }) };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { prompt: undefined, errors: [...error.problems], warnings: [] };
  }
}

/** Whether it matters to a file's reading that a saved version equals it. */
export function hasExcusable({ errors, warnings }: Findings): boolean {
  return errors.length > 0 || !warnings.every(isStanding);
}

/** New rules apply to edits. `saved` is what they find in a saved version that equals the file. */
export function readingOf(found: Findings, saved?: Findings): Reading {
  const known = new Set(saved && [...saved.errors, ...saved.warnings].map(({ message }) => message));
  const isNote = (problem: Problem): boolean => known.has(problem.message) && !isStanding(problem);
  const errors = found.errors.filter((problem) => !isNote(problem));
  const prompt = found.prompt ?? saved?.prompt;
  const { includes } = found;
  if (!prompt || errors.length > 0) return { isValid: false, errors: found.errors, includes };
  const warnings = found.warnings.filter((problem) => !isNote(problem));
  return {
    isValid: true,
    prompt,
    includes,
    warnings,
    notes: [...found.errors, ...found.warnings.filter(isNote)],
  };
}

function isStanding({ message }: Problem): boolean {
  return STANDING_WARNINGS.some((pattern) => pattern.test(message));
}
