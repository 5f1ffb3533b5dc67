/** What became of a case that passed on one side and failed on the other. */
export type CaseChange = "broke" | "fixed" | "flaky";

/** How often one side was asked a case, and how often it passed. */
export interface Tally {
  asked: number;
  passed: number;
}

export interface Retest {
  /** What the first results suggest. */
  suspicion: "broke" | "fixed";
  baseline: Tally;
  candidate: Tally;
  /** How often each side was asked again. */
  retests: number;
}

export const MOST_RETESTS = 10;

// An answer that fits the suspicion scores 1 and one against it scores -PENALTY. GROWTH solves
// x + x ** -PENALTY = 2, so where both sides have one pass rate, whatever it is, GROWTH ** score does not grow on
// average. By Ville's inequality, chance then ever reaches a score with a probability of at most GROWTH ** -score.
const PENALTY = 4;
const GROWTH = 1.9275;

/** The chance that any case of a suite is called broken by luck, even if all are coin flips. */
const FALSE_ALARMS = 0.02;

/** Higher in a larger suite, where luck has more tries. */
function scoreNeeded(cases: number): number {
  const flawless = 2 * (1 + MOST_RETESTS);
  return Math.min(flawless, Math.ceil(Math.log(cases / FALSE_ALARMS) / Math.log(GROWTH)));
}

/** Gives nothing while both sides must be asked once more. */
export function settle(retest: Retest, casesInSuite: number): CaseChange | undefined {
  const { suspicion, baseline, candidate, retests } = retest;
  const [good, bad] = suspicion === "broke" ? [baseline, candidate] : [candidate, baseline];
  const against = good.asked - good.passed + bad.passed;
  const score = good.asked + bad.asked - against - PENALTY * against;
  const needed = scoreNeeded(casesInSuite);
  if (score >= needed) return suspicion;
  return score + 2 * (MOST_RETESTS - retests) < needed ? "flaky" : undefined;
}
