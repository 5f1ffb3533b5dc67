import { lstatSync } from "node:fs";
import { join, posix } from "node:path";
import { ConflictError } from "../../base/errors.js";
import { descendsFrom } from "../../git/model/history.js";
import { FILE_MODE, hashObject } from "../../git/model/objects.js";
import { shortName } from "../../git/model/ref-names.js";
import { editTree, entryAt, filesUnder, type TreeEdit } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { isTrue } from "../../git/repo/config-file.js";
import { ifPresent } from "../../git/repo/files.js";
import type { Store } from "../store.js";
import { deepen } from "../sync/fetch.js";
import { LOCAL } from "../sync/refs.js";
import type { Transaction } from "../transaction.js";
import { fragmentsIn, type StoredFragments } from "./fragment-files.js";
import { withTrailers } from "./trailers.js";

/** A file for the commit on the user's branch. No `content` removes it. */
export interface FileChange {
  path: string;
  content: Buffer | undefined;
}

/** The user's side of the repo: the branch that is checked out, and its last commit. */
export class Checkout {
  private stagedByHook: readonly TreeEdit[] = [];

  private constructor(
    private readonly store: Store,
    /** `HEAD` itself when it is detached. */
    readonly ref: string,
    readonly commit: Oid | undefined,
    readonly tree: Oid | undefined,
  ) {}

  static async of(store: Store): Promise<Checkout> {
    const { git } = store.repo;
    const ref = (await git.readSymbolicRef("HEAD")) ?? "HEAD";
    const commit = await git.readRef(ref);
    return new Checkout(store, ref, commit, commit && (await store.draft.commit(commit)).tree);
  }

  get branch(): string | undefined {
    return this.ref === "HEAD" ? undefined : shortName(this.ref);
  }

  async blobAt(path: string): Promise<Oid | undefined> {
    return (await entryAt(this.store.draft, this.tree, path))?.oid;
  }

  /** The files below a folder whose name has this word in it. */
  async pathsWith(folder: string, word: string): Promise<string[]> {
    const files = await filesUnder(this.store.draft, this.tree, folder, word);
    return Array.from(files.keys(), (path) => posix.join(folder, path));
  }

  fragments(): Promise<StoredFragments> {
    return fragmentsIn(this.store.draft, this.tree, this.store.repo.config.dir);
  }

  /** Whether the last commit has the path just so. */
  async holds({ path, content }: FileChange): Promise<boolean> {
    return (
      (await this.blobAt(path)) ===
      (content && hashObject(this.store.draft.hash, { type: "blob", data: content }))
    );
  }

  /** Whether a save here makes versions. Off the release branch it only commits. */
  async releases(): Promise<boolean> {
    const { repo, draft, tracking } = this.store;
    const { releaseBranch } = repo.config;
    const { commit } = this;
    if (releaseBranch === undefined || this.branch === releaseBranch) return true;
    if (this.branch !== undefined || commit === undefined) return false;

    const isOnIt = async (): Promise<boolean> => {
      for (const place of [LOCAL, tracking]) {
        const tip = place && (await repo.git.readRef(place + releaseBranch));
        if (tip && (await descendsFrom(draft, tip, commit))) return true;
      }
      return false;
    };
    return (await isOnIt()) || ((await deepen(repo)) && isOnIt());
  }

  async refuseIfBusy(): Promise<void> {
    const operation = await this.store.repo.git.operationInProgress();
    if (operation === undefined || (operation === "merge" && (await this.hasConcludedMerge()))) return;
    throw new ConflictError(`a git ${operation} is in progress`, {
      hint: `finish it, or drop it with \`git ${operation} --abort\`; then try again`,
    });
  }

  /** True if there is a pre-commit hook, which may have rewritten the files. */
  async runPreCommit(tx: Transaction, files: readonly FileChange[]): Promise<boolean> {
    const tree = await editTree(this.store.draft, this.tree, await this.editsFor(files));
    const { author } = await tx.stamp();
    const staged = await tx.repo.git.preCommit(tree, { author, unwritten: tx.store.draft.added });
    this.stagedByHook = staged ?? [];
    return staged !== undefined;
  }

  /** Plans a commit of these files and of those that the hook staged, whatever else the user has staged. */
  async commitFiles(
    tx: Transaction,
    files: readonly FileChange[],
    { message, trailers, verify }: { message: string; trailers: readonly string[]; verify: boolean },
  ): Promise<Oid> {
    const { draft, repo } = this.store;
    const own = new Set(files.map(({ path }) => path));
    const edits = [
      ...this.stagedByHook.filter(({ path }) => !own.has(path)),
      ...(await this.editsFor(files)),
    ];
    const tree = await editTree(draft, this.tree, edits);
    const { author, committer } = await tx.stamp();
    const parents = this.commit ? [this.commit] : [];
    const oid = await repo.git.createCommit(
      { tree, parents, author, committer, message: withTrailers(message, trailers) },
      { verify, unwritten: draft.added },
    );

    for (const edit of edits) edit.mode = (await entryAt(draft, tree, edit.path))?.mode;
    tx.branch = { move: { ref: this.ref, from: this.commit, to: oid }, index: edits };
    tx.afterwards.push(() => repo.git.postCommit());
    return oid;
  }

  /** Git runs the post-merge hook after it has made the commit, and before it forgets the merge. */
  private async hasConcludedMerge(): Promise<boolean> {
    const { draft, repo } = this.store;
    const merged = await repo.git.readRef("MERGE_HEAD");
    return !!merged && !!this.commit && (await draft.commit(this.commit)).parents.includes(merged);
  }

  /** Where the disk cannot tell whether a file is executable, it stays as the last commit has it. */
  private async editsFor(files: readonly FileChange[]): Promise<TreeEdit[]> {
    const { draft, repo } = this.store;
    const hasModes = isTrue((await repo.git.config("core.fileMode")).at(-1) ?? "true");
    return files.map(({ path, content }) => {
      const stats = content && hasModes ? ifPresent(() => lstatSync(join(repo.root, path))) : undefined;
      const mode = stats?.isFile() ? (stats.mode & 0o100 ? "100755" : FILE_MODE) : undefined;
      return { path, oid: content && draft.addBlob(content), mode };
    });
  }
}
