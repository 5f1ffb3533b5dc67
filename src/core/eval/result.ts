export type CaseStatus = "passed" | "failed" | "error";
export type Verdict = "better" | "same" | "worse" | "incomplete";

export interface CheckResult {
  name: string;
  passed: boolean;
  reason: string;
}

export interface CaseResult {
  name: string;
  status: CaseStatus;
  /** Null where the call failed. */
  answer: string | null;
  checks: CheckResult[];
}

/** A version beside its baseline, case by case. */
export interface Against {
  version: string;
  passed: number;
  verdict: Verdict;
  /** Of the pass rates, with its 95% interval. */
  difference: { mean: number; low: number; high: number };
  broke: string[];
  fixed: string[];
  flaky: string[];
}

/** One suite run on one version with one model. */
export interface EvalResult {
  name: string;
  /** `working` for text that is not saved. */
  version: string;
  digest: string;
  model: string;
  total: number;
  passed: number;
  failed: number;
  errors: number;
  cases: CaseResult[];
  against: Against | null;
}

export interface Evaluation {
  ok: boolean;
  calls: number;
  cached: number;
  cost: number | null;
  results: EvalResult[];
}
