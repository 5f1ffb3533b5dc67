import { statSync } from "node:fs";
import { join } from "node:path";
import { asPromptsError, ConflictError, NetworkError } from "../../base/errors.js";
import { warnIfOutOfSync } from "../../operations/read/open-store.js";
import { push } from "../../operations/sync/push.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { type Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchStore, transferFor } from "../../store/sync/fetch.js";
import { type Backend, batched, type Health, type WriteRequest } from "../http/backend.js";

/** How long the prompts of other repos are served before they are fetched again. */
const SOURCES_MS = 60_000;

/** Serves the repo that the server runs in. Other processes may write to it at any time. */
export class Clone implements Backend {
  readonly writable: boolean;
  readonly store = batched(() => this.look());
  readonly refresh = batched(() => this.inTurn(async () => fetchStore(await this.reopen())));
  private seen: { store: Store; settings: string; expires: number } | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly repo: Repo,
    private readonly pushes: boolean,
    private readonly onWarning = repo.options.onRemark,
  ) {
    this.writable = repo.git.location.root !== undefined;
    if (pushes) transferFor(repo);
  }

  async write<T>(work: (repo: Repo) => Promise<T>, { dryRun, onRemark }: WriteRequest = {}): Promise<T> {
    if (dryRun) return work(await this.reopen(onRemark));
    return this.inTurn(async () => {
      const repo = await this.reopen(onRemark);
      if (!this.pushes) return work(repo);
      // Building on what is published keeps a teammate's save from becoming a conflict to settle by hand.
      await fetchStore(repo);
      const result = await work(repo);
      await push(repo).catch(unpublished);
      return result;
    });
  }

  health(): Health {
    return { status: "ok", mode: "clone" };
  }

  async close(): Promise<void> {
    await this.queue;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.queue.then(work);
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private async look(): Promise<Store> {
    const { seen } = this;
    const settings = this.settingsStamp();
    if (seen?.settings === settings && Date.now() < seen.expires) {
      const store = await seen.store.refreshed();
      if (store !== seen.store) warnIfOutOfSync(store);
      seen.store = store;
      return store;
    }
    const store = await Store.open(await this.reopen());
    const hasSources = Object.keys(store.repo.config.sources).length > 0;
    this.seen = { store, settings, expires: hasSources ? Date.now() + SOURCES_MS : Number.POSITIVE_INFINITY };
    warnIfOutOfSync(store);
    return store;
  }

  private settingsStamp(): string {
    const { root } = this.repo.git.location;
    const stats =
      root === undefined ? undefined : statSync(join(root, CONFIG_FILE), { throwIfNoEntry: false });
    return stats ? `${stats.ctimeMs} ${stats.size}` : "";
  }

  /** Notes answer the one who asked; only warnings concern whoever runs the server. */
  private reopen(onRemark?: (remark: Remark) => void): Promise<Repo> {
    const { git, options } = this.repo;
    return Repo.around(git, {
      offline: options.offline,
      onRemark: (remark) => {
        onRemark?.(remark);
        if (remark.level === "warning") this.onWarning?.(remark);
      },
    });
  }
}

function unpublished(thrown: unknown): never {
  const cause = asPromptsError(thrown);
  const message = `the write is saved in the server's clone, but not published: ${cause.message}`;
  if (cause instanceof ConflictError) throw new ConflictError(message, { hint: cause.hint, cause });
  throw new NetworkError(message, {
    hint: "the next write publishes it, as does `prompts push` there",
    cause,
  });
}
