import { asPromptsError, InternalError } from "../../base/errors.js";
import type { CaseResult, EvalResult } from "../../core/eval/result.js";
import type { Pairing, RecordedCase, Run } from "../../core/results/run.js";
import type { SuiteOutline } from "../../core/suite/suite.js";
import type { Repo } from "../../store/repo/repo.js";
import { fetchResultsOnce } from "../../store/results/fetch.js";
import { Results } from "../../store/results/results.js";
import { type NewRun, writeRuns } from "../../store/results/write.js";
import type { WriteOptions } from "../../store/transaction.js";

/** A result, with what a record needs to know beside it. */
export interface Finished extends Pick<Run, "host" | "answeredBy" | "usage" | "cost" | "latency"> {
  result: Pick<EvalResult, "name" | "version" | "digest" | "model" | "cases" | "against">;
  suite: Pick<SuiteOutline, "digest" | "keepAnswers">;
  /** Whose answers `result.against` compares with. */
  baseline?: Pick<Pairing, "digest" | "model" | "host">;
}

/** The recorded runs, with those that teammates have published. */
export async function openResults(repo: Repo): Promise<Results> {
  await fetchResultsOnce(repo);
  return Results.open(repo);
}

/** Commits those of the runs that are complete, and gives them. A failure is a warning, so the report still comes. */
export async function recordRuns(
  repo: Repo,
  finished: readonly Finished[],
  options: Pick<WriteOptions, "author"> = {},
): Promise<Run[]> {
  const runs = finished.filter(isComplete).map(runOf);
  if (runs.length === 0) return [];
  try {
    return await writeRuns(repo, runs, { author: options.author });
  } catch (thrown) {
    const error = asPromptsError(thrown);
    if (error instanceof InternalError) throw error;
    repo.warn(`this run is not recorded: ${error.message}`, error.hint);
    return [];
  }
}

function isComplete({ result: { cases, against } }: Finished): boolean {
  return (
    cases.length > 0 && cases.every(({ status }) => status !== "error") && against?.verdict !== "incomplete"
  );
}

function runOf({ result, suite, baseline, host, answeredBy, usage, cost, latency }: Finished): NewRun {
  const { name, version, digest, model, against } = result;
  const cases = result.cases.map((one) => caseOf(one, suite.keepAnswers));
  return {
    name,
    version,
    digest,
    suiteDigest: suite.digest,
    model,
    host,
    answeredBy,
    total: cases.length,
    passed: cases.filter(({ status }) => status === "passed").length,
    usage,
    cost,
    latency,
    against: against && baseline ? pairingOf(against, baseline) : null,
    cases,
  };
}

/** Field by field, so that nothing which a report needs, such as the baseline's answers, can slip into git. */
function pairingOf(
  { version, passed, verdict, difference, broke, fixed, flaky }: NonNullable<EvalResult["against"]>,
  { digest, model, host }: NonNullable<Finished["baseline"]>,
): Pairing {
  return { version, digest, model, host, passed, verdict, difference, broke, fixed, flaky };
}

function caseOf({ name, status, answer, checks }: CaseResult, keepAnswers: boolean): RecordedCase {
  const failedChecks = checks
    .filter(({ passed }) => !passed)
    .map(({ name, reason }) => (keepAnswers ? { name, reason } : { name }));
  return {
    name,
    status: status === "passed" ? "passed" : "failed",
    ...(status !== "passed" && { failedChecks }),
    ...(keepAnswers && answer !== null && { answer }),
  };
}
