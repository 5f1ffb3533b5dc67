import { encodeCommit, hashObject } from "../model/objects.js";
import type {
  Commit,
  FetchOptions,
  Git,
  GitObject,
  IndexEdit,
  Location,
  Oid,
  RefMove,
  Transfer,
  Transport,
} from "../model/types.js";
import { ObjectStore } from "../packs/object-store.js";
import { loadConfig } from "../repo/config.js";
import { installedGit } from "../repo/files.js";
import { type Layout, layoutOf } from "../repo/location.js";
import { NeedsGitError, refuseHooks } from "../repo/needs-git.js";
import { messageHooks, operationIn, shallowCommitsIn } from "../repo/state.js";
import { Refs } from "./refs.js";
import type { Repo } from "./worktree.js";

const writing = (): Promise<typeof import("./writing.js")> => import("./writing.js");

/** Works on the repo's files directly. Unless it is forced, it hands what it cannot do to the installed git. */
export class EmbeddedGit implements Git {
  readonly hash = "sha1";
  private readonly layout: Layout;
  private readonly store: ObjectStore;
  private system: Git | undefined;

  constructor(
    readonly location: Location,
    private readonly forced: boolean,
  ) {
    this.layout = layoutOf(location);
    this.store = new ObjectStore(this.layout.objectDir, this.hash, this.layout.borrowedDirs);
  }

  async describeEngine(): ReturnType<Git["describeEngine"]> {
    if (this.forced) return { name: "embedded", reason: "PROMPTS_GIT=embedded is set" };
    const reason = installedGit()
      ? "it is faster; the installed git takes over for remotes, hooks, signing and filters"
      : "git is not installed";
    return { name: "embedded", reason };
  }

  close(): void {
    this.store.close();
    this.system?.close();
  }

  async readObject(oid: Oid): Promise<GitObject | undefined> {
    return this.store.read(oid);
  }

  async writeObjects(objects: ReadonlyMap<Oid, GitObject>): Promise<void> {
    (await writing()).writeObjects(this.store, objects);
  }

  async compact(): Promise<void> {
    (await writing()).compact(this.store, loadConfig(this.location));
  }

  async shallowCommits(): Promise<ReadonlySet<Oid>> {
    return shallowCommitsIn(this.location);
  }

  async listRefs(prefixes: readonly string[]): Promise<Map<string, Oid>> {
    return new Refs(this.location).list(prefixes);
  }

  async readRef(ref: string): Promise<Oid | undefined> {
    return new Refs(this.location).read(ref);
  }

  async readSymbolicRef(ref: string): Promise<string | undefined> {
    return new Refs(this.location).symbolic(ref);
  }

  moveRefs(
    moves: readonly RefMove[],
    options: { reason: string; index?: readonly IndexEdit[] },
  ): Promise<void> {
    return this.attempt(
      async (repo) => {
        refuseHooks(repo, ["reference-transaction"]);
        await (await writing()).moveRefs(repo, moves, { ...options, access: "exclusive" });
      },
      (git) => git.moveRefs(moves, options),
    );
  }

  async holdIndex<T>(work: () => Promise<T>): Promise<T> {
    return (await writing()).withReserved(this.location, this.layout.indexFile, work);
  }

  async clearAbandonedLocks(): Promise<void> {
    (await writing()).clearAbandoned(this.location, "exclusive");
  }

  async config(key: string): Promise<string[]> {
    return loadConfig(this.location).all(key);
  }

  async addConfig(key: string, value: string): Promise<void> {
    await (await writing()).addSetting(this.location, key, value);
  }

  async originsOf(remote: string): Promise<string[]> {
    return (await import("../repo/remote.js")).originsOf(remote, loadConfig(this.location));
  }

  readFiles(paths: readonly string[]): Promise<Map<string, Buffer>> {
    return this.attempt(
      async (repo) => (await writing()).readFiles(repo, paths),
      (git) => git.readFiles(paths),
    );
  }

  async ignored(paths: readonly string[]): Promise<string[]> {
    return (await writing()).ignoredPaths(this.location, loadConfig(this.location), paths);
  }

  async operationInProgress(): Promise<string | undefined> {
    return operationIn(this.location);
  }

  staged(paths: readonly string[]): ReturnType<Git["staged"]> {
    return this.attempt(
      async () => new (await writing()).IndexFile(this.layout.indexFile).entries(paths),
      (git) => git.staged(paths),
    );
  }

  preCommit(tree: Oid): ReturnType<Git["preCommit"]> {
    return this.attempt(
      async (repo) => {
        refuseHooks(repo, ["pre-commit"]);
        return undefined;
      },
      (git) => git.preCommit(tree),
    );
  }

  createCommit(commit: Commit, options: { verify: boolean }): Promise<Oid> {
    return this.attempt(
      async (repo) => {
        // A post-commit hook that cannot run must be refused now, while nothing has changed.
        refuseHooks(repo, [...messageHooks(options.verify), "post-commit"]);
        if (repo.config.flag("commit.gpgSign")) {
          throw new NeedsGitError("signing commits", "turn commit.gpgSign off in git's config");
        }
        const object: GitObject = { type: "commit", data: encodeCommit(commit) };
        const oid = hashObject(this.hash, object);
        await this.writeObjects(new Map([[oid, object]]));
        return oid;
      },
      (git) => git.createCommit(commit, options),
    );
  }

  postCommit(): Promise<void> {
    return this.attempt(
      async (repo) => refuseHooks(repo, ["post-commit"]),
      (git) => git.postCommit(),
    );
  }

  async listRemote(transfer: Transfer): ReturnType<Transport["listRemote"]> {
    return (await this.transport()).listRemote(transfer);
  }

  async fetch(branches: readonly string[], transfer: FetchOptions): Promise<void> {
    await (await this.transport()).fetch(branches, transfer);
  }

  async push(moves: readonly RefMove[], transfer: Transfer): Promise<void> {
    await (await this.transport()).push(moves, transfer);
  }

  private repo(): Repo {
    return { layout: this.layout, store: this.store, config: loadConfig(this.location) };
  }

  private async transport(): Promise<Transport> {
    const git = await this.installed();
    if (git) return git;
    const { EmbeddedTransport } = await import("./transport.js");
    return new EmbeddedTransport(this.repo(), this);
  }

  private async installed(): Promise<Git | undefined> {
    if (this.forced || !installedGit()) return undefined;
    const { SystemGit } = await import("../system/engine.js");
    this.system ??= new SystemGit(this.location, this.hash, "the embedded engine handed over");
    return this.system;
  }

  private async attempt<T>(work: (repo: Repo) => Promise<T>, handOver: (git: Git) => Promise<T>): Promise<T> {
    try {
      return await work(this.repo());
    } catch (error) {
      const git = error instanceof NeedsGitError && (await this.installed());
      if (git) return handOver(git);
      throw error;
    }
  }
}
