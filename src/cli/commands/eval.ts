import { mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import { evaluationOf } from "../../core/report/evaluation.js";
import { evaluate } from "../../operations/evals/evaluate.js";
import { nameFrom } from "../../operations/read/files.js";
import { junitReport } from "../evals/junit.js";
import { markdownReport } from "../evals/markdown.js";
import { nextCommand, nextStep } from "../evals/next-command.js";
import { withProgress } from "../evals/progress.js";
import { amountsIn, exitCodeOf } from "../evals/running.js";
import { terminalReport } from "../evals/terminal.js";
import type { Session } from "../terminal/session.js";

interface Flags {
  against?: string;
  model?: string[];
  cache: boolean;
  record: boolean;
  concurrency?: string;
  maxCost?: string;
  gateSuite?: boolean;
  dryRun?: boolean;
  all?: boolean;
  markdown?: boolean;
  junit?: string;
}

export async function run(session: Session, args: string[], flags: Flags): Promise<void> {
  const { against, model: models, cache, record, gateSuite, dryRun, all } = flags;
  const repo = await session.repo();
  const references = args.map((word) => nameFrom(repo, word, session.cwd));
  const options = { references, against, models, cache, record, gateSuite, dryRun, ...amountsIn(flags) };
  const junit = flags.junit === undefined || dryRun ? undefined : clearedPath(flags.junit, session.cwd);

  const report = await withProgress(session, (watching) => evaluate(repo, { ...options, ...watching }));
  process.exitCode = exitCodeOf(report);
  if (session.json) session.printJson(evaluationOf(report));
  else if (flags.markdown) session.write(markdownReport(report));
  else {
    const isTag = against !== undefined && (await (await session.store()).findTag(against)) !== undefined;
    const next =
      report.outcome === "passed"
        ? await nextStep(repo, report, isTag ? against : undefined)
        : nextCommand(report, wordsFor(args, flags));
    session.write(terminalReport(report, await session.view(), { all, next }));
  }
  if (junit) writeFileSync(junit, junitReport(report));
}

/** Fails before anything is paid for, and leaves no earlier run's report to be taken for this one's. */
function clearedPath(file: string, cwd: string): string {
  const path = resolve(cwd, file);
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory())
    throw new UsageError(`--junit takes a file, and ${file} is a folder`, {
      hint: "such as --junit evals.xml",
    });
  if (found && !found.isFile()) return path;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "");
  rmSync(path);
  return path;
}

/** The command that asks for what is still missing, so it keeps the cache on. */
function wordsFor(args: readonly string[], flags: Flags): string[] {
  const { against, model = [], maxCost, gateSuite, record } = flags;
  return [
    "eval",
    ...args,
    ...(against === undefined ? [] : ["--against", against]),
    ...model.flatMap((name) => ["--model", name]),
    ...(maxCost === undefined ? [] : ["--max-cost", maxCost]),
    ...(gateSuite ? ["--gate-suite"] : []),
    ...(record ? [] : ["--no-record"]),
  ];
}
