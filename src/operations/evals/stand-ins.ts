import { type CaseRun, countsOf, type VersionRun } from "../../core/eval/run.js";
import type { Run } from "../../core/results/run.js";
import type { Repo } from "../../store/repo/repo.js";
import { findRun } from "../results/record.js";
import type { Plan, Side } from "./plan.js";

/** Gives each baseline the recorded run that can stand in for it, if there is one. */
export async function findStandIns(repo: Repo, { sides }: Plan): Promise<void> {
  const identity = ({ subject, suite }: Side): string => [subject.digest, subject.model, suite.digest].join();
  const askedAnyway = new Set(sides.filter(({ isBaseline }) => !isBaseline).map(identity));
  const baselines = sides.filter((side) => !askedAnyway.has(identity(side)));
  for (const side of baselines) {
    const { digest, model, host } = side.subject;
    const run = await findRun(repo, { digest, model, host, suiteDigest: side.suite.digest });
    if (side.cases.every(({ name }, index) => run?.cases[index]?.name === name)) side.recorded = run;
  }
}

export function standIn({ subject, cases: planned }: Side, run: Run): VersionRun {
  const cases = planned.map(({ name, values, expected }, index): CaseRun => {
    const { status = "error", failedChecks = [] } = run.cases[index] ?? {};
    const checks = failedChecks.map(({ name, reason = "" }) => ({ name, passed: false, reason }));
    return { name, values, expected, status, answer: null, checks };
  });
  return { ...subject, ...countsOf(cases), usage: run.usage, cost: run.cost, latency: run.latency, cases };
}
