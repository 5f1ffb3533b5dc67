import { asPromptsError, NetworkError, type PromptsError } from "../../base/errors.js";
import type { Transfer } from "../../git/model/types.js";
import type { Settings } from "../settings.js";

type Fetch = (transfer: Omit<Transfer, "remote">) => Promise<void>;

/** Runs one remote's fetches: one at a time however many wait, and never holding the process. */
export class Fetcher {
  dueAt = 0;
  endedAt = 0;
  /** Why the last fetch failed, or that it is taking too long. */
  failure: NetworkError | undefined;
  /** Settles with the fetch or at the timeout, and never rejects. */
  waiting: Promise<void> | undefined;
  private running: Promise<void> | undefined;
  private controller = new AbortController();

  constructor(
    private readonly fetch: Fetch,
    private readonly settings: Settings,
  ) {}

  get isDue(): boolean {
    return Date.now() >= this.dueAt;
  }

  run(): Promise<void> {
    this.waiting ??= this.wait().finally(() => {
      this.waiting = undefined;
    });
    return this.waiting;
  }

  close(): void {
    this.controller.abort();
    this.controller = new AbortController();
  }

  /** A fetch that outlasts the timeout goes on, or a large first one could never end. */
  private wait(): Promise<void> {
    this.running ??= this.fetch({ background: true, signal: this.controller.signal })
      .then(() => undefined, asPromptsError)
      .then((failure) => {
        this.running = undefined;
        this.record(failure);
      });
    const { timeoutMs } = this.settings;
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.record(new NetworkError(`the fetch has not ended after ${timeoutMs / 1000} s`, { hint: SLOW }));
        resolve();
      }, timeoutMs).unref();
      this.running?.then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  /** However a fetch fails, the remote's answer is unknown, and that is an outage. */
  private record(failure: PromptsError | undefined): void {
    this.failure =
      !failure || failure instanceof NetworkError
        ? failure
        : new NetworkError(failure.message, { hint: failure.hint, cause: failure });
    this.endedAt = Date.now();
    this.dueAt = this.endedAt + (failure ? this.settings.retryMs : this.settings.refreshMs);
  }
}

const SLOW = "check the remote and your connection, or raise the option timeoutSeconds";
