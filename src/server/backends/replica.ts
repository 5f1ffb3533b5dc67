import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { asPromptsError } from "../../base/errors.js";
import { openMirror } from "../../store/repo/mirror.js";
import { type Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchStore } from "../../store/sync/fetch.js";
import { type Backend, batched, type Health } from "../http/backend.js";
import { readOnly } from "../http/refusal.js";

/** A fetch that hangs must not keep the later ones from being tried. */
const FETCH_MS = 120_000;

export interface ReplicaOptions {
  /** A git URL, or a path from `cwd`. */
  from: string;
  cwd?: string;
  pollSeconds: number;
  onRemark?: (remark: Remark) => void;
}

/** Follows a remote through a mirror in a temporary folder. A read never waits for the network. */
export class Replica implements Backend {
  readonly writable = false;
  readonly refresh = batched(() => this.fetch());
  private fetchedAt = Date.now();
  private failing = false;
  private closed = false;
  private timer: NodeJS.Timeout | undefined;
  private fetching: AbortController | undefined;

  private constructor(
    private current: Store,
    private readonly folder: string,
    private readonly options: ReplicaOptions,
  ) {
    this.schedule();
  }

  static async open(options: ReplicaOptions): Promise<Replica> {
    const cacheDir = mkdtempSync(join(tmpdir(), "prompts-replica-"));
    try {
      const onRemark = (remark: Remark): void => {
        if (remark.level === "warning") options.onRemark?.(remark);
      };
      const mirror = await openMirror(options.from, { cacheDir, from: options.cwd, onRemark });
      await fetchStore(mirror);
      return new Replica(await Store.open(mirror), cacheDir, options);
    } catch (error) {
      rmSync(cacheDir, { recursive: true, force: true });
      throw error;
    }
  }

  async store(): Promise<Store> {
    return this.current;
  }

  write(): Promise<never> {
    return Promise.reject(readOnly());
  }

  health(): Health {
    return {
      status: this.failing ? "stale" : "ok",
      mode: "replica",
      fetchedAt: new Date(this.fetchedAt).toISOString(),
      staleSeconds: (Date.now() - this.fetchedAt) / 1000,
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    this.fetching?.abort();
    await this.refresh();
    this.current.repo.git.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private schedule(): void {
    clearTimeout(this.timer);
    // A failure was remarked on where it happened, and shows in the health.
    const poll = (): void => void this.refresh().catch(() => undefined);
    if (!this.closed) this.timer = setTimeout(poll, this.options.pollSeconds * 1000);
  }

  private async fetch(): Promise<void> {
    if (this.closed) return;
    const began = Date.now();
    const fetching = new AbortController();
    const limit = setTimeout(() => fetching.abort(), FETCH_MS);
    this.fetching = fetching;
    try {
      await fetchStore(await Repo.around(this.current.repo.git, { transfer: { signal: fetching.signal } }));
      this.current = await this.current.refreshed();
      this.fetchedAt = began;
      if (this.failing) this.options.onRemark?.({ level: "note", message: "the remote answers again" });
      this.failing = false;
    } catch (error) {
      if (!this.failing && !this.closed) this.warnOfOutage(asPromptsError(error).message);
      this.failing = true;
      throw error;
    } finally {
      clearTimeout(limit);
      this.schedule();
    }
  }

  private warnOfOutage(cause: string): void {
    const message = `could not fetch, so the prompts of ${new Date(this.fetchedAt).toISOString()} are served: ${cause}`;
    this.options.onRemark?.({ level: "warning", message });
  }
}
