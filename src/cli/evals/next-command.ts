import { shellWord } from "../../base/text.js";
import type { EvalReport, SuiteRun } from "../../core/eval/run.js";
import { findingsOf } from "../../core/report/findings.js";
import { sectionsOf } from "../../core/report/sections.js";

/** What to do about a report. `asked` are the words of the command that made it, and `tag` its baseline, if a tag. */
export function nextCommand({ outcome, runs }: EvalReport, asked: readonly string[], tag?: string): string {
  const words = outcome === "incomplete" ? asked : outcome === "failed" ? toLook(runs) : toGoOn(runs, tag);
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

/** Where several versions or models were tried, the choice among them is the user's. */
function toGoOn(runs: readonly SuiteRun[], tag: string | undefined): string[] {
  const isChoice = new Set(runs.map(({ name }) => name)).size < runs.length;
  if (isChoice || runs.some(({ isOwnModel }) => !isOwnModel)) return [];
  const unsaved = runs.filter(({ version }) => version === "working");
  if (unsaved.length > 0) return ["save", ...unsaved.map(({ name }) => name)];
  const ahead = runs.filter(({ version, against }) => version !== against?.baseline.version);
  if (ahead.length === 0 || (!tag && runs.length > 1)) return [];
  return ["tag", "assign", tag ?? "staging", ...ahead.map(referenceOf)];
}
