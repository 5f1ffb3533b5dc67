import type { Evaluation } from "../eval/result.js";
import type { EvalReport } from "../eval/run.js";
import { summaryOf } from "../eval/summary.js";

/** What every face gives a program: the summary, and only where they apply, a dry run's plan and why a run stopped. */
export function evaluationOf(
  report: EvalReport,
): Evaluation & Partial<Pick<EvalReport, "planned" | "stopped">> {
  const { planned, stopped } = report;
  return { ...summaryOf(report), ...(planned && { planned }), ...(stopped && { stopped }) };
}
