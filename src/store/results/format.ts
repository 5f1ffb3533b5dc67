// What the branch of results holds, and where.

import type { Run } from "../../core/results/run.js";
import { sha256 } from "../ledger/records.js";
import { fields, list, matching, optional, type Shape, text, whole } from "../ledger/shape.js";

export const RESULTS_BRANCH = "prompt-evals";
export const RESULTS_FORMAT = 1;
/** It also tells our branch from a user's of the same name. */
export const FORMAT_FILE = "results-format.json";
export const RUNS = "runs";

/** Split after two digits, as git's own objects are, so that a commit rewrites only small folders. */
export function folderOf(digest: string, suiteDigest?: string): string {
  return [RUNS, digest.slice(0, 2), digest.slice(2), ...(suiteDigest ? [suiteDigest] : [])].join("/");
}

/** Names sort by time, and hold a hash, so no two clones can write different files under one name. */
export function fileNameOf(ms: number, content: string): string {
  return `${String(ms).padStart(15, "0")}-${sha256(content).slice(0, 12)}.json`;
}

export function timeOf(fileName: string): number | undefined {
  const [, ms] = /^(\d{15})-[0-9a-f]{12}\.json$/.exec(fileName) ?? [];
  return ms === undefined ? undefined : Number(ms);
}

const digest = matching(/^[0-9a-f]{64}$/);
const flag: Shape = (value) => typeof value === "boolean";
const number: Shape = (value) => typeof value === "number";

const RUN_FIELDS = fields({
  name: text,
  version: text,
  digest,
  suiteDigest: digest,
  model: text,
  host: text,
  isOwnModel: flag,
  author: fields({ name: text, email: text }),
  at: matching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/),
  total: whole,
  passed: whole,
  usage: optional(fields({ inputTokens: number, outputTokens: number })),
  cost: optional(number),
  latency: optional(fields({ median: number, p95: number })),
  against: optional(
    fields({
      version: text,
      digest,
      model: text,
      isOwnModel: flag,
      host: text,
      passed: whole,
      verdict: matching(/^(better|same|worse)$/),
      difference: fields({ mean: number, low: number, high: number }),
      broke: list(text),
      fixed: list(text),
      flaky: list(text),
    }),
  ),
  cases: list(
    fields({
      name: text,
      status: matching(/^(passed|failed)$/),
      failedChecks: optional(list(fields({ name: text, reason: optional(text) }))),
      answer: optional(text),
    }),
  ),
});

function addsUp({ total, passed, cases }: Run): boolean {
  const passing = cases.filter(({ status }) => status === "passed");
  return total > 0 && total === cases.length && passed === passing.length;
}

export const RUN_SHAPE: Shape = (value) => RUN_FIELDS(value) && addsUp(value as Run);
