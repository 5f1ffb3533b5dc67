import type { Draft } from "../../git/model/draft.js";
import { editTree, entryAt, type TreeEdit } from "../../git/model/trees.js";
import type { Commit, Oid } from "../../git/model/types.js";
import { addCommit } from "./signing.js";

export const LEDGER_BRANCH = "prompt-versions";
export const TAG_BRANCHES = "prompt-tags/";

/** Who makes a commit, and when. */
export type Stamp = Pick<Commit, "author" | "committer">;

/** One of our own branches as files that can be read, changed and committed, all within a draft. */
export class Branch {
  private readonly staged = new Map<string, Oid | undefined>();

  private constructor(
    readonly draft: Draft,
    public tip: Oid | undefined,
    public tree: Oid | undefined,
  ) {}

  static async at(draft: Draft, tip: Oid | undefined): Promise<Branch> {
    return new Branch(draft, tip, tip && (await draft.commit(tip)).tree);
  }

  async oidOf(path: string): Promise<Oid | undefined> {
    return this.staged.has(path) ? this.staged.get(path) : (await entryAt(this.draft, this.tree, path))?.oid;
  }

  async read(path: string): Promise<Buffer | undefined> {
    const oid = await this.oidOf(path);
    return oid === undefined ? undefined : this.draft.blob(oid);
  }

  write(path: string, content: Buffer | string): void {
    this.link(path, this.draft.addBlob(content));
  }

  /** No `oid` removes the file. */
  link(path: string, oid: Oid | undefined): void {
    this.staged.set(path, oid);
  }

  /** Goes back to an earlier commit, so that what followed can be done again. */
  async rewind(tip: Oid | undefined): Promise<void> {
    this.tip = tip;
    this.tree = tip && (await this.draft.commit(tip)).tree;
  }

  /** Commits in `kept` become further parents, so that their history stays reachable. */
  async commit(message: string, { author, committer }: Stamp, kept: readonly Oid[] = []): Promise<void> {
    const edits = Array.from(this.staged, ([path, oid]): TreeEdit => ({ path, oid }));
    this.tree = await editTree(this.draft, this.tree, edits);
    const parents = [...(this.tip ? [this.tip] : []), ...kept];
    this.tip = await addCommit(this.draft, { tree: this.tree, parents, author, committer, message });
    this.staged.clear();
  }
}
