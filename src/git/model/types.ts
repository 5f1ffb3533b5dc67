import { ConflictError, NetworkError } from "../../base/errors.js";

export type Oid = string;
export type HashName = "sha1" | "sha256";

export interface GitObject {
  type: "blob" | "tree" | "commit" | "tag";
  data: Buffer;
}

export interface Person {
  name: string;
  email: string;
}

export interface Signature extends Person {
  /** Since the epoch. */
  seconds: number;
  /** As git writes it: `+0100`. */
  zone: string;
}

export interface Commit {
  tree: Oid;
  parents: Oid[];
  author: Signature;
  committer: Signature;
  message: string;
}

/** A compare-and-swap. No `from` means that the ref must not exist; no `to` deletes it. */
export interface RefMove {
  /** A full name, or `HEAD` when it is detached. */
  ref: string;
  from?: Oid;
  to?: Oid;
}

/** What the index should hold for a path. No `oid` removes the entry. */
export interface IndexEdit {
  path: string;
  oid?: Oid;
  mode?: string;
}

export interface IndexEntry {
  oid: Oid;
  mode: string;
  /** Git does not look at its file: it is marked skip-worktree or assume-unchanged. */
  isSkipped: boolean;
}

/** A ref was not where the caller last saw it, here or on the remote. Nothing was changed. */
export class LostRaceError extends ConflictError {}

/** Of a repo and its remote, one uses SHA-1 and the other SHA-256. */
export class OtherHashError extends NetworkError {}

export interface ObjectReader {
  readonly hash: HashName;
  /** Costs the same however large the repo is. Sees objects that other processes wrote or repacked. */
  readObject(oid: Oid): Promise<GitObject | undefined>;
  /** A partial clone's way to get an object that it lacks. `readObject` itself never fetches. */
  fetchObject?: (oid: Oid) => Promise<void>;
}

export interface Storage extends ObjectReader {
  /** Resolves once the objects are safely on disk. */
  writeObjects(objects: ReadonlyMap<Oid, GitObject>): Promise<void>;
  /** Sees to housekeeping when there are many loose objects or packs. Cheap when there are not. */
  compact(): Promise<void>;
  /** The commits whose parents a shallow clone lacks. */
  shallowCommits(): Promise<ReadonlySet<Oid>>;

  /** Every ref whose full name starts with one of the prefixes. Never cached. */
  listRefs(prefixes: readonly string[]): Promise<Map<string, Oid>>;
  /** Follows symbolic refs, such as `HEAD`. */
  readRef(ref: string): Promise<Oid | undefined>;
  /** The full name that a symbolic ref points to, even when that has no commit yet. */
  readSymbolicRef(ref: string): Promise<string | undefined>;
  /** The branches that a worktree has checked out, or is rebasing or bisecting, each with that worktree. */
  checkouts(): Promise<Map<string, string>>;
  /**
   * Locks every ref, checks each `from` (else `LostRaceError`), writes the index, and then moves the refs
   * in order. Whatever can fail, a full disk included, fails before anything has changed.
   * A lock that git holds is waited for, then named.
   */
  moveRefs(
    moves: readonly RefMove[],
    options: { reason: string; index?: readonly IndexEdit[] },
  ): Promise<void>;
  /**
   * Keeps the index locked while `work` runs, which stops any new `git commit`; `moveRefs` works as usual
   * inside. For the retries after a lost race, which a busy committer would otherwise win again and again.
   */
  holdIndex<T>(work: () => Promise<T>): Promise<T>;
  /** Removes the lock files that a killed `moveRefs` left, and no others. Call it with none running. */
  clearAbandonedLocks(): Promise<void>;
}

export interface Settings {
  /** Every value of a key, from the system's, user's and repo's config with their includes; the last wins. */
  config(key: string): Promise<string[]>;
  addConfig(key: string, value: string): Promise<void>;
}

