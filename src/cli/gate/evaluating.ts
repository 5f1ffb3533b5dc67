import { count } from "../../base/text.js";
import type { EvalReport, SuiteRun } from "../../core/eval/run.js";
import type { GateOptions } from "../../operations/gate/guard.js";
import { STDERR, write } from "../terminal/output.js";
import type { Session } from "../terminal/session.js";

/** Runs a write that may move a tag. With `--eval`, the evals that its gate lacks run first, behind a progress bar. */
export async function evaluating<T>(
  session: Session,
  flags: GateOptions & { dryRun?: boolean },
  change: () => Promise<T>,
): Promise<T> {
  if (!flags.eval) return change();
  const [{ withEvals }, { withProgress }] = await Promise.all([
    import("../../operations/gate/evals/with-evals.js"),
    import("../evals/progress.js"),
  ]);
  return withEvals(await session.repo(), flags, change, async (run) => {
    const report = await withProgress(session, run);
    await show(session, report);
    return report;
  });
}

/** On stderr, as the command's result is the move. Only a failure is worth the whole report. */
async function show(session: Session, report: EvalReport): Promise<void> {
  if (report.outcome === "passed" || session.json) {
    for (const run of report.runs) session.remark({ level: "note", message: summaryOf(run) });
    return;
  }
  const { terminalReport } = await import("../evals/terminal.js");
  write(STDERR, `${terminalReport(report, await session.view(STDERR)).trimEnd()}\n\n`);
}

function summaryOf({ name, version, passed, total, against }: SuiteRun): string {
  const verdict = against ? `; against ${against.baseline.version}: ${against.verdict}` : "";
  return `${name} ${version} passed ${passed} of ${count(total, "case")}${verdict}`;
}
