import type { Json, JsonObject } from "../../base/json.js";
import type { SuiteOutline } from "../suite/suite.js";
import type { ModelAnswer, Usage } from "./answer.js";
import type { CaseStatus, CheckResult } from "./result.js";
import type { CaseChange, Tally } from "./retest.js";
import { type Interval, passRate, percentile } from "./statistics.js";
import type { Comparison, Outcome } from "./verdict.js";

/** One answer to a case, and what the checks made of it. */
export interface Attempt {
  status: CaseStatus;
  /** Null where the call failed, and for a case that a recorded run stands in for. */
  answer: ModelAnswer | null;
  /** Never empty for an error: the check that could not be made, or `call`, says what went wrong. */
  checks: CheckResult[];
}

/** With `repeat`, a case passes only if each answer does, and the answer shown is the first of its status. */
export interface CaseRun extends Attempt {
  name: string;
  /** The prompt's inputs. */
  values: JsonObject;
  expected?: Json;
}

export interface Counts {
  total: number;
  passed: number;
  failed: number;
  errors: number;
  /** Among the cases without an error. */
  passRate: Interval;
}

/** What one answer to each case takes, cached or not. Judges and asking again are left out. */
export interface Figures {
  usage: Usage | null;
  cost: number | null;
  /** In milliseconds. */
  latency: { median: number; p95: number } | null;
}

/** A version, and who answers for it. */
export interface Subject {
  name: string;
  /** `working` for text that is not saved. */
  version: string;
  digest: string;
  model: string;
  /** False where another model was tried in the place of the version's. */
  isOwnModel: boolean;
  host: string;
}

export interface VersionRun extends Subject, Counts, Figures {
  /** In the suite's order, on both sides of a comparison. */
  cases: CaseRun[];
}

/** A case that passed on one side only. */
export interface Difference {
  name: string;
  /** Null where an error or a stop came before it was clear. */
  change: CaseChange | null;
  baseline: CaseRun & { tally: Tally };
  candidate: CaseRun & { tally: Tally };
  /** Why `change` is null. */
  error?: string;
}

export interface BaselineComparison extends Comparison {
  baseline: VersionRun;
  /** Whether a recorded run stood in for the baseline, but for the cases that differ. */
  isRecorded: boolean;
  differences: Difference[];
}

/** One suite, run on one version with one model. */
export interface SuiteRun extends VersionRun {
  suite: SuiteOutline;
  /** The pass rate that it had to reach. */
  minPassRate: number | null;
  against: BaselineComparison | null;
  /** Why a comparison that was asked for was not made, as in "production has no version of it". */
  notCompared: string | null;
  outcome: Outcome;
}

export interface Progress {
  /** Cases on every side, then the cases that differ. `done` and `total` start anew for the second. */
  phase: "cases" | "differences";
  done: number;
  total: number;
  /** Of the versions under test, not of their baselines. */
  passed: number;
  failed: number;
  errors: number;
  calls: number;
  cached: number;
  cost: number | null;
}

/** What a dry run finds for one version. */
export interface PlannedRun extends Subject {
  isBaseline: boolean;
  cases: number;
  /** Judges included. Asking a differing case again comes on top. */
  calls: number;
  cached: number;
}

export interface EvalReport {
  outcome: Outcome;
  /** Calls made, judges included, and calls that the cache saved. In a dry run, those that would be. */
  calls: number;
  cached: number;
  /** What the calls made cost. Null where a price is unknown. */
  cost: number | null;
  /** Empty in a dry run. */
  runs: SuiteRun[];
  /** Null unless it is a dry run. */
  planned: PlannedRun[] | null;
  /** Prompts that were passed over when none was named. */
  withoutSuite: string[];
  /** Why cases were left unasked. Those count as errors. */
  stopped: { cause: "interrupted" | "budget"; message: string } | null;
  /** What to do about the calls that failed, each once. */
  hints: string[];
  /** How many runs were committed to the results. */
  recorded: number;
}

export function countsOf(cases: readonly { status: CaseStatus }[]): Counts {
  const having = (status: CaseStatus): number => cases.filter((one) => one.status === status).length;
  const [passed, failed, errors] = [having("passed"), having("failed"), having("error")];
  return { total: cases.length, passed, failed, errors, passRate: passRate(passed, passed + failed) };
}

export function figuresOf(cases: readonly Attempt[]): Figures {
  const answers = cases.flatMap(({ answer }) => answer ?? []);
  if (answers.length === 0) return { usage: null, cost: null, latency: null };
  const sum = (amountOf: (answer: ModelAnswer) => number | null | undefined): number =>
    answers.reduce((total, answer) => total + (amountOf(answer) ?? 0), 0);
  const times = answers.map(({ ms }) => ms);
  const usage = {
    inputTokens: sum((answer) => answer.usage?.inputTokens),
    outputTokens: sum((answer) => answer.usage?.outputTokens),
  };
  return {
    usage: answers.every((answer) => answer.usage) ? usage : null,
    cost: answers.every(({ cost }) => cost !== null) ? sum(({ cost }) => cost) : null,
    latency: { median: percentile(times, 0.5), p95: percentile(times, 0.95) },
  };
}
