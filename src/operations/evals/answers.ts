import type { ModelAnswer } from "../../core/eval/answer.js";
import { Undecided } from "../../core/eval/checks.js";
import type { EvalReport } from "../../core/eval/run.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Caller, ModelCall } from "../models/caller.js";
import { ModelError } from "../models/faults.js";
import { AnswerCache } from "./answer-cache.js";
import { Budget } from "./budget.js";
import type { EvaluateOptions } from "./options.js";

/** A request by its digest. A large suite's requests are not kept, but made anew where one must be sent. */
export interface Request {
  digest: string;
  prepare(): ModelCall;
}

export function digestOf({ address, request }: ModelCall): string {
  return sha256(JSON.stringify([address, request]));
}

export function cacheKey(digest: string, repeat: number): string {
  return `${digest}-${repeat}`;
}

/** Where one run's answers come from: the run itself, the cache, or a model. */
export class Answers {
  readonly spending = { calls: 0, cached: 0, cost: 0 as number | null };
  readonly cache: AnswerCache;
  /** Set once it has cost a case its answer. */
  stopped: EvalReport["stopped"] = null;
  private whyUnaffordable: string | undefined;
  private readonly budget: Budget | undefined;
  private readonly ofThisRun = new Map<string, Promise<ModelAnswer>>();
  private readonly finalErrors = new Map<string, ModelError>();

  constructor(
    private readonly repo: Repo,
    private readonly caller: Caller,
    private readonly options: Pick<EvaluateOptions, "cache" | "maxCost"> & { signal: AbortSignal },
  ) {
    this.cache = new AnswerCache(repo);
    this.budget = options.maxCost === undefined ? undefined : new Budget(options.maxCost);
  }

  /** `accept` throws for an answer that is of no use, which keeps it out of the cache. */
  async get(request: Request, repeat: number, accept?: (answer: ModelAnswer) => void): Promise<ModelAnswer> {
    const key = cacheKey(request.digest, repeat);
    const shared = this.ofThisRun.get(key);
    if (shared) {
      const answer = await shared;
      this.spending.cached++;
      return answer;
    }
    const answer = this.find(key, request, accept);
    this.ofThisRun.set(key, answer);
    return answer;
  }

  /** Ends a case that an interruption has cut short. */
  interrupted(): Undecided {
    this.stopped ??= { cause: "interrupted", message: "the run was interrupted" };
    return new Undecided(this.stopped.message);
  }

  private async find(
    key: string,
    request: Request,
    accept?: (answer: ModelAnswer) => void,
  ): Promise<ModelAnswer> {
    const cached = this.options.cache === false ? undefined : this.cache.get(key);
    if (cached) {
      this.spending.cached++;
      this.cache.touch(key);
      return cached;
    }
    const answer = await this.payFor(request.prepare());
    accept?.(answer);
    this.cache.put(key, answer);
    return answer;
  }

  private async payFor(call: ModelCall): Promise<ModelAnswer> {
    const { budget, spending } = this;
    const { maxCost, signal } = this.options;
    const settle = await budget?.reserve(call.model);
    let answer: ModelAnswer | undefined;
    try {
      signal.throwIfAborted();
      if (budget && !settle)
        this.whyUnaffordable ??= `more calls would go beyond ${this.repo.option("maxCost", maxCost)}`;
      if (this.whyUnaffordable) {
        this.stopped ??= { cause: "budget", message: this.whyUnaffordable };
        throw new Undecided(this.stopped.message);
      }
      answer = await this.send(call);
      spending.cost = spending.cost === null || answer.cost === null ? null : spending.cost + answer.cost;
      if (budget && answer.cost === null)
        this.whyUnaffordable ??= `${call.host} does not count tokens, which ${this.repo.option("maxCost")} needs`;
      return answer;
    } finally {
      settle?.(answer?.cost ?? undefined);
    }
  }

  /** A wrong key or an unknown model is not tried a thousand times. */
  private async send(call: ModelCall): Promise<ModelAnswer> {
    const final = this.finalErrors.get(call.model);
    if (final) throw final;
    this.spending.calls++;
    try {
      return await this.caller.send(call, { signal: this.options.signal });
    } catch (error) {
      if (error instanceof ModelError && error.isFinal) this.finalErrors.set(call.model, error);
      throw error;
    }
  }
}
