import type { Usage } from "../eval/answer.js";
import type { Against } from "../eval/result.js";

export interface RecordedCase {
  name: string;
  status: "passed" | "failed";
  /** The checks that it failed. A reason is kept only under `keepAnswers`. */
  failedChecks?: { name: string; reason?: string }[];
  /** Kept only under `keepAnswers`. */
  answer?: string;
}

/** How a run compared with its baseline, case by case. */
export interface Pairing extends Against {
  /** The baseline's text, and who answered for it. */
  digest: string;
  model: string;
  host: string;
}

/** A complete run of one suite on one text with one model. It counts for every version that has that text. */
export interface Run {
  /** What the prompt and the version were called at the time; `working` for text that was not saved. */
  name: string;
  version: string;
  digest: string;
  suiteDigest: string;
  /** As it was asked for: the prompt's own, or another that was tried. */
  model: string;
  /** The host that answered, with its port. */
  host: string;
  /** The model as that host named it, such as a dated snapshot. */
  answeredBy?: string;
  author: { name: string; email: string };
  at: string;
  total: number;
  passed: number;
  /** Of one pass over the suite, whether or not the answers came from the cache. */
  usage: Usage | null;
  cost: number | null;
  /** How long an answer took: the median, and the 95th percentile. */
  latency: { p50: number; p95: number } | null;
  against: Pairing | null;
  cases: RecordedCase[];
}
