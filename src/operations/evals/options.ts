import { UsageError } from "../../base/errors.js";
import type { Progress } from "../../core/eval/run.js";
import type { Repo } from "../../store/repo/repo.js";
import type { WriteOptions } from "../../store/transaction.js";
import { DEFAULT_CONCURRENCY } from "../models/caller.js";

export interface EvaluateOptions {
  /** A bare name means the file as it is now. With none, every prompt that has a suite. */
  references?: readonly string[];
  /** Stands for the file of the one prompt that is named, which need not exist. */
  text?: string;
  /** Each is tried in the place of the version's own. A baseline keeps its model. */
  models?: readonly string[];
  /** A tag, version or range of each prompt, or a whole reference. */
  against?: string;
  /** With false, everything is asked anew, and the new answers replace the cached ones. */
  cache?: boolean;
  /** With false, a complete run is not committed to the results. */
  record?: boolean;
  concurrency?: number;
  /** In US dollars. */
  maxCost?: number;
  /** Counts the calls and makes none, so it needs no key. */
  dryRun?: boolean;
  /** Whether `command` evaluators run. By default they do on the command line and in the library. */
  allowCommands?: boolean;
  /** Takes each suite from where the gate takes it, and not from the working tree. */
  gateSuite?: boolean;
  /** Who a recorded run is by, where that is not git's user. */
  author?: WriteOptions["author"];
  /** Called once before the first call, and then after each case. */
  onProgress?: (progress: Progress) => void;
  /** Ends the run early. It still gives a report, and the cache keeps what was paid for. */
  signal?: AbortSignal;
}

const MOST_CONCURRENCY = 1000;

export function checkOptions(repo: Repo, { concurrency, maxCost, models = [] }: EvaluateOptions): void {
  const refuse = (name: string, wanted: string, example: number | string): never => {
    throw new UsageError(`${repo.option(name)} takes ${wanted}`, {
      hint: `such as ${repo.option(name, example)}`,
    });
  };
  const isCount = (amount: number): boolean =>
    Number.isInteger(amount) && amount >= 1 && amount <= MOST_CONCURRENCY;
  if (concurrency !== undefined && !isCount(concurrency))
    refuse("concurrency", `a whole number from 1 to ${MOST_CONCURRENCY}`, DEFAULT_CONCURRENCY);
  if (maxCost !== undefined && !(maxCost >= 0)) refuse("maxCost", "an amount in US dollars", 0.5);
  if (models.some((model) => model.trim() === "")) refuse("model", "a model's name", "openai/gpt-4o");
}
