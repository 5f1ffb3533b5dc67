import { setTimeout as sleep } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import { failureIn } from "./faults.js";

/** A server that asks for a longer wait has failed the call. */
export const LONGEST_WAIT_MS = 120_000;

/** Limits the calls to one server. A 429 halves their number, and each round of answers adds one again. */
export class Throttle {
  private readonly limit: LimitFunction;
  private running = 0;
  private answers = 0;
  /** How often it has fallen. Calls that were under way together lower it once. */
  private falls = 0;
  private resumeAt = 0;

  constructor(private readonly most: number) {
    this.limit = pLimit(most);
  }

  run<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.limit(async () => {
      while (this.resumeAt > performance.now()) await wait(this.resumeAt - performance.now(), signal);
      signal?.throwIfAborted();
      const { falls } = this;
      this.running++;
      try {
        const answer = await call();
        this.rise();
        return answer;
      } catch (error) {
        const failure = failureIn(error);
        if (failure?.status === 429) {
          this.pause(failure.waitMs ?? 0);
          if (falls === this.falls) this.fall();
        }
        throw error;
      } finally {
        this.running--;
      }
    });
  }

  /** A rate limit is the key's, so every call waits it out. */
  private pause(ms: number): void {
    if (ms <= LONGEST_WAIT_MS) this.resumeAt = Math.max(this.resumeAt, performance.now() + ms);
  }

  private fall(): void {
    this.limit.concurrency = Math.ceil(Math.min(this.limit.concurrency, this.running) / 2);
    this.falls++;
    this.answers = 0;
  }

  private rise(): void {
    if (this.limit.concurrency === this.most || ++this.answers < this.limit.concurrency * 2) return;
    this.limit.concurrency++;
    this.answers = 0;
  }
}

/** An abort rejects with the signal's own reason. */
export async function wait(ms: number, signal?: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}
