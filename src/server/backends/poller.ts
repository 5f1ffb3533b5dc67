import { asPromptsError } from "../../base/errors.js";
import { type BackendEvents, batched, type Health } from "../http/backend.js";

/** Fetches on request and at intervals, and knows how long ago that last worked. */
export class Poller {
  readonly refresh = batched(() => this.attempt());
  private fetchedAt = Date.now();
  private failing = false;
  private stopped = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly fetch: () => Promise<void>,
    private readonly seconds: number,
    private readonly onRemark: BackendEvents["onRemark"],
  ) {
    this.schedule();
  }

  health(): Omit<Health, "mode"> {
    return {
      ...(this.failing ? { status: "stale", reason: "the last fetch failed" } : { status: "ok" }),
      fetchedAt: new Date(this.fetchedAt).toISOString(),
      staleSeconds: (Date.now() - this.fetchedAt) / 1000,
    };
  }

  /** Resolves once no fetch is running. */
  stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    return this.refresh();
  }

  /** Does not throw: a failure is remarked on once, and shows in the health. */
  poll(): void {
    this.refresh().catch(() => undefined);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (!this.stopped) this.timer = setTimeout(() => this.poll(), this.seconds * 1000);
  }

  private async attempt(): Promise<void> {
    if (this.stopped) return;
    const began = Date.now();
    try {
      await this.fetch();
      this.fetchedAt = began;
      if (this.failing) this.onRemark?.({ level: "note", message: "the remote answers again" });
      this.failing = false;
    } catch (error) {
      if (!this.failing && !this.stopped) this.warnOfOutage(asPromptsError(error).message);
      this.failing = true;
      throw error;
    } finally {
      this.schedule();
    }
  }

  private warnOfOutage(cause: string): void {
    const message = `could not fetch, so the prompts of ${new Date(this.fetchedAt).toISOString()} are served: ${cause}`;
    this.onRemark?.({ level: "warning", message });
  }
}
