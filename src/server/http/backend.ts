import type { Language } from "../../formats/vendors.js";
import type { Remark } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Caller } from "./access.js";
import type { Reply } from "./replies.js";

/** A fetch that hangs must not keep the later ones from being tried. */
export const FETCH_MS = 120_000;

export interface Health {
  status: "ok" | "stale";
  mode: "clone" | "replica";
  /** Why it is stale. Anyone may ask, so this quotes nothing from the repo. */
  reason?: string;
  /** For a server that polls: when it last knew that it was up to date, and how long ago that is. */
  fetchedAt?: string;
  staleSeconds?: number;
}

/** A checked request, as plain data, so that another process can carry it out. */
export interface Call<Params = unknown, Query = unknown, Body = unknown> {
  params: Params;
  query: Query;
  body: Body;
  caller: Caller;
  language: Language | undefined;
}

export interface WriteRequest extends Call {
  /** As `routeId` gives it. */
  route: string;
  ifMatch: string | undefined;
}

/** The line to a caller who is waiting for a long request. */
export interface Live {
  /** Aborts when the caller has left, or the server stops. */
  signal: AbortSignal;
  emit(event: string, data: object): void;
}

export interface BackendEvents {
  /** What concerns whoever runs the server. */
  onRemark?: (remark: Remark) => void;
  /** Awaited before a new store is handed out. */
  onStore(store: Store): Promise<void>;
}

/** What a server sends to the remote by itself. */
export interface Habits {
  /** It publishes a write before it answers. */
  pushes: boolean;
  /** It also keeps the checked-out branch level. */
  syncs: boolean;
}

/** Where the prompts are: the clone that the server runs in, or a replica of a remote. */
export interface Backend {
  readonly writable: boolean;
  readonly habits: Habits;
  /** The prompts as of now. It is the same object until something changes, so caches can be keyed on it. */
  store(): Promise<Store>;
  write(request: WriteRequest, live?: Live): Promise<Reply>;
  /** Fetches from the remote at once. */
  refresh(): Promise<void>;
  health(): Promise<Health>;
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
