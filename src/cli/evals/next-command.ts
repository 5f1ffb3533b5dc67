import { PromptsError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { EvalReport, SuiteRun } from "../../core/eval/run.js";
import { findingsOf } from "../../core/report/findings.js";
import { sectionsOf } from "../../core/report/sections.js";
import { lacksRun } from "../../core/results/gate.js";
import { GateError } from "../../operations/gate/gate-error.js";
import { Repo } from "../../store/repo/repo.js";
import { readPolicy } from "../../store/sync/policy.js";

/** What to do about a report that did not pass. `asked` are the words of the command that made it. */
export function nextCommand({ outcome, runs }: EvalReport, asked: readonly string[]): string {
  return commandOf(outcome === "incomplete" ? asked : toLook(runs));
}

/** The same for one that passed. `tag` is its baseline, if that is a tag. */
export async function nextStep(repo: Repo, { runs }: EvalReport, tag: string | undefined): Promise<string> {
  // Where several versions or models were tried, the choice among them is the user's.
  const isChoice = new Set(runs.map(({ name }) => name)).size < runs.length;
  if (isChoice || runs.some(({ isOwnModel }) => !isOwnModel)) return "";
  const unsaved = runs.filter(({ version }) => version === "working");
  if (unsaved.length > 0) return commandOf(["save", ...unsaved.map(({ name }) => name)]);
  const ahead = runs.filter(({ version, against }) => version !== against?.baseline.version);
  if (ahead.length === 0 || (!tag && runs.length > 1)) return "";
  return commandOf(await toMove(repo, tag ?? "staging", ahead.map(referenceOf)));
}

function commandOf(words: readonly string[]): string {
  return words.length > 0 ? ["prompts", ...words.map(shellWord)].join(" ") : "";
}

function referenceOf({ name, version }: SuiteRun): string {
  return version === "working" ? name : `${name}@${version}`;
}

function toLook(runs: readonly SuiteRun[]): string[] {
  const run = runs.find(({ outcome }) => outcome === "failed");
  const [first] = run ? sectionsOf([run]).flatMap(findingsOf) : [];
  if (!run || !first) return [];
  return [
    "run",
    referenceOf(run),
    "--case",
    String(first.number),
    ...(run.isOwnModel ? [] : ["--model", run.model]),
  ];
}

/** A run that passed need not be one that the gate counts, so a dry run asks it. */
async function toMove(repo: Repo, tag: string, references: string[]): Promise<string[]> {
  const words = ["tag", "assign", tag, ...references];
  try {
    if (!(await readPolicy(repo)).gatedTags.includes(tag)) return words;
    const { assign } = await import("../../operations/tags/moves.js");
    const quiet = await Repo.around(repo.git, { ...repo.options, onRemark: undefined }, repo.config);
    await assign(quiet, tag, references, { dryRun: true });
    return words;
  } catch (error) {
    if (!(error instanceof PromptsError)) throw error;
    repo.warn(`a move of ${tag} would be refused: ${error.message}`, error.hint);
    return error instanceof GateError && error.gate.every(lacksRun) ? [...words, "--eval"] : [];
  }
}
