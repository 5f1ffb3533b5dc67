import type { Problem } from "../../base/errors.js";
import { byName, shellWord } from "../../base/text.js";
import type { VersionRecord } from "../version/records.js";
import { isInLine } from "../version/version.js";
import { windowsWarning } from "../version/windows-name.js";
import { ADVICE, type Advice } from "./advice.js";
import type { Edit } from "./edit.js";
import type { Facts, FileFacts, FragmentUse, History, PromptFile, PromptWithoutFile } from "./facts.js";
import { findRenames } from "./renames.js";

interface Planned extends PromptFile {
  /** None where there is no file, or it was not read. */
  content: Buffer | undefined;
  /** The file differs from the last commit's, or has an edit through a fragment that does. */
  uncommitted: boolean;
  /** The version that it would build on. */
  current: VersionRecord | undefined;
  fragments?: FragmentUse;
  /** Faults where the state is `invalid`, and otherwise warnings. */
  problems: Problem[];
  /** Remarks that `--strict` ignores. */
  notes: Problem[];
}

/** It means what its version does. `reformatted` has other comments or layout: a commit, no version. */
interface Unchanged extends Planned {
  state: "saved" | "reformatted";
}

/** It earns a version. `committed` was committed with plain git. */
export interface Versioned extends Planned {
  state: "new" | "modified" | "committed";
  content: Buffer;
  edit: Edit;
}

/** A save leaves it alone. */
export interface Unsaved extends Planned {
  advice: Advice;
  /** That would pass over a change which no version holds or supersedes. */
  isUnheld?: boolean;
}

/** Its edit would drop what a version has. */
interface Outdated extends Unsaved {
  state: "behind" | "superseded" | "older-line";
  edit: Edit;
}

/**
 * `stale` is a leftover of a deleted or renamed prompt, `moved` has most of the text of a prompt that would be
 * `missing`, and `skipped` is ignored by git, a link, or of a prompt whose record is damaged.
 */
interface LeftOut extends Unsaved {
  state: "stale" | "missing" | "moved" | "skipped";
}

interface Invalid extends Planned {
  state: "invalid";
}

/** One prompt's file, and what saving it would do. */
export type FilePlan = Unchanged | Versioned | Outdated | LeftOut | Invalid;
export type State = FilePlan["state"];

export interface PlanOptions {
  /** The older line to save on. */
  base?: string;
  /** Take a file that lacks the newest version's change. */
  force?: boolean;
  /** Prompts that come along for a fragment's sake. What was asked for the others does not hold for them. */
  joined?: ReadonlySet<string>;
}

export function isVersioned(plan: FilePlan): plan is Versioned {
  return "edit" in plan && !("advice" in plan);
}

/** The state of every file, by name. `status`, `check`, `save` and the page all start here. */
export function planFiles(facts: Facts, options: PlanOptions = {}): FilePlan[] {
  const { files, withoutFile, ignored, isPartial } = facts;
  const plans = new Map(files.map((file) => [file, planFile(file, ignored, options)]));
  const newcomers = [...plans].flatMap(([file, plan]) =>
    plan.state === "new" && "digest" in file
      ? { file, plan, digest: file.digest, prompt: plan.edit.prompt }
      : [],
  );

  const missing = new Set(isPartial ? [] : withoutFile);
  for (const [{ file, plan }, from] of findRenames(withoutFile, newcomers)) {
    const { name, current } = from;
    const advice = ADVICE[hasHadFile(from) ? "moved" : "copiedOrMoved"](name, file.name);
    missing.delete(from);
    // Naming a file is the way to say that it is a new prompt.
    if (isPartial) plans.set(file, { ...plan, problems: [...plan.problems, ADVICE.forked(name, file)] });
    else {
      const { problems } = plan;
      plans.set(file, { ...outline(file), state: "moved", current, problems, advice, isUnheld: true });
    }
  }
  return [...plans.values(), ...Array.from(missing, planMissing)].sort(byName);
}

function planFile(file: FileFacts, ignored: ReadonlySet<string>, options: PlanOptions): FilePlan {
  const planned = outline(file);
  if (ignored.has(file.path)) return { ...planned, state: "skipped", advice: ADVICE.ignored(file) };
  if (file.kind === "misnamed") return { ...planned, state: "invalid", problems: [file.fault] };
  if (file.kind === "unusable")
    return { ...planned, state: "skipped", advice: ADVICE.unusable(file, file.fault) };
  if (file.kind === "leftover") {
    const { gone, isUnheld } = file;
    return { ...planned, state: "stale", advice: ADVICE.stale(file, gone.movedTo), isUnheld };
  }

  const { content, uncommitted, current, meaning, history, caseTwin } = file;
  if (meaning.kind === "invalid") return { ...planned, state: "invalid", problems: meaning.errors };
  const { warnings: problems, notes = [] } = meaning;
  if (meaning.kind === "same")
    return { ...planned, problems, notes, state: uncommitted ? "reformatted" : "saved" };

  const edited = { ...planned, content, problems, notes, edit: meaning.edit };
  if (caseTwin) return { ...planned, state: "invalid", problems: [caseClash(file, caseTwin)] };
  if (!current) return { ...edited, state: "new", problems: [...problems, ...nameWarnings(file)] };
  const isForced = options.force && !options.joined?.has(file.name);
  const state = history && !isForced ? outdatedState(history, current, options) : undefined;
  if (state) {
    const advice = ADVICE[state](file, current, history?.lacksCommit);
    return { ...edited, state, advice, isUnheld: history?.isUnheld };
  }
  return { ...edited, state: uncommitted ? "modified" : "committed" };
}

function outline(file: FileFacts): Planned {
  const { name, path } = file;
  const planned = { name, path, problems: [], notes: [] };
  if (!("content" in file))
    return { ...planned, content: undefined, uncommitted: file.kind === "misnamed", current: undefined };
  const { content, uncommitted, current, fragments } = file;
  return { ...planned, content, uncommitted, current, fragments };
}

function outdatedState(
  { relation, committedAs }: History,
  current: VersionRecord,
  { base }: PlanOptions,
): Outdated["state"] | undefined {
  if (relation === "same-file") return undefined;
  if (committedAs?.line !== undefined && !isInLine(current.version, committedAs.line))
    return base === undefined ? "older-line" : undefined;
  if (relation === "precedes") return "superseded";
  return relation === "unrelated" ? "behind" : undefined;
}

function nameWarnings({ name, path }: PromptFile): Problem[] {
  const warning = windowsWarning(name);
  return warning ? [{ file: path, ...warning }] : [];
}

/** Two names that differ only by case could not both be checked out on macOS or Windows. */
function caseClash({ name, path }: PromptFile, twin: string): Problem {
  return {
    file: path,
    message: `its name differs from the prompt ${twin} only by letter case`,
    hint: `rename the file, or record a rename with \`prompts mv ${shellWord(twin)} ${shellWord(name)}\``,
  };
}

function hasHadFile({ committedDigest, isMerged }: PromptWithoutFile): boolean {
  return committedDigest !== undefined || isMerged;
}

function planMissing(prompt: PromptWithoutFile): FilePlan {
  const { name, path, current, committedDigest } = prompt;
  const uncommitted = committedDigest !== undefined;
  const advice = hasHadFile(prompt) ? ADVICE.missing(prompt) : ADVICE.notMerged(prompt);
  const planned = { name, path, content: undefined, uncommitted, current, problems: [], notes: [] };
  return { ...planned, state: "missing", advice };
}
