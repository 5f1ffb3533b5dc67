import {
  ConflictError,
  describeProblem,
  InvalidError,
  NotFoundError,
  type Problem,
  type PromptsError,
} from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { withFewRepeats } from "../fragments/repeats.js";
import { isInLine } from "../version/version.js";
import { asProblem, asSentence } from "./advice.js";
import { type FilePlan, isVersioned, type Unsaved, type Versioned } from "./files.js";

export interface SaveRequest {
  /** Whether a save here makes versions. Off the release branch it only commits. */
  releases: boolean;
  /** The user chose these files by name. */
  named?: boolean;
  base?: string;
  /** Take warnings as errors. */
  strict?: boolean;
}

export interface Accepted {
  outcome: "accepted";
  /** The files that earn versions, and those that go into the commit. */
  edited: Versioned[];
  toCommit: FilePlan[];
  /** The rest is saved, and then these make the save fail. */
  passedOver: Unsaved[];
  warnings: { message: string; hint?: string }[];
  notes: Problem[];
}

export type SavePlan = Accepted | { outcome: "refused"; error: PromptsError };

type Rule = (files: readonly FilePlan[], request: SaveRequest) => PromptsError | undefined;

/** A save takes all of its files or none, so every rule sees them all before anything is done. */
const RULES: readonly Rule[] = [lineExists, filesAreValid, nothingMeantIsLeftOut, fixStaysInLine];

export function planSave(files: readonly FilePlan[], request: SaveRequest): SavePlan {
  for (const rule of RULES) {
    const error = rule(files, request);
    if (error) return { outcome: "refused", error };
  }
  // Off the release branch nothing becomes a version, so a file that is behind does no harm there.
  const isTaken = (file: FilePlan): boolean =>
    !("advice" in file) || (!request.releases && "edit" in file && file.uncommitted);
  const taken = files.filter(isTaken);
  const passedOver = files.filter((file) => isPassedOver(file, request.releases));
  const leftOut = files.filter((file) => !isTaken(file) && !isPassedOver(file, request.releases));
  const changed = taken.filter((file) => file.uncommitted || "edit" in file);
  const problems = withFewRepeats(changed.flatMap((file) => file.problems));
  return {
    outcome: "accepted",
    edited: files.filter(isVersioned),
    toCommit: taken.filter(({ uncommitted }) => uncommitted),
    passedOver,
    notes: changed.flatMap((file) => file.notes),
    warnings: [
      ...problems.map((problem) => ({ message: describeProblem(problem), hint: problem.hint })),
      ...leftOut.flatMap((file) => ("advice" in file ? asSentence(file.advice) : [])),
    ],
  };
}

/**
 * Whether leaving a file alone would lose a change in silence. Off the release branch a merge may yet mend a
 * file that is behind or left over, but none mends a rename.
 */
export function isPassedOver(file: FilePlan, releases: boolean): file is FilePlan & Unsaved {
  return "advice" in file && file.isUnheld === true && (releases || file.state === "moved");
}

export function passedOverProblem({ advice, path }: Unsaved): Problem {
  const { message, ...rest } = asProblem(advice, path);
  return { ...rest, message: `${message}; no version has the change in this file` };
}

function lineExists(files: readonly FilePlan[], { base }: SaveRequest): PromptsError | undefined {
  const first = base === undefined ? undefined : files.find(({ state }) => state === "new");
  if (!first) return undefined;
  return new NotFoundError(`${first.name} has no version in line ${base}`, {
    hint: `see \`prompts log ${shellWord(first.name)}\``,
  });
}

function filesAreValid(files: readonly FilePlan[], { strict }: SaveRequest): PromptsError | undefined {
  const faults = files
    .filter(({ state }) => strict || state === "invalid")
    .flatMap(({ problems }) => problems);
  return faults.length > 0 ? new InvalidError(withFewRepeats(faults)) : undefined;
}

/** A file that nobody touched must not block the others. One that the user named or edited is refused. */
function nothingMeantIsLeftOut(
  files: readonly FilePlan[],
  { named, releases }: SaveRequest,
): PromptsError | undefined {
  const isIdle = !files.some(isVersioned);
  for (const file of files) {
    if (file.state === "skipped" && named) return new InvalidError([asProblem(file.advice, file.path)]);
    if (!releases || (file.state !== "behind" && file.state !== "older-line")) continue;
    if (named || file.uncommitted || (file.state === "older-line" && isIdle))
      return new ConflictError(asSentence(file.advice).message, file.advice);
  }
  return undefined;
}

function fixStaysInLine(files: readonly FilePlan[], { base }: SaveRequest): PromptsError | undefined {
  if (base === undefined) return undefined;
  const stray = files.filter(isVersioned).find(({ edit }) => !isInLine(edit.version, base));
  if (!stray) return undefined;
  const { name, edit } = stray;
  return new ConflictError(`${name} would become ${edit.version}, which is outside line ${base}`, {
    hint: `a fix on that line cannot be a ${edit.bump}; \`prompts diff ${shellWord(name)} ${base}\` shows what makes it one`,
  });
}
