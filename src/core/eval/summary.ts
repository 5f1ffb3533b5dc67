import type { Against, EvalResult, Evaluation } from "./result.js";
import type { BaselineComparison, EvalReport, SuiteRun } from "./run.js";

/** The shape of `eval --json`. */
export function summaryOf({ outcome, calls, cached, cost, runs }: EvalReport): Evaluation {
  return { ok: outcome === "passed", calls, cached, cost, results: runs.map(resultOf) };
}

function resultOf(run: SuiteRun): EvalResult {
  const { name, version, digest, model, total, passed, failed, errors } = run;
  const cases = run.cases.map(({ name, status, answer, checks }) => ({
    name,
    status,
    answer: answer?.text ?? null,
    checks,
  }));
  const against = run.against && againstOf(run.against);
  return { name, version, digest, model, total, passed, failed, errors, cases, against };
}

function againstOf({ baseline, verdict, difference, broke, fixed, flaky }: BaselineComparison): Against {
  return { version: baseline.version, passed: baseline.passed, verdict, difference, broke, fixed, flaky };
}
