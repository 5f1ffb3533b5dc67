import type { Remark, Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";

export interface Health {
  status: "ok" | "stale";
  mode: "clone" | "replica";
  /** For a replica: when it last knew that it was up to date, and how long ago that is. */
  fetchedAt?: string;
  staleSeconds?: number;
}

export interface WriteRequest {
  dryRun?: boolean;
  onRemark?: (remark: Remark) => void;
}

/** Where the prompts are: the clone that the server runs in, or a replica of a remote. */
export interface Backend {
  readonly writable: boolean;
  /** The prompts as of now. It is the same object until something changes, so caches can be keyed on it. */
  store(): Promise<Store>;
  write<T>(work: (repo: Repo) => Promise<T>, request?: WriteRequest): Promise<T>;
  /** Fetches from the remote at once. */
  refresh(): Promise<void>;
  health(): Health;
  close(): Promise<void>;
}

/**
 * Shares one run of `task` among all who ask before it begins, so none gets a result that is older than
 * its question. Runs never overlap, and each waits for the event loop to take in the requests at hand.
 */
export function batched<T>(task: () => Promise<T>): () => Promise<T> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<T> | undefined;
  return () => {
    if (next) return next;
    next = running
      .then(() => new Promise((begin) => setImmediate(begin)))
      .then(() => {
        next = undefined;
        return task();
      });
    running = next.catch(() => undefined);
    return next;
  };
}
