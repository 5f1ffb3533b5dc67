import { describeProblem } from "../../../base/errors.js";
import { count, listOf } from "../../../base/text.js";
import type { State } from "../../../core/plan/files.js";
import type { FragmentStatus } from "../../../operations/fragments/status.js";
import { type PromptStatus, type Status, status } from "../../../operations/prompts/status.js";
import type { SuiteStatus } from "../../../operations/suites/uncommitted.js";
import type { Config } from "../../../store/repo/config.js";
import { paintBump, shortened, table } from "../../terminal/layout.js";
import { describeNameChange, editLines } from "../../terminal/present.js";
import type { Session, View } from "../../terminal/session.js";

const LABELS: Record<State, string> = {
  saved: "saved",
  new: "new",
  modified: "modified",
  committed: "committed, not versioned",
  reformatted: "reformatted: a commit, no version",
  superseded: "already superseded",
  behind: "behind",
  "older-line": "on an older line",
  stale: "left over",
  missing: "missing",
  moved: "renamed, not recorded",
  skipped: "skipped",
  invalid: "invalid",
};

export async function run(session: Session): Promise<void> {
  const repo = await session.repo();
  await session.print(await status(repo), (result, view) => present(result, view, repo.config));
}

function present(
  { prompts, suites, fragments, releases, retirements, unpushed }: Status,
  view: View,
  { releaseBranch, review }: Config,
): string[] {
  const saved = view.chalk.dim(LABELS.saved);
  const rows = table(
    prompts.map((prompt) =>
      isPlain(prompt) ? [prompt.name, prompt.version ?? "", saved] : rowFor(prompt, view),
    ),
  );
  const suiteLines = new Map<string, string[]>();
  for (const suite of suites)
    suiteLines.set(suite.name, [...(suiteLines.get(suite.name) ?? []), suiteLine(suite, view)]);
  const lines = prompts.flatMap((prompt, index) => {
    const row = rows[index] ?? "";
    return isPlain(prompt) && !suiteLines.has(prompt.name)
      ? row
      : [row, ...detailsOf(prompt, view), ...(suiteLines.get(prompt.name) ?? [])];
  });
  if (prompts.length === 0)
    lines.push(
      "There are no prompt files. `prompts new NAME` writes one, and `prompts init` finds those in other folders.",
    );
  if (fragments.length > 0) lines.push("", ...fragmentLines(fragments, view));
  if (retirements.length > 0)
    lines.push(
      "",
      ...retirements.map((retirement) => `A save will record ${describeNameChange(retirement)}.`),
    );
  if (!releases) lines.push("", `A save here only commits: versions are made on ${releaseBranch}.`);
  if (unpushed.length > 0) {
    const what = review ? "what review does not hold back" : unpushed.length > 1 ? "them" : "it";
    lines.push("", `${count(unpushed.length, "change")} not pushed yet; \`prompts push\` publishes ${what}:`);
    lines.push(...shortened(unpushed).map((line) => `  ${line}`));
  }
  return lines;
}

/** Of thousands of prompts, nearly all are. */
function isPlain({ state, problems, advice }: PromptStatus): boolean {
  return state === "saved" && problems.length === 0 && !advice;
}

function rowFor({ name, state, version, next, bump }: PromptStatus, view: View): string[] {
  const { chalk } = view;
  const paint = state === "saved" ? chalk.dim : state === "invalid" ? chalk.red : chalk.yellow;
  const after =
    next === null ? "" : `→ ${chalk.bold(next)}${version === null ? "" : ` (${paintBump(bump, view)})`}`;
  return [name, [version, after].filter(Boolean).join(" "), paint(LABELS[state])];
}

function suiteLine({ path, state, uncommitted }: SuiteStatus, { chalk }: View): string {
  if (uncommitted.length === 0)
    return chalk.dim(`  suite ${path}${state === "ignored" ? ", ignored by git" : ""}`);
  return `  suite ${chalk.yellow(state)}: a save commits ${listOf(uncommitted)}`;
}

function fragmentLines(fragments: readonly FragmentStatus[], { chalk }: View): string[] {
  const rows = fragments.map(({ name, state, users }) => [
    `fragment ${name}`,
    (state === "committed" ? chalk.dim : chalk.yellow)(state),
    users.length > 0 ? `used by ${listOf(users, 3)}` : chalk.dim("not used"),
  ]);
  return table(rows).flatMap((row, index) => [
    row,
    ...(fragments[index]?.problems ?? []).map((problem) => `  ${describeProblem(problem)}`),
  ]);
}

function detailsOf(prompt: PromptStatus, view: View): string[] {
  const { problems, advice } = prompt;
  const notes = [
    ...problems.map(describeProblem),
    ...(advice ? [advice.message, view.chalk.dim(advice.hint)] : []),
  ];
  return [...editLines(prompt, view), ...notes.map((note) => `  ${note}`)];
}
