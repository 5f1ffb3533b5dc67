import { type BackendEvents, batched, type Health } from "../http/backend.js";
import { type Failure, failureOf } from "../http/refusal.js";

const REASONS = {
  outage: "the last fetch failed",
  conflict: "the clone conflicts with its remote, and the server's log says how to settle that",
};

/** Fetches on request and at intervals, and knows how long ago that last worked. */
export class Poller {
  readonly refresh = batched(() => this.attempt());
  private fetchedAt = Date.now();
  /** What went wrong with the last fetch. */
  private trouble: keyof typeof REASONS | undefined;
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
      ...(this.trouble ? { status: "stale", reason: REASONS[this.trouble] } : { status: "ok" }),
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
      const message = this.trouble === "conflict" ? "the conflict is settled" : "the remote answers again";
      if (this.trouble) this.onRemark?.({ level: "note", message });
      this.trouble = undefined;
    } catch (error) {
      this.remarkOn(failureOf(error));
      throw error;
    } finally {
      this.schedule();
    }
  }

  private remarkOn({ code, message, hint }: Failure): void {
    const trouble = code === "conflict" ? "conflict" : "outage";
    const isNews = trouble !== this.trouble && !this.stopped;
    this.trouble = trouble;
    if (!isNews) return;
    const served = `could not fetch, so the prompts of ${new Date(this.fetchedAt).toISOString()} are served`;
    this.onRemark?.(
      trouble === "conflict"
        ? { level: "warning", message, hint: hint ?? undefined }
        : { level: "warning", message: `${served}: ${message}` },
    );
  }
}
