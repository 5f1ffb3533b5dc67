import { NotFoundError } from "../../base/errors.js";
import type { Version } from "../../core/version/version.js";
import { openMirror } from "../../store/repo/mirror.js";
import { Store } from "../../store/store.js";
import { fetchStore } from "../../store/sync/fetch.js";
import type { Reader, Reading, Sides, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";
import { Fetcher } from "./fetcher.js";
import { listIn, quietly, sidesIn, versionsIn } from "./store.js";

/** What is not found may just have been published, but a stream of misses must not become one of fetches. */
const MISS_FETCH_MS = 1000;

/** Reads from a git URL, through a bare copy of its ledger and tags that also serves during an outage. */
export class MirrorReader implements Reader {
  readonly isLocal = false;
  private readonly fetcher: Fetcher;

  private constructor(
    private store: Store,
    private readonly settings: Settings,
  ) {
    this.fetcher = new Fetcher((transfer) => fetchStore(this.store.repo, transfer), settings);
  }

  static async open(url: string, cacheDir: string, settings: Settings): Promise<Reader> {
    return new MirrorReader(
      await Store.open(await openMirror(url, { ...quietly(settings), cacheDir })),
      settings,
    );
  }

  async read(wanted: Wanted, previous?: Sides): Promise<Reading> {
    const sides = await this.look((store) => sidesIn(store, wanted, previous), previous !== undefined);
    const { failure: outage, dueAt } = this.fetcher;
    return { sides, outage, until: dueAt };
  }

  list(): Promise<Version[]> {
    return this.listing(listIn);
  }

  versions(name: string): Promise<Version[]> {
    return this.listing((store) => versionsIn(store, name));
  }

  close(): void {
    this.fetcher.close();
    this.store.repo.git.close();
  }

  private async listing(find: (store: Store) => Promise<Version[]>): Promise<Version[]> {
    const versions = await this.look(find);
    const { failure: error } = this.fetcher;
    if (error && versions.length === 0) throw error;
    if (error)
      this.settings.warn({ kind: "stale", message: `the list is as last seen: ${error.message}`, error });
    return versions;
  }

  /** In a known outage a caller gets what the disk has at once, and only a refresh tries the remote first. */
  private async look<T>(find: (store: Store) => Promise<T>, isRefresh = false): Promise<T> {
    const { fetcher } = this;
    const attempt = async (fetches: boolean): Promise<T> => {
      if (fetches) await fetcher.run();
      this.store = await this.store.refreshed();
      return find(this.store);
    };
    const fetches = fetcher.isDue && (isRefresh || !fetcher.failure);
    const mayBeNew =
      !fetches && (fetcher.isDue || (!fetcher.failure && Date.now() - fetcher.endedAt > MISS_FETCH_MS));
    if (fetcher.isDue) void fetcher.run();
    return attempt(fetches)
      .catch((error) => {
        if (error instanceof NotFoundError && mayBeNew) return attempt(true);
        throw error;
      })
      .catch((error) => {
        // Finding nothing proves nothing when the fetch failed.
        throw (error instanceof NotFoundError && fetcher.failure) || error;
      });
  }
}
