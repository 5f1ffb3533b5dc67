import { Refs } from "./embedded/refs.js";
import type { Repo } from "./embedded/worktree.js";
import { Draft } from "./model/draft.js";
import { encodeCommit, hashObject } from "./model/objects.js";
import type {
  Commit,
  FetchOptions,
  Git,
  GitObject,
  HashName,
  IndexEdit,
  Location,
  Missing,
  Oid,
  RefMove,
  Transfer,
  Unwritten,
} from "./model/types.js";
import { ObjectStore } from "./packs/object-store.js";
import { loadConfig } from "./repo/config.js";
import type { Config } from "./repo/config-file.js";
import { installedGit } from "./repo/files.js";
import { type Layout, layoutOf } from "./repo/location.js";
import { NeedsGitError, refuseHooks } from "./repo/needs-git.js";
import { refuseIfUntrusted, untrustedOwner } from "./repo/ownership.js";
import {
  checkoutsIn,
  messageHooks,
  operationIn,
  refuseInsideCommit,
  rootOf,
  shallowCommitsIn,
} from "./repo/state.js";
import type { GitCommand } from "./system/command.js";
import type { Transfers } from "./transfers.js";

type System = typeof import("./system/index.js");

const writing = (): Promise<typeof import("./embedded/writing.js")> => import("./embedded/writing.js");

/** Which engine does the everyday work, and why. */
export interface Choice {
  name: "embedded" | "system";
  reason: string;
  mayStartGit: boolean;
}

/** Gives each piece of work to the embedded engine, which works on the repo's files, or to the installed git. */
export class Engine implements Git {
  private readonly layout: Layout;
  private readonly store: ObjectStore;
  /** Git's own reading of its config, kept for as long as a write lasts. */
  private asked: Config | undefined;
  private writers = 0;

  constructor(
    readonly location: Location,
    readonly hash: HashName,
    readonly isPartial: boolean,
    private readonly choice: Choice,
  ) {
    this.layout = layoutOf(location);
    this.store = new ObjectStore(this.layout.objectDir, hash, this.layout.borrowedDirs);
  }

  async describeEngine(): ReturnType<Git["describeEngine"]> {
    const { name, reason } = this.choice;
    return { name, reason };
  }

  close(): void {
    this.store.close();
  }

  async asWriter<T>(work: () => Promise<T>): Promise<T> {
    if (!this.hasGit) {
      refuseIfUntrusted(this.layout);
      return work();
    }
    this.asked = await (await import("./system/policy.js")).configForWriting(this.layout);
    this.writers++;
    try {
      return await work();
    } finally {
      if (--this.writers === 0) this.asked = undefined;
    }
  }

  async readObject(oid: Oid): Promise<GitObject | undefined> {
    return this.store.read(oid);
  }

  async writeObjects(objects: ReadonlyMap<Oid, GitObject>): Promise<void> {
    if (!this.isSystem) await (await writing()).writeObjects(this.store, objects);
    else if (objects.size > 0)
      await this.byGit((system, git) => system.writeObjects(git, objects, this.hash));
  }

  async compact(): Promise<void> {
    const [{ crowdedLoose, crowdedPacks, packLoose }, config] = [await writing(), await this.settings()];
    const loose = crowdedLoose(this.store, config);
    if (loose.length === 0 && !crowdedPacks(this.store, config)) return;
    if (!this.hasGit) return packLoose(this.store, loose);
    await this.byGit((system, git) => system.maintain(git, config, this.store.dir, loose));
  }

  async shallowCommits(): Promise<ReadonlySet<Oid>> {
    return shallowCommitsIn(this.location);
  }

  async listRefs(prefixes: readonly string[]): Promise<Map<string, Oid>> {
    if (this.isSystem) return this.byGit((system, git) => system.listRefs(git, prefixes));
    return new Refs(this.location).list(prefixes);
  }

  async readRef(ref: string): Promise<Oid | undefined> {
    if (this.isSystem) return this.byGit((system, git) => system.readRef(git, ref));
    return new Refs(this.location).read(ref);
  }

  async readSymbolicRef(ref: string): Promise<string | undefined> {
    if (this.isSystem) return this.byGit((system, git) => system.readSymbolicRef(git, ref));
    return new Refs(this.location).symbolic(ref);
  }

