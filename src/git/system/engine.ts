import { existsSync } from "node:fs";
import { encodeCommit, hashObject } from "../model/objects.js";
import { isRefName } from "../model/ref-names.js";
import type {
  Commit,
  FetchOptions,
  Git,
  GitObject,
  HashName,
  IndexEdit,
  Location,
  Oid,
  RefMove,
  Transfer,
  Transport,
} from "../model/types.js";
import { compact } from "../packs/compact.js";
import { damagedObject, isOid, looseFile, ObjectStore } from "../packs/object-store.js";
import { packOf } from "../packs/pack-writer.js";
import { SMALLEST_PACK } from "../packs/write-objects.js";
import { Config } from "../repo/config-file.js";
import { type Layout, layoutOf } from "../repo/location.js";
import { addSetting, clearAbandoned, withReserved } from "../repo/locks.js";
import { operationIn, rootOf, shallowCommitsIn } from "../repo/state.js";
import { readWorkingFiles } from "../repo/working-files.js";
import { CatFile } from "./cat-file.js";
import { GitCommand } from "./command.js";
import { Committer } from "./commit.js";
import { moveRefs } from "./move-refs.js";
import { conversionBy, ignoredPaths, stagedEntries } from "./worktree.js";

/** Works through the installed git. */
export class SystemGit implements Git {
  private readonly layout: Layout;
  private readonly git: GitCommand;
  private catFile: CatFile | undefined;
  private loadingConfig: Promise<Config> | undefined;

  constructor(
    readonly location: Location,
    readonly hash: HashName,
    private readonly reason: string,
  ) {
    this.layout = layoutOf(location);
    this.git = GitCommand.in(this.layout);
  }

  async describeEngine(): ReturnType<Git["describeEngine"]> {
    return { name: "system", reason: this.reason };
  }

  close(): void {
    this.catFile?.close();
  }

  async readObject(oid: Oid): Promise<GitObject | undefined> {
    if (!isOid(oid, this.hash)) return undefined;
    const object = await this.ask(oid);
    if (object || !existsSync(looseFile(this.layout.objectDir, oid))) return object;
    // Git calls an object missing when it cannot unpack it. This one may also have just arrived.
    const again = await this.ask(oid);
    if (again) return again;
    throw damagedObject(oid, "git cannot read it");
  }

  async writeObjects(objects: ReadonlyMap<Oid, GitObject>): Promise<void> {
    if (objects.size === 0) return;
    const command = objects.size < SMALLEST_PACK ? ["unpack-objects", "-q"] : ["index-pack", "--stdin"];
    const durably = ["-c", "core.fsync=objects,pack-metadata"];
    await this.git.output([...durably, ...command], { input: packOf(objects, this.hash).pack() });
  }

  /** `git gc --auto` would not do: it may rewrite every pack, and goes on in the background. */
  async compact(): Promise<void> {
    const store = new ObjectStore(this.layout.objectDir, this.hash);
    try {
      compact(store, await this.settings());
    } finally {
      store.close();
    }
  }

  async shallowCommits(): Promise<ReadonlySet<Oid>> {
    return shallowCommitsIn(this.location);
  }

  async listRefs(prefixes: readonly string[]): Promise<Map<string, Oid>> {
    if (prefixes.length === 0) return new Map();
    const patterns = prefixes.flatMap((prefix) => [`${prefix}*`, `${prefix}*/**`]);
    const output = await this.git.output([
      "for-each-ref",
      "--format=%(objectname) %(refname)",
      "--",
      ...patterns,
    ]);
    const refs = [...output.matchAll(/(\w+) ([^\n]+)/g)].map(([, oid = "", ref = ""]) => [ref, oid] as const);
    return new Map(refs.filter(([ref]) => prefixes.some((prefix) => ref.startsWith(prefix))));
  }