/** Paths are relative to the root, with forward slashes. */
export interface Worktree {
  /** The files as git would store them, after line-end conversion and filters. Missing ones are left out. */
  readFiles(paths: readonly string[]): Promise<Map<string, Buffer>>;
  /** The `filter` attribute of those paths that have one, whether or not the config defines it. */
  filtersOn(paths: readonly string[]): Promise<Map<string, string>>;
  /** Those of the paths that an ignore rule matches, tracked or not. */
  ignored(paths: readonly string[]): Promise<string[]>;
  /** Such as `merge`, `rebase` or `cherry-pick`. */
  operationInProgress(): Promise<string | undefined>;
  /** What the index holds at or below these paths, where "" is all. Conflicts and `git add -N` are left out. */
  staged(paths: readonly string[], options?: { onlySkipped: boolean }): Promise<Map<string, IndexEntry>>;
  /** Runs the pre-commit hook, if any, on a private index that holds `tree`, and gives what it staged there. */
  preCommit(
    tree: Oid,
    options?: { author?: Signature; unwritten?: Unwritten },
  ): Promise<IndexEdit[] | undefined>;
  /** Makes a commit as the user's git would, with message hooks and signing. Moves no ref. */
  createCommit(commit: Commit, options: { verify: boolean; unwritten?: Unwritten }): Promise<Oid>;
  /** What signs and writes a commit, where git is installed and `commit.gpgSign` is on. */
  signer(): Promise<((commit: Commit) => Promise<Oid>) | undefined>;
  postCommit(): Promise<void>;
}

/**
 * Objects that the caller will write later, all at once. They are written early only for a hook or a signer,
 * and a commit that is not signed joins them.
 */
export type Unwritten = Map<Oid, GitObject>;

export interface Transfer {
  /** The name of a configured remote. */
  remote: string;
  /**
   * For an address that the user did not give, such as one from a committed file: the only origins, beside
   * those in `PROMPTS_GIT_TOKEN_HOSTS`, that may get `PROMPTS_GIT_TOKEN`.
   */
  tokenOrigins?: readonly string[];
  onProgress?: (line: string) => void;
  /** For a refresh that nobody waits for: it never asks for credentials, nor keeps the process alive. */
  background?: boolean;
  signal?: AbortSignal;
}

export interface FetchOptions extends Transfer {
  /** Also brings the history that a shallow clone lacks. */
  unshallow?: boolean;
  /** Brings only so many commits of each branch, which makes the repo shallow. */
  depth?: number;
}

/** What to bring into a partial clone: these objects, and all that those commits lead to. */
export interface Missing {
  objects: readonly Oid[];
  tips: readonly Oid[];
}

/** Failures are `NetworkError`s that carry the host's own words, and never a credential. */
export interface Transport {
  /** The HTTP and HTTPS origins that a remote fetches from and first pushes to, after `insteadOf`. */
  originsOf(remote: string): Promise<string[]>;
  /** The remote's branches by full name, and the one its `HEAD` points to. */
  listRemote(transfer: Transfer): Promise<{ branches: Map<string, Oid>; defaultBranch?: string }>;
  /**
   * Makes the remote-tracking refs of these branches equal the remote's, pruning those that are gone.
   * A name is short and may end in `*`; matching nothing is no error. It fetches no tags, and leaves
   * `FETCH_HEAD` alone.
   */
  fetch(branches: readonly string[], transfer: FetchOptions): Promise<void>;
  fetchMissing(missing: Missing, transfer: Transfer): Promise<void>;
  /**
   * Moves all of the remote's refs or none, never by force, and then their remote-tracking refs.
   * `LostRaceError` when the remote has moved on. Like `git push` it goes to every push URL. One that is not
   * the fetch URL may lag, so it also gets the refs whose `from` is their `to`. Gives those URLs that it changed.
   */
  push(moves: readonly RefMove[], transfer: Transfer): Promise<string[]>;
}

export interface Location {
  /** The working tree. A bare repo has none. */
  root?: string;
  gitDir: string;
  /** What linked worktrees share; otherwise the same as `gitDir`. */
  commonDir: string;
}

export interface Git extends Storage, Settings, Worktree, Transport {
  readonly location: Location;
  /** A clone that was made with a filter, and so may lack objects. */
  readonly isPartial: boolean;
  /** Which engine does the work here, and why. */
  describeEngine(): Promise<{ name: "embedded" | "system"; reason: string }>;
  /**
   * Runs a write under git's own policy: where git is installed, it is asked whether this user may write here,
   * and its reading of the config holds meanwhile.
   */
  asWriter<T>(work: () => Promise<T>): Promise<T>;
  /** Releases files. Forgetting to never keeps the process alive. */
  close(): void;
}