  async checkouts(): Promise<Map<string, string>> {
    return checkoutsIn(this.location, (gitDir) =>
      this.byGit(({ GitCommand, readSymbolicRef }) =>
        readSymbolicRef(new GitCommand(gitDir, { GIT_DIR: gitDir }), "HEAD"),
      ),
    );
  }

  moveRefs(
    moves: readonly RefMove[],
    options: { reason: string; index?: readonly IndexEdit[] },
  ): Promise<void> {
    return this.either(
      async (repo) => {
        refuseHooks(repo, ["reference-transaction"]);
        await (await writing()).moveRefs(repo, moves, { ...options, access: "exclusive" });
      },
      (system, git) => system.moveRefs(git, { layout: this.layout, hash: this.hash }, moves, options),
    );
  }

  async holdIndex<T>(work: () => Promise<T>): Promise<T> {
    return (await writing()).withReserved(this.location, this.layout.indexFile, work);
  }

  async clearAbandonedLocks(): Promise<void> {
    (await writing()).clearAbandoned(this.location, "exclusive");
  }

  async config(key: string): Promise<string[]> {
    return (await this.settings()).all(key);
  }

  /** `git config` would not wait for its lock, nor could we clear one that it left. */
  async addConfig(key: string, value: string): Promise<void> {
    await (await writing()).addSetting(this.location, key, value);
    this.asked = this.asked?.with(key, value);
  }

  readFiles(paths: readonly string[]): Promise<Map<string, Buffer>> {
    return this.either(
      async (repo) => (await writing()).readFiles(repo, paths),
      async (system, git) =>
        system.readWorkingFiles(
          rootOf(this.location),
          paths,
          system.conversionBy(git, this, await this.askGit()),
        ),
    );
  }

  async filtersOn(paths: readonly string[]): Promise<Map<string, string>> {
    const attributesOf = (await writing()).attributeReader(this.location, await this.settings());
    const filters = paths.map((path) => [path, attributesOf(path).get("filter")]);
    return new Map(filters.filter((pair): pair is [string, string] => typeof pair[1] === "string"));
  }

  ignored(paths: readonly string[]): Promise<string[]> {
    return this.either(
      async ({ config }) => (await writing()).ignoredPaths(this.location, config, paths),
      (system, git) => system.ignoredPaths(git, paths),
    );
  }

  async operationInProgress(): Promise<string | undefined> {
    const operation = operationIn(this.location);
    if (operation || !this.isSystem) return operation;
    // In a reftable these two markers are refs, not files.
    if (await this.readRef("CHERRY_PICK_HEAD")) return "cherry-pick";
    return (await this.readRef("REVERT_HEAD")) && "revert";
  }

  staged(paths: readonly string[], { onlySkipped } = { onlySkipped: false }): ReturnType<Git["staged"]> {
    return this.either(
      async () => new (await writing()).IndexFile(this.layout.indexFile).entries(paths, onlySkipped),
      (system, git) => system.stagedEntries(git, paths, onlySkipped),
    );
  }

  preCommit(
    tree: Oid,
    { author, unwritten }: Parameters<Git["preCommit"]>[1] = {},
  ): ReturnType<Git["preCommit"]> {
    return this.either(
      async (repo) => void refuseHooks(repo, ["pre-commit"]),
      async () => (await this.committer(unwritten)).preCommit(tree, author),
    );
  }

  async createCommit(
    commit: Commit,
    { verify, unwritten }: { verify: boolean; unwritten?: Unwritten },
  ): Promise<Oid> {
    const [head] = commit.parents;
    await refuseInsideCommit(this.layout, async () =>
      head === undefined ? undefined : (await new Draft(this).commit(head)).author.seconds,
    );
    const message = await this.either(
      async (repo) => {
        // A post-commit hook that cannot run must be refused now, while nothing has changed.
        refuseHooks(repo, [...messageHooks(verify), "post-commit"]);
        if (!repo.config.flag("commit.gpgSign")) return commit.message;
        throw new NeedsGitError("signing commits", "turn commit.gpgSign off in git's config");
      },
      async () => (await this.committer(unwritten)).reviewMessage(commit, verify),
    );
    const sign = await this.signer();
    if (sign) return sign({ ...commit, message });
    const object: GitObject = { type: "commit", data: encodeCommit({ ...commit, message }) };
    const oid = hashObject(this.hash, object);
    if (unwritten) unwritten.set(oid, object);
    else await this.writeObjects(new Map([[oid, object]]));
    return oid;
  }