  async readRef(ref: string): Promise<Oid | undefined> {
    if (!isRefName(ref)) return undefined;
    return (await this.git.query(["rev-parse", "--quiet", "--verify", ref]))?.trim();
  }

  async readSymbolicRef(ref: string): Promise<string | undefined> {
    if (!isRefName(ref)) return undefined;
    return (await this.git.query(["symbolic-ref", "--quiet", ref]))?.trim();
  }

  moveRefs(
    moves: readonly RefMove[],
    options: { reason: string; index?: readonly IndexEdit[] },
  ): Promise<void> {
    return moveRefs(this.git, { layout: this.layout, hash: this.hash }, moves, options);
  }

  holdIndex<T>(work: () => Promise<T>): Promise<T> {
    return withReserved(this.location, this.layout.indexFile, work);
  }

  async clearAbandonedLocks(): Promise<void> {
    clearAbandoned(this.location, "exclusive");
  }

  async config(key: string): Promise<string[]> {
    return (await this.settings()).all(key);
  }

  /** `git config` would not wait for its lock, nor could we clear one that it left. */
  async addConfig(key: string, value: string): Promise<void> {
    await addSetting(this.location, key, value);
    this.loadingConfig = undefined;
  }

  async originsOf(remote: string): Promise<string[]> {
    return (await import("../repo/remote.js")).originsOf(remote, await this.settings());
  }

  async readFiles(paths: readonly string[]): Promise<Map<string, Buffer>> {
    return readWorkingFiles(
      rootOf(this.location),
      paths,
      conversionBy(this.git, this, await this.settings()),
    );
  }

  async ignored(paths: readonly string[]): Promise<string[]> {
    return paths.length === 0 ? [] : ignoredPaths(this.git, paths);
  }

  async operationInProgress(): Promise<string | undefined> {
    const operation = operationIn(this.location);
    if (operation || (await this.settings()).get("extensions.refStorage") !== "reftable") return operation;
    // In a reftable these two markers are refs, not files.
    if (await this.readRef("CHERRY_PICK_HEAD")) return "cherry-pick";
    return (await this.readRef("REVERT_HEAD")) && "revert";
  }

  staged(paths: readonly string[]): ReturnType<Git["staged"]> {
    return stagedEntries(this.git, paths);
  }

  async preCommit(tree: Oid): ReturnType<Git["preCommit"]> {
    return new Committer(this.git, this.layout, await this.settings()).preCommit(tree);
  }

  async createCommit(commit: Commit, { verify }: { verify: boolean }): Promise<Oid> {
    const config = await this.settings();
    const committer = new Committer(this.git, this.layout, config);
    const reviewed = { ...commit, message: await committer.reviewMessage(commit, verify) };
    if (config.flag("commit.gpgSign")) return committer.sign(reviewed);
    const object: GitObject = { type: "commit", data: encodeCommit(reviewed) };
    const oid = hashObject(this.hash, object);
    await this.writeObjects(new Map([[oid, object]]));
    return oid;
  }

  async postCommit(): Promise<void> {
    await new Committer(this.git, this.layout, await this.settings()).postCommit();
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

  private async transport(): Promise<Transport> {
    const { SystemTransport } = await import("./transport.js");
    return new SystemTransport(this.git, this, await this.settings());
  }

  private ask(oid: Oid): Promise<GitObject | undefined> {
    if (!this.catFile || this.catFile.ended) this.catFile = new CatFile(this.git);
    return this.catFile.read(oid);
  }

  /** Callers that ask at the same time share one run of git. */
  private settings(): Promise<Config> {
    this.loadingConfig ??= this.git
      .output(["config", "--list", "-z"])
      .then((output) => {
        const pairs = [...output.matchAll(/([^\0\n]+)(?:\n([^\0]*))?\0/g)];
        return new Config(pairs.map(([, key = "", value = "true"]) => ({ key, value })));
      })
      .finally(() => {
        this.loadingConfig = undefined;
      });
    return this.loadingConfig;
  }
}
