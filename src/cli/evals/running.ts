import type { EvalReport } from "../../core/eval/run.js";
import { EXIT_BY_CODE, EXIT_INTERRUPTED } from "../terminal/exit-codes.js";

const EXIT_BY_OUTCOME = { passed: 0, failed: 1, incomplete: EXIT_BY_CODE.network };

export function exitCodeOf({ outcome, stopped }: EvalReport): number {
  return stopped?.cause === "interrupted" ? EXIT_INTERRUPTED : EXIT_BY_OUTCOME[outcome];
}

/** What is no number becomes NaN, which the operation refuses in its own words. */
export function amountsIn(flags: { concurrency?: string; maxCost?: string }): {
  concurrency?: number;
  maxCost?: number;
} {
  const numberIn = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : text.trim() === "" ? Number.NaN : Number(text);
  return {
    concurrency: numberIn(flags.concurrency),
    maxCost: numberIn(flags.maxCost?.replace(/^\$(?=.)/, "")),
  };
}
