import { asPromptsError, InternalError } from "../../base/errors.js";
import type { BaselineComparison, CaseRun, SuiteRun, VersionRun } from "../../core/eval/run.js";
import type { Pairing, RecordedCase, Run } from "../../core/results/run.js";
import type { SuiteOutline } from "../../core/suite/suite.js";
import type { Repo } from "../../store/repo/repo.js";
import { fetchResultsOnce } from "../../store/results/fetch.js";
import { Results } from "../../store/results/results.js";
import { type NewRun, writeRuns } from "../../store/results/write.js";
import type { WriteOptions } from "../../store/transaction.js";

/** The recorded runs, with those that teammates have published. */
export async function openResults(repo: Repo): Promise<Results> {
  await fetchResultsOnce(repo);
  return Results.open(repo);
}

/** The newest run of a text on a suite that this model answered at this host. It can stand in for a baseline. */
export async function findRun(
  repo: Repo,
  { digest, suiteDigest, model, host }: Pick<Run, "digest" | "suiteDigest" | "model" | "host">,
): Promise<Run | undefined> {
  for await (const run of (await openResults(repo)).runs(digest, suiteDigest))
    if (run.model === model && run.host === host) return run;
  return undefined;
}

/**
 * Commits those of the runs that are complete, with each baseline that was asked in full, and gives them.
 * A failure is a warning, so that the report still comes.
 */
export async function recordRuns(
  repo: Repo,
  finished: readonly SuiteRun[],
  { author }: Pick<WriteOptions, "author"> = {},
): Promise<Run[]> {
  const runs = new Map<string, NewRun>();
  const keyOf = (run: NewRun): string =>
    JSON.stringify([run.digest, run.suiteDigest, run.model, run.host, run.against?.digest]);
  const complete = finished.filter((run) => isComplete(run) && run.against?.verdict !== "incomplete");
  const baselines = complete.flatMap(({ against, suite }) =>
    against && !against.isRecorded && isComplete(against.baseline)
      ? runOf(against.baseline, suite, null)
      : [],
  );
  for (const run of [...baselines, ...complete.map((run) => runOf(run, run.suite, run.against))])
    runs.set(keyOf(run), run);
  if (runs.size === 0) return [];
  try {
    return await writeRuns(repo, [...runs.values()], { author });
  } catch (thrown) {
    const error = asPromptsError(thrown);
    if (error instanceof InternalError) throw error;
    repo.warn(`this run is not recorded: ${error.message}`, error.hint);
    return [];
  }
}

function isComplete({ total, errors }: VersionRun): boolean {
  return total > 0 && errors === 0;
}

// These go field by field, so that no answer or input can slip into git.

function runOf(run: VersionRun, suite: SuiteOutline, against: BaselineComparison | null): NewRun {
  const { name, version, digest, model, isOwnModel, host, total, passed, usage, cost, latency } = run;
  return {
    ...{ name, version, digest, suiteDigest: suite.digest, model, isOwnModel, host },
    ...{ total, passed, usage, cost, latency },
    against: against && pairingOf(against),
    cases: run.cases.map((one) => caseOf(one, suite.keepAnswers)),
  };
}

function pairingOf({ baseline, verdict, difference, broke, fixed, flaky }: BaselineComparison): Pairing {
  const { version, digest, model, isOwnModel, host, passed } = baseline;
  return { version, digest, model, isOwnModel, host, passed, verdict, difference, broke, fixed, flaky };
}

function caseOf({ name, status, answer, checks }: CaseRun, keepAnswers: boolean): RecordedCase {
  const failedChecks = checks
    .filter(({ passed }) => !passed)
    .map(({ name, reason }) => (keepAnswers ? { name, reason } : { name }));
  return {
    name,
    ...(status === "passed" ? { status } : { status: "failed", failedChecks }),
    ...(keepAnswers && answer && { answer: answer.text }),
    ...(keepAnswers && answer && answer.toolCalls.length > 0 && { toolCalls: answer.toolCalls }),
  };
}
