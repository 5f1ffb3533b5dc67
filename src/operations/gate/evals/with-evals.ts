// A folder apart from the gate: it calls models, so the library must not reach it.

import { NetworkError, UsageError } from "../../../base/errors.js";
import type { EvalReport } from "../../../core/eval/run.js";
import type { Repo } from "../../../store/repo/repo.js";
import type { Job } from "../../evals/jobs.js";
import type { EvaluateOptions } from "../../evals/options.js";
import { GateError, type WantedRun } from "../gate-error.js";
import type { GateOptions } from "../guard.js";

export type RunOptions = Pick<
  EvaluateOptions,
  "author" | "concurrency" | "maxCost" | "onProgress" | "signal"
>;

/** A face's way to watch the evals, such as with a progress bar. */
export type Watcher = (run: (options?: RunOptions) => Promise<EvalReport>) => Promise<EvalReport>;

/**
 * Runs a write. With `eval`, where the gate refuses it for lack of runs, it makes them and runs the write again.
 * No lock is held meanwhile, and the gate has the last word as ever.
 */
export async function withEvals<T>(
  repo: Repo,
  options: GateOptions & { dryRun?: boolean },
  write: () => Promise<T>,
  watch: Watcher = (run) => run(),
): Promise<T> {
  if (options.eval && options.skipEvals !== undefined) {
    throw new UsageError(`${repo.option("eval")} and ${repo.option("skipEvals")} are both given`, {
      hint: "give one of the two",
    });
  }
  if (options.eval && options.dryRun) repo.note("a dry run calls no model, so it goes by the recorded runs");
  const made = new Set<string>();
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof GateError && options.eval && !options.dryRun)) throw error;
      const wanted = error.wanted.filter((run) => !made.has(keyOf(run)));
      if (wanted.length === 0) throw error;
      for (const run of wanted) made.add(keyOf(run));
      const [{ evaluateJobs }, jobs] = await Promise.all([
        import("../../evals/evaluate.js"),
        jobsFor(repo, wanted),
      ]);
      refuseIfIncomplete(await watch((runOptions) => evaluateJobs(repo, jobs, runOptions)));
    }
  }
}

function keyOf({ subject, baseline, place }: WantedRun): string {
  return [subject.digest, baseline?.digest, place.suite.digest].join();
}

async function jobsFor(repo: Repo, wanted: readonly WantedRun[]): Promise<Job[]> {
  const { loadSuite } = await import("../../suites/load.js");
  const jobs: Job[] = [];
  for (const { subject, baseline, place } of wanted) {
    const suite = await loadSuite(repo, place.name, place.files);
    if (suite) jobs.push({ subject, baseline, suite, files: place.files });
  }
  return jobs;
}

function refuseIfIncomplete({ outcome, stopped, runs, hints }: EvalReport): void {
  if (outcome !== "incomplete") return;
  const cases = runs.flatMap(({ cases, against }) => [...cases, ...(against?.baseline.cases ?? [])]);
  const failure = cases
    .find(({ status }) => status === "error")
    ?.checks.find(({ passed }) => !passed)?.reason;
  const unsettled = runs
    .flatMap(({ against }) => against?.differences ?? [])
    .find(({ error }) => error)?.error;
  const cause = stopped?.message ?? failure ?? unsettled;
  throw new NetworkError(`nothing has changed, as the evals did not finish${cause ? `: ${cause}` : ""}`, {
    hint: [...hints, "the answers so far are kept, so trying again pays only for the rest"].join("\n"),
  });
}
