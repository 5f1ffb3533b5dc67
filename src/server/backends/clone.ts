import { statSync } from "node:fs";
import { join } from "node:path";
import { InvalidError } from "../../base/errors.js";
import { warnIfOutOfSync } from "../../operations/read/open-store.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { Repo, type RepoOptions } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transferFor } from "../../store/sync/fetch.js";
import {
  type Backend,
  type BackendEvents,
  batched,
  type Habits,
  type Health,
  type Live,
  type WriteRequest,
} from "../http/backend.js";
import type { Reply } from "../http/replies.js";
import { WriterProcess } from "../writer/parent.js";
import { Poller } from "./poller.js";
import { fetchSources, hasSources } from "./sources.js";

/** How long the prompts of other repos are served before they are fetched again. */
const SOURCES_MS = 60_000;

export interface CloneOptions {
  repo: Repo;
  /** Publishes each write. */
  push?: boolean;
  /** Also keeps the checked-out branch level with the remote's. */
  sync?: boolean;
  pollSeconds?: number;
}

/** Serves the repo that the server runs in. Other processes may write to it at any time. */
export class Clone implements Backend {
  readonly writable: boolean;
  readonly habits: Habits;
  readonly store = batched(() => this.look());
  private readonly fetch = batched(() => this.writer.fetch());
  private readonly writer: WriterProcess;
  private readonly poller: Poller | undefined;
  private readonly repoOptions: RepoOptions;
  private current: Store | undefined;
  /** Under the last settings that could be read. */
  private repo: Repo;
  private configStamp: string | undefined;
  private isConfigBroken = false;
  private sourcesDue = 0;

  constructor(
    { repo, push = false, sync = false, pollSeconds }: CloneOptions,
    private readonly events: BackendEvents,
  ) {
    const { location } = repo.git;
    const { offline } = repo.options;
    if (push || pollSeconds !== undefined) transferFor(repo);
    this.repo = repo;
    this.writable = location.root !== undefined;
    this.habits = { pushes: push, syncs: sync };
    this.repoOptions = {
      offline,
      face: "http",
      // Notes answer the one who asked; only warnings concern whoever runs the server.
      onRemark: (remark) => remark.level === "warning" && events.onRemark?.(remark),
    };
    const dir = location.root ?? location.gitDir;
    this.writer = new WriterProcess({ dir, offline, push, sync }, events.onRemark);
    if (pollSeconds !== undefined) this.poller = new Poller(this.fetch, pollSeconds, events.onRemark);
    this.poller?.poll();
  }

  write(request: WriteRequest, live?: Live): Promise<Reply> {
    return this.writer.write(request, live);
  }

  refresh(): Promise<void> {
    return this.poller?.refresh() ?? this.fetch();
  }

  async health(): Promise<Health> {
    await this.store().catch(() => undefined);
    const health: Health = { status: "ok", mode: "clone", ...this.poller?.health() };
    const reason = `${CONFIG_FILE} is not valid, so its last good settings are used`;
    return this.isConfigBroken ? { ...health, status: "stale", reason } : health;
  }

  async close(): Promise<void> {
    await Promise.all([this.poller?.stop(), this.writer.close()]);
  }

  private async look(): Promise<Store> {
    await this.followConfig();
    if (hasSources(this.repo) && Date.now() > this.sourcesDue) void this.renewSources();
    const { current, repo } = this;
    const store = current?.repo === repo ? await current.refreshed() : await Store.open(repo);
    if (store === current) return store;
    warnIfOutOfSync(store);
    await this.events.onStore(store);
    this.current = store;
    return store;
  }

  private async followConfig(): Promise<void> {
    const { git } = this.repo;
    const { root } = git.location;
    const stats = root && statSync(join(root, CONFIG_FILE), { throwIfNoEntry: false });
    const stamp = stats ? `${stats.ctimeMs} ${stats.size}` : "";
    if (stamp === this.configStamp) return;
    try {
      this.repo = await Repo.around(git, this.repoOptions);
      this.sourcesDue = Date.now() + SOURCES_MS;
      this.isConfigBroken = false;
    } catch (error) {
      if (!(error instanceof InvalidError)) throw error;
      this.isConfigBroken = true;
      this.repo.warn(`the last good settings are used, and writes are refused: ${error.message}`, error.hint);
    }
    this.configStamp = stamp;
  }

  /** A repo fetches each source once. A new one takes over when it has them all. */
  private async renewSources(): Promise<void> {
    const before = this.repo;
    const renewed = before.withConfig(before.config);
    this.sourcesDue = Number.POSITIVE_INFINITY;
    await fetchSources(renewed);
    if (this.repo !== before) return;
    this.repo = renewed;
    this.sourcesDue = Date.now() + SOURCES_MS;
  }
}
