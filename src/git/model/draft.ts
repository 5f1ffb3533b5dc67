import { StorageError } from "../../base/errors.js";
import { decodeCommit, encodeCommit, hashObject } from "./objects.js";
import { RawTree } from "./raw-tree.js";
import type { Commit, GitObject, HashName, ObjectReader, Oid } from "./types.js";

const MOST_CACHED_TREES = 256;
const MOST_CACHED_COMMITS = 32;

/**
 * A repo's objects, with new ones laid over them in memory. Work is planned here in full; a reader then
 * throws the draft away, and a writer hands `added` to git.
 */
export class Draft {
  readonly added = new Map<Oid, GitObject>();
  readonly hash: HashName;
  private readonly commits = new Map<Oid, Commit>();
  private readonly trees = new Map<Oid, RawTree>();

  constructor(private readonly stored: ObjectReader) {
    this.hash = stored.hash;
  }

  add(object: GitObject): Oid {
    const oid = hashObject(this.hash, object);
    this.added.set(oid, object);
    return oid;
  }

  addBlob(content: Buffer | string): Oid {
    return this.add({ type: "blob", data: typeof content === "string" ? Buffer.from(content) : content });
  }

  addCommit(commit: Commit): Oid {
    return this.add({ type: "commit", data: encodeCommit(commit) });
  }

  blob(oid: Oid): Promise<Buffer> {
    return this.require(oid, "blob");
  }

  async commit(oid: Oid): Promise<Commit> {
    return this.commits.get(oid) ?? this.decoded(oid, await this.require(oid, "commit"));
  }

  /** A commit may well be absent: beyond a shallow clone's edge, or on a branch that was never fetched. */
  async findCommit(oid: Oid): Promise<Commit | undefined> {
    const object = this.commits.has(oid) ? undefined : await this.find(oid);
    return object?.type === "commit" ? this.decoded(oid, object.data) : this.commits.get(oid);
  }

  async tree(oid: Oid | undefined): Promise<RawTree> {
    if (oid === undefined) return new RawTree(Buffer.alloc(0), this.hash);
    const tree = this.trees.get(oid) ?? new RawTree(await this.require(oid, "tree"), this.hash);
    // Re-inserting keeps the map in order of last use, so the first key is the one to drop.
    this.trees.delete(oid);
    this.trees.set(oid, tree);
    if (this.trees.size > MOST_CACHED_TREES) this.trees.delete(this.trees.keys().next().value ?? oid);
    return tree;
  }

  private decoded(oid: Oid, data: Buffer): Commit {
    const commit = decodeCommit(data);
    if (this.commits.size >= MOST_CACHED_COMMITS) this.commits.clear();
    this.commits.set(oid, commit);
    return commit;
  }

  private async find(oid: Oid): Promise<GitObject | undefined> {
    return this.added.get(oid) ?? this.stored.readObject(oid);
  }

  private async require(oid: Oid, type: GitObject["type"]): Promise<Buffer> {
    const object =
      (await this.find(oid)) ?? (await this.stored.fetchObject?.(oid).then(() => this.find(oid)));
    if (object?.type === type) return object.data;
    throw new StorageError(`the git ${type} ${oid} is missing`, {
      hint: "run `git fsck` to find the damage",
    });
  }
}
