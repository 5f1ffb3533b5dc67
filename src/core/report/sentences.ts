import { figure } from "../../base/limits.js";
import type { BaselineComparison, EvalReport, SuiteRun } from "../eval/run.js";
import { counted, dollars, percent } from "./amounts.js";
import { isBelowPassRate } from "./findings.js";

/** How a face marks a name that a user chose. */
export type Quote = (text: string) => string;

const AS_IT_IS: Quote = (text) => text;

/** Together they are one sentence: "Worse: triage broke 2 of the 5 cases that 1.0.0 passes." */
export interface VerdictText {
  word: "Passed" | "Failed" | "Better" | "Same" | "Worse" | "Incomplete";
  rest: string;
}

export function subjectOf(run: SuiteRun, quote = AS_IT_IS): string {
  const { name, version, model, isOwnModel } = run;
  const text = version === "working" ? `your edit of ${quote(name)}` : `${quote(name)} ${version}`;
  return isOwnModel ? text : `${text} on ${quote(model)}`;
}

export function verdictOf(run: SuiteRun, quote = AS_IT_IS): VerdictText {
  const { against, passed, total, minPassRate, outcome } = run;
  const subject = subjectOf(run, quote);
  if (outcome === "incomplete") return { word: "Incomplete", rest: `${subject} ${lacking(run)}.` };

  const share = passed === total && total > 1 ? "all" : `${figure(passed)} of`;
  const tally = `passes ${share} ${counted(total, "case")}`;
  const needed =
    minPassRate === 1 ? "and all must pass" : `under the ${percent(minPassRate ?? 0)} that it needs`;
  if (against?.verdict === "worse") return { word: "Worse", rest: `${subject} ${changeOf(run, against)}.` };
  if (isBelowPassRate(run)) return { word: "Failed", rest: `${subject} ${tally}, ${needed}.` };
  if (outcome === "failed")
    return { word: "Failed", rest: `${subject} ${tally}, so the comparison shows nothing.` };
  if (against?.baseline.digest === run.digest && run.isOwnModel)
    return { word: "Same", rest: `${subject} is its own baseline, and ${tally}.` };
  if (against)
    return {
      word: against.verdict === "better" ? "Better" : "Same",
      rest: `${subject} ${changeOf(run, against)}.`,
    };
  const enough = passed < total ? `, and needs ${percent(minPassRate ?? 1)}` : "";
  return { word: "Passed", rest: `${subject} ${tally}${enough}.` };
}

function lacking({ errors, total, against }: SuiteRun): string {
  const cases = (amount: number): string => `${figure(amount)} of ${counted(total, "case")}`;
  if (errors > 0 || !against) return `has no result for ${cases(errors)}`;
  const { baseline, differences } = against;
  if (baseline.errors > 0)
    return `cannot be compared, as ${baseline.version} has no result for ${cases(baseline.errors)}`;
  const unsettled = differences.filter(({ change }) => change === null).length;
  return `differs from ${baseline.version} in ${counted(unsettled, "case")} that could not be asked again`;
}

function changeOf({ passed, total, suite }: SuiteRun, against: BaselineComparison): string {
  const { broke, fixed, trend, baseline, verdict } = against;
  const { version } = baseline;
  const isByTrend =
    verdict === "worse" ? broke.length <= suite.maxBroken : trend === "rise" && fixed.length <= broke.length;
  if (isByTrend)
    return `passes ${figure(passed)} of ${counted(total, "case")} and ${version} passes ${figure(baseline.passed)}, a gap too wide for chance`;
  const allowed = broke.length > 0 && suite.maxBroken > 0 ? ` (maxBroken is ${suite.maxBroken})` : "";
  if (verdict === "better")
    return `fixes ${counted(fixed.length, "case")} that ${version} fails, and breaks ${broke.length || "none"}${allowed}`;
  const breaks = broke.length > 0 ? counted(broke.length, "case") : "no case";
  return `breaks ${breaks} that ${version} passes${allowed}${fixed.length > 0 ? `, and fixes ${figure(fixed.length)}` : ""}`;
}

/** From this many cases on, a fault in one input of ten is caught 19 times in 20. */
const FEW_CASES = 29;

/** What a run with few cases cannot show, taking its cases for a sample of real inputs. */
export function caveatFor(runs: readonly SuiteRun[]): string | undefined {
  const judged = runs.filter(({ outcome }) => outcome !== "incomplete");
  const fewest = Math.min(...judged.map(({ total }) => total));
  if (fewest >= FEW_CASES) return undefined;
  const missed = percent(0.9 ** fewest);
  return `A suite of ${counted(fewest, "case")} shows little: it misses a fault in one input of ten ${missed} of the time. With ${FEW_CASES} cases that is 5%.`;
}

export function spendingOf({ calls, cached, cost, recorded }: EvalReport): string {
  const price = cost === null ? "at an unknown price" : `for ${dollars(cost)}`;
  const made = calls > 0 ? `Made ${counted(calls, "call")} ${price}` : "Made no call";
  const reused = cached > 0 ? `, and took ${counted(cached, "answer")} from the cache` : "";
  return `${made}${reused}.${recorded > 0 ? " Recorded on prompt-evals." : ""}`;
}

export function stopOf({ stopped }: EvalReport): string | undefined {
  if (!stopped) return undefined;
  const cause = stopped.cause === "interrupted" ? "Interrupted" : `Stopped: ${stopped.message}`;
  return `${cause}. The answers that came are kept, so the next run pays only for the rest.`;
}

export function planOf({ calls, cached, planned }: EvalReport): string {
  const retests = planned?.some(({ isBaseline }) => isBaseline)
    ? " Cases that differ are asked again, on top."
    : "";
  return `A run would make ${counted(calls, "call")}, and take ${counted(cached, "answer")} from the cache.${retests}`;
}