  async signer(): ReturnType<Git["signer"]> {
    if (!this.hasGit || !(await this.settings()).flag("commit.gpgSign")) return undefined;
    const committer = await this.committer();
    return (commit) => committer.sign(commit);
  }

  postCommit(): Promise<void> {
    return this.either(
      async (repo) => refuseHooks(repo, ["post-commit"]),
      async () => (await this.committer()).postCommit(),
    );
  }

  async originsOf(remote: string): Promise<string[]> {
    const owner = untrustedOwner(this.layout);
    if (owner === undefined) return (await this.transfers()).originsOf(remote);
    // A read goes on. Root, who owns most images' files, could take the token anyway.
    const { Remote } = await import("./repo/remote.js");
    return owner === 0 ? Remote.toFetch({ remote }, loadConfig(this.location)).ownOrigins() : [];
  }

  async listRemote(transfer: Transfer): ReturnType<Git["listRemote"]> {
    return (await this.transfers()).listRemote(transfer);
  }

  async fetch(branches: readonly string[], transfer: FetchOptions): Promise<void> {
    await (await this.transfers()).fetch(branches, transfer);
  }

  async fetchMissing(missing: Missing, transfer: Transfer): Promise<void> {
    await (await this.transfers()).fetchMissing(missing, transfer);
  }

  async push(moves: readonly RefMove[], transfer: Transfer): Promise<string[]> {
    return (await this.transfers()).push(moves, transfer);
  }

  private get hasGit(): boolean {
    return this.choice.mayStartGit && installedGit() !== undefined;
  }

  private get isSystem(): boolean {
    return this.choice.name === "system";
  }

  /** A read makes do with our own reading of the config, so that it starts no process. */
  private async settings(): Promise<Config> {
    return this.asked || this.isSystem ? this.askGit() : loadConfig(this.location);
  }

  private async askGit(): Promise<Config> {
    return this.asked ?? this.byGit((system, git) => system.readConfig(git));
  }

  private async committer(unwritten?: Unwritten): Promise<InstanceType<System["Committer"]>> {
    if (unwritten) await this.writeObjects(unwritten);
    unwritten?.clear();
    return this.byGit(async ({ Committer }, git) => new Committer(git, this.layout, await this.askGit()));
  }

  private async transfers(): Promise<Transfers> {
    const { Transfers } = await import("./transfers.js");
    if (this.hasGit) {
      const [config, { SystemTransport }] = await Promise.all([
        this.askGit(),
        import("./system/transport.js"),
      ]);
      return this.byGit((_, git) => new Transfers(new SystemTransport(git, this, config), this, config));
    }
    // As with git, a bare repo is one that we named ourselves, such as a cached copy.
    if (this.layout.root) refuseIfUntrusted(this.layout);
    const [repo, { EmbeddedTransport }] = [await this.repo(), await import("./embedded/transport.js")];
    return new Transfers(new EmbeddedTransport(repo, this), this, repo.config);
  }

  private async repo(): Promise<Repo> {
    return { layout: this.layout, store: this.store, config: await this.settings() };
  }

  private async byGit<T>(work: (system: System, git: GitCommand) => T | Promise<T>): Promise<T> {
    const system = await import("./system/index.js");
    return work(system, system.GitCommand.in(this.layout));
  }

  /** The embedded engine changes nothing before it says that it needs git. */
  private async either<T>(
    embedded: (repo: Repo) => Promise<T>,
    system: (system: System, git: GitCommand) => Promise<T>,
  ): Promise<T> {
    try {
      if (!this.isSystem) return await embedded(await this.repo());
    } catch (error) {
      if (!(error instanceof NeedsGitError && this.hasGit)) throw error;
    }
    return this.byGit(system);
  }
}
