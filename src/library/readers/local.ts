import { NotFoundError } from "../../base/errors.js";
import type { Version } from "../../core/version/version.js";
import type { Git } from "../../git/model/types.js";
import { readStore, warnIfOutOfSync } from "../../operations/read/open-store.js";
import { openSource, sourceOf } from "../../operations/read/sources.js";
import { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { fetchIfDue, fetchStore } from "../../store/sync/fetch.js";
import type { Reader, Reading, Sides, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";
import { Fetcher } from "./fetcher.js";
import { listIn, quietly, sidesIn, versionsIn } from "./store.js";
import type { WorkingReader } from "./working.js";

/** How soon another process's save or tag move is seen. Looking costs a few small file reads. */
const LOOK_MS = 50;

type Source = { source: string; url: string };

/** Reads a local repo. Its remote and its sources are fetched beside the reads. */
export class LocalReader implements Reader {
  readonly isLocal = true;
  private readonly remote: Fetcher;
  private readonly sources = new Map<string, Source & { fetcher: Fetcher }>();
  private working: WorkingReader | undefined;

  private constructor(
    private store: Store,
    private readonly offline: boolean,
    private readonly settings: Settings,
  ) {
    let fetch = fetchIfDue;
    this.remote = new Fetcher(async (transfer) => {
      const [repo, now] = [await Repo.around(this.git, { transfer }), fetch];
      fetch = fetchStore;
      if (repo.remote !== undefined) await now(repo);
      if (repo.fetchFailure) throw repo.fetchFailure;
    }, settings);
  }

  /** A clone that has no ledger yet fetches it here, as the command line does. */
  static async open(dir: string, offline: boolean, settings: Settings): Promise<LocalReader> {
    const repo = await Repo.open(dir, { ...quietly(settings), offline: true, fetchesObjects: !offline });
    const reader = new LocalReader(await readStore(repo), offline, settings);
    if (settings.working)
      reader.working = new (await import("./working.js")).WorkingReader(repo, offline, settings);
    if (!offline) await reader.fetch(reader.remote);
    return reader;
  }

  get git(): Git {
    return this.store.repo.git;
  }

  async read(wanted: Wanted, previous?: Sides): Promise<Reading> {
    const working = this.workingFor(wanted.name);
    const until = working ? 0 : Date.now() + Math.min(LOOK_MS, this.settings.refreshMs);
    const find = (store: Store): Promise<Sides> =>
      working?.sides(wanted, previous) ?? sidesIn(store, wanted, previous);
    return { sides: await this.look(wanted.name, find), until };
  }

  list(): Promise<Version[]> {
    return this.look("", (store) => this.working?.list() ?? listIn(store));
  }

  versions(name: string): Promise<Version[]> {
    return this.look(name, (store) => this.workingFor(name)?.versions(name) ?? versionsIn(store, name));
  }

  /** Gives `find` the repo as it is now, with the source of the prompt `name` if it has one. */
  async look<T>(name: string, find: (store: Store) => Promise<T>): Promise<T> {
    const from = sourceOf(this.store.repo, name);
    const fetcher = from ? this.fetcherOf(from) : this.remote;
    if (!this.offline && fetcher.isDue && !fetcher.waiting) void this.fetch(fetcher);
    // A source's copy is not the user's to keep fresh, so what it lacks waits for the fetch under way.
    const fetching = from && fetcher.waiting;
    const attempt = async (): Promise<T> => find(await this.current());
    return attempt()
      .catch((error) =>
        error instanceof NotFoundError && fetching ? fetching.then(attempt) : Promise.reject(error),
      )
      .catch((error) => {
        const provesNothing = error instanceof NotFoundError && (from || !this.store.ledger.branch.tip);
        throw (provesNothing && fetcher.failure) || error;
      });
  }

  close(): void {
    for (const { fetcher } of [{ fetcher: this.remote }, ...this.sources.values()]) fetcher.close();
    this.release(this.store);
    this.git.close();
  }

  /** A source's prompts have no files here. */
  private workingFor(name: string): WorkingReader | undefined {
    return this.working && !sourceOf(this.store.repo, name) ? this.working : undefined;
  }

  private async current(): Promise<Store> {
    const before = this.store;
    const now = await before.refreshed();
    if (now === before || this.store !== before) return now;
    this.store = now;
    warnIfOutOfSync(now);
    return now;
  }

  private async fetch(fetcher: Fetcher): Promise<void> {
    await fetcher.run();
    const { failure: error } = fetcher;
    if (!error) return;
    const message = `prompts are served as last fetched: ${error.message}`;
    this.settings.warn({ kind: "stale", message, hint: error.hint, error });
  }

  private fetcherOf({ source, url }: Source): Fetcher {
    const known = this.sources.get(source);
    if (known?.url === url) return known.fetcher;
    const fetcher = new Fetcher(async (transfer) => {
      const { repo } = await openSource(await Repo.around(this.git, { transfer }), source, url);
      repo.git.close();
      if (repo.fetchFailure) throw repo.fetchFailure;
      // A `Repo` keeps its sources as it first saw them.
      const before = this.store;
      this.store = await readStore(await Repo.around(this.git, before.repo.options));
      this.release(before);
    }, this.settings);
    this.sources.set(source, { source, url, fetcher });
    return fetcher;
  }

  private release(store: Store): void {
    for (const { source, url } of this.sources.values()) {
      openSource(store.repo, source, url).then(
        ({ repo }) => repo.git.close(),
        () => {},
      );
    }
  }
}
