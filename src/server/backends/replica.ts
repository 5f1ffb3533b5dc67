import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Git } from "../../git/model/types.js";
import { makeTempFolder } from "../../git/repo/scratch.js";
import { openMirror } from "../../store/repo/mirror.js";
import { Repo, type RepoOptions } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchStore } from "../../store/sync/fetch.js";
import { type Backend, type BackendEvents, FETCH_MS, type Health } from "../http/backend.js";
import { readOnly } from "../http/refusal.js";
import { Poller } from "./poller.js";
import { RemoteSources } from "./remote-sources.js";
import { fetchSources, hasSources } from "./sources.js";

export interface ReplicaOptions {
  /** A git URL, or a path from `cwd`. */
  from: string;
  cwd?: string;
  pollSeconds: number;
}

/** Follows a remote through a mirror in a temporary folder. A read never waits for the network. */
export class Replica implements Backend {
  readonly writable = false;
  readonly habits = { pushes: false, syncs: false };
  private readonly poller: Poller;
  private fetching: AbortController | undefined;

  private constructor(
    private current: Store,
    private readonly sources: RemoteSources,
    private readonly folder: string,
    private readonly events: BackendEvents,
    pollSeconds: number,
  ) {
    this.poller = new Poller(() => this.fetch(), pollSeconds, events.onRemark);
  }

  static async open({ from, cwd, pollSeconds }: ReplicaOptions, events: BackendEvents): Promise<Replica> {
    const folder = makeTempFolder("prompts-replica-");
    try {
      const options: RepoOptions = {
        face: "http",
        onRemark: (remark) => remark.level === "warning" && events.onRemark?.(remark),
      };
      const mirrorFor = (part: string): Promise<Repo> =>
        openMirror(from, { ...options, cacheDir: join(folder, part), from: cwd });
      const mirror = await mirrorFor("versions");
      // This first fetch settles which hash the mirror has.
      await fetchStore(mirror);
      const sources = new RemoteSources(await mirrorFor("config"));
      const store = await Store.open(await withSources(mirror, sources));
      await events.onStore(store);
      return new Replica(store, sources, folder, events, pollSeconds);
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
  }

  async store(): Promise<Store> {
    return this.current;
  }

  write(): Promise<never> {
    return Promise.reject(readOnly());
  }

  refresh(): Promise<void> {
    return this.poller.refresh();
  }

  async health(): Promise<Health> {
    const { status, ...fetching } = this.poller.health();
    return { status, mode: "replica", ...fetching };
  }

  async close(): Promise<void> {
    const stopped = this.poller.stop();
    this.fetching?.abort();
    await stopped;
    this.current.repo.git.close();
    this.sources.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private async fetch(): Promise<void> {
    const fetching = new AbortController();
    const limit = setTimeout(() => fetching.abort(), FETCH_MS);
    this.fetching = fetching;
    const { current } = this;
    const options = { ...current.repo.options, transfer: { signal: fetching.signal } };
    const repo = await fetched(current.repo.git, options, this.sources).finally(() => clearTimeout(limit));
    const store = await ([repo, current.repo].some(hasSources) ? Store.open(repo) : current.refreshed());
    if (store !== current) await this.events.onStore(store);
    this.current = store;
  }
}

/** The mirror, with all that a read may need fetched. */
async function fetched(git: Git, options: RepoOptions, sources: RemoteSources): Promise<Repo> {
  const mirror = await Repo.around(git, options);
  await fetchStore(mirror);
  return withSources(mirror, sources);
}

async function withSources(mirror: Repo, sources: RemoteSources): Promise<Repo> {
  const repo = mirror.withConfig({ ...mirror.config, ...(await sources.read(mirror.options.transfer)) });
  await fetchSources(repo);
  return repo;
}
