import type { ToolCall } from "../eval/answer.js";
import type { Against } from "../eval/result.js";
import type { Figures } from "../eval/run.js";

export interface RecordedCase {
  name: string;
  status: "passed" | "failed";
  /** The checks that it failed. A reason is kept only under `keepAnswers`. */
  failedChecks?: { name: string; reason?: string }[];
  /** Kept only under `keepAnswers`. */
  answer?: string;
  toolCalls?: ToolCall[];
}

/** How a run compared with its baseline, case by case. */
export interface Pairing extends Against {
  /** The baseline's text, and who answered for it. */
  digest: string;
  model: string;
  isOwnModel: boolean;
  host: string;
}

/** A complete run of one suite on one text with one model. It counts for every version that has that text. */
export interface Run extends Figures {
  /** What the prompt and the version were called at the time; `working` for text that was not saved. */
  name: string;
  version: string;
  digest: string;
  suiteDigest: string;
  model: string;
  /** False where another model was tried in the place of the text's. */
  isOwnModel: boolean;
  /** The host that answered, with its port. */
  host: string;
  author: { name: string; email: string };
  at: string;
  total: number;
  passed: number;
  against: Pairing | null;
  cases: RecordedCase[];
}
