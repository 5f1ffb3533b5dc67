import type { CaseStatus, Verdict } from "./result.js";
import type { CaseChange } from "./retest.js";
import { chanceOfSplit, type Interval, rateDifference } from "./statistics.js";

/** One case on both sides. */
export interface Pair {
  name: string;
  before: CaseStatus;
  after: CaseStatus;
  /** What asking again showed, where the two differ. */
  change?: CaseChange;
  /** `before` is from a recorded run, and the baseline did not repeat it when it was asked. */
  isStale?: boolean;
}

export interface Comparison {
  verdict: Verdict;
  /** Of the pass rates, over the cases that have a result on both sides. */
  difference: Interval;
  broke: string[];
  fixed: string[];
  flaky: string[];
  /** What the paired test shows, which finds a change that is spread over many cases. */
  trend: "drop" | "rise" | "none";
}

/** `passed`, `failed` and `incomplete` exit 0, 1 and 6. */
export type Outcome = "passed" | "failed" | "incomplete";

/** One side of a 95% interval. */
const SIGNIFICANCE = 0.025;

/** A pair that differs and has no `change` was not settled, so it leaves the comparison incomplete. */
export function compareCases(pairs: readonly Pair[], maxBroken: number): Comparison {
  const answered = pairs.filter(({ before, after }) => before !== "error" && after !== "error");
  const differing = answered.filter(({ before, after }) => before !== after);
  const lost = differing.filter(({ after }) => after === "failed");
  const gained = differing.filter(({ after }) => after === "passed");
  const named = (change: CaseChange): string[] =>
    differing.filter((pair) => pair.change === change).map(({ name }) => name);
  const [broke, fixed, flaky] = [named("broke"), named("fixed"), named("flaky")];
  const trend = outweighs(lost, gained) ? "drop" : outweighs(gained, lost) ? "rise" : "none";

  const isComplete = answered.length === pairs.length && differing.every(({ change }) => change);
  let verdict: Verdict = "same";
  if (!isComplete || pairs.length === 0) verdict = "incomplete";
  else if (broke.length > maxBroken || trend === "drop") verdict = "worse";
  else if (fixed.length > broke.length || trend === "rise") verdict = "better";
  const difference = rateDifference(lost.length, gained.length, answered.length);
  return { verdict, difference, broke, fixed, flaky, trend };
}

/** A stale pair may tell of a model that has changed since, so it can speak against a trend but never for one. */
function outweighs(these: readonly Pair[], those: readonly Pair[]): boolean {
  return chanceOfSplit(these.filter(({ isStale }) => !isStale).length, those.length) <= SIGNIFICANCE;
}

/** The pass rate that a run must reach. With nothing to compare with it is all that decides, so it is never null. */
export function requiredPassRate(minPassRate: number | undefined, isCompared: boolean): number | null {
  return minPassRate ?? (isCompared ? null : 1);
}

export function outcomeOf(
  { total, passed, errors }: Record<"total" | "passed" | "errors", number>,
  minPassRate: number | undefined,
  verdict?: Verdict,
): Outcome {
  if (total === 0 || errors > 0 || verdict === "incomplete") return "incomplete";
  const required = requiredPassRate(minPassRate, verdict !== undefined) ?? 0;
  // Where nothing passes, nothing can break, so the comparison shows nothing.
  if (passed === 0 && minPassRate !== 0) return "failed";
  return verdict === "worse" || passed / total < required ? "failed" : "passed";
}

export function worstOutcome(outcomes: readonly Outcome[]): Outcome {
  return (["incomplete", "failed"] as const).find((outcome) => outcomes.includes(outcome)) ?? "passed";
}
