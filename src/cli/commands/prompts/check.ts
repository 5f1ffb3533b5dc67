import { describeProblem, InvalidError, type Problem, UsageError } from "../../../base/errors.js";
import { count } from "../../../base/text.js";
import { compare } from "../../../core/diff/comparison.js";
import { openGit } from "../../../git/open.js";
import { type Checked, type CheckOptions, check } from "../../../operations/prompts/check.js";
import { loadConfig } from "../../../store/repo/config.js";
import { Repo } from "../../../store/repo/repo.js";
import { fetchIfDue } from "../../../store/sync/fetch.js";
import { code, escaped, MOST_MARKDOWN, markdownCause, markdownDiff } from "../../diff/markdown.js";
import type { CheckedEvals } from "../../evals/check.js";
import { annotate, isGitHubActions } from "../../terminal/annotations.js";
import { paintBump, shortened } from "../../terminal/layout.js";
import { describeNameChange, editLines } from "../../terminal/present.js";
import type { Session, View } from "../../terminal/session.js";

const MOST_LISTED = 50;

interface Flags extends CheckOptions {
  markdown?: boolean;
  eval?: boolean;
  concurrency?: string;
  maxCost?: string;
}

export async function run(session: Session, _args: string[], flags: Flags): Promise<void> {
  checkFlags(flags);
  const checked = await (flags.staged
    ? checkStaged(session, flags)
    : session.repo().then((repo) => check(repo, flags))
  ).catch(failedCheck);
  // Nothing is paid for a change that fails whatever the answers are.
  const evals =
    flags.eval && checked.ok
      ? await (await import("../../evals/check.js")).checkEvals(session, flags)
      : undefined;
  const exitCode = checked.ok ? evals?.exitCode : 1;
  if (exitCode) process.exitCode = exitCode;

  if (session.json) {
    const prompts = checked.prompts.map(({ before, after, ...status }) => status);
    session.printJson({
      ...checked,
      ok: !exitCode,
      prompts,
      ...(flags.eval && { eval: evals?.json ?? null }),
    });
  } else if (flags.markdown) session.write(markdown(checked, verdict(checked, flags, evals), evals));
  else await session.print(checked, changesIn);

  const { errors, warnings, notes } = checked;
  if (isGitHubActions()) {
    for (const problem of warnings) annotate("warning", problem);
    for (const problem of errors) annotate("error", problem);
  }
  if (session.json) return;
  for (const note of notes)
    session.remark({ level: "note", message: describeProblem(note), hint: note.hint });
  for (const problem of warnings) session.warn(problem);
  for (const problem of errors) session.fail(new InvalidError([problem]));
  if (flags.markdown) return;
  if (evals) session.write(`${evals.terminal(await session.view())}\n`);
  session.write(`${verdict(checked, flags, evals)}\n`);
}

function checkFlags({ eval: evaluates, staged, concurrency, maxCost }: Flags): void {
  if (evaluates && staged)
    throw new UsageError("--eval runs the files as they are, so it cannot check what is staged", {
      hint: "drop --staged or --eval",
    });
  if (!evaluates && (concurrency ?? maxCost) !== undefined)
    throw new UsageError("--concurrency and --max-cost are for evals", { hint: "add --eval" });
}

/** The config on the disk is never read, since only the staged one counts. */
async function checkStaged({ cwd, repoOptions }: Session, flags: CheckOptions): Promise<Checked> {
  const git = await openGit(cwd);
  try {
    const repo = await Repo.around(git, repoOptions, await loadConfig(git, { staged: true }));
    await fetchIfDue(repo);
    return await check(repo, flags);
  } finally {
    git.close();
  }
}

/** An invalid config stops the check before it starts, and is a finding like any other. */
function failedCheck(error: unknown): Checked {
  if (!(error instanceof InvalidError)) throw error;
  return {
    ok: false,
    files: 0,
    pins: 0,
    prompts: [],
    retirements: [],
    errors: [...error.problems],
    warnings: [],
    notes: [],
  };
}

function verdict(checked: Checked, flags: Flags, evals: CheckedEvals | undefined): string {
  const { ok, files, pins, prompts, retirements, errors, warnings } = checked;
  const warned = warnings.length > 0 ? ` and ${count(warnings.length, "warning")}` : "";
  if (!ok)
    return `Failed, with ${count(errors.length, "error")}${warned}.${flags.eval ? " No eval ran." : ""}`;
  if (evals?.exitCode)
    return `Failed: the files are valid, but the evals ${evals.exitCode === 1 ? "did not pass" : "are incomplete"}.`;
  const changes = prompts.length + retirements.length;
  return `Passed: ${count(files, "file")} and ${count(pins, "pin")} checked, with ${changes > 0 ? count(changes, "change") : "no change"}${warned}.`;
}

function changesIn({ prompts, retirements }: Checked, view: View): string[] {
  return [
    ...prompts.flatMap(({ name, version, next, bump, changes, editedFragments }) => [
      version === null
        ? `${name} ${view.chalk.bold(next)} (first version)`
        : `${name} ${version} → ${view.chalk.bold(next ?? "this branch")} (${paintBump(bump, view)})`,
      ...editLines({ changes, editedFragments }, view),
    ]),
    ...retirements.map((retirement) => `A save will record ${describeNameChange(retirement)}.`),
  ];
}

function markdown(checked: Checked, verdict: string, evals: CheckedEvals | undefined): string {
  const { prompts, retirements, errors, warnings, notes } = checked;
  const items = [
    ...errors.map((problem) => item("Error", problem)),
    ...warnings.map((problem) => item("Warning", problem)),
    ...notes.map((problem) => item("Note", problem)),
    ...retirements.map((retirement) => `- A save will record ${escaped(describeNameChange(retirement))}.`),
  ];
  const blocks = ["## Prompts", verdict, shortened(items, MOST_LISTED).join("\n")];
  const report = evals?.markdown((MOST_MARKDOWN - blocks.join("\n\n").length) * (2 / 3)).trimEnd() ?? "";
  let room = MOST_MARKDOWN - blocks.join("\n\n").length - report.length;
  const tooLong: string[] = [];
  for (const { name, version, next, bump, before, after, editedFragments } of prompts) {
    const sides = { name, from: version ?? "new", to: next ?? "this branch" };
    const diff = (markdownDiff(compare(before, after), sides) + markdownCause(editedFragments)).trimEnd();
    if (diff.length > room) tooLong.push(`- ${code(name)} ${sides.from} → ${sides.to} (${bump})`);
    else {
      blocks.push(diff);
      room -= diff.length + 2;
    }
  }
  if (tooLong.length > 0) blocks.push("### Too long to show", shortened(tooLong, MOST_LISTED).join("\n"));
  return `${[...blocks, report].filter(Boolean).join("\n\n")}\n`;
}

function item(label: string, problem: Problem): string {
  const lines = [...describeProblem(problem).split("\n"), ...(problem.hint?.split("\n") ?? [])];
  return `- **${label}:** ${lines.map((line) => escaped(line.trim())).join("<br>")}`;
}
