import { NotFoundError, StorageError } from "../base/errors.js";
import { listOf, nearest } from "../base/text.js";
import { Draft } from "../git/model/draft.js";
import { forkOf } from "../git/model/history.js";
import { fileAt } from "../git/model/trees.js";
import type { Oid } from "../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "./ledger/branch.js";
import { Ledger } from "./ledger/ledger.js";
import type { Assignment, TagRecord } from "./ledger/records.js";
import { carriesId, TAG_PATHS, TagBranch } from "./ledger/tag-branch.js";
import { orphanedMoves } from "./orphaned-moves.js";
import type { Repo } from "./repo/repo.js";
import type { Conflict } from "./sync/conflict.js";
import { Outcome } from "./sync/outcome.js";
import { divergence, LEDGER_MARK, LOCAL, MARKS, readRefs, type Sides, trackingPrefix } from "./sync/refs.js";

/** A branch under `prompt-tags/`, which may belong to a tag that is gone or renamed, or to none. */
export interface TagRef {
  ref: string;
  name: string;
  tip: Oid;
  tagId: string | undefined;
}

interface TagAssignments {
  tag: string;
  assignments: ReadonlyMap<string, Assignment>;
}

/**
 * The ledger and the tags at one moment: what is published, with local work on top. Where the two have
 * diverged the local work is replayed in memory, so a read changes nothing and still sees both.
 */
export class Store {
  readonly draft: Draft;
  readonly outcome = new Outcome();
  /** The remote's ledger has lost commits, so it is not followed. */
  rewritten = false;
  private behind = false;
  private readonly branches = new Map<string, Promise<TagBranch>>();
  private assigned: Promise<TagAssignments[]> | undefined;
  private opened: Ledger | undefined;

  private constructor(
    readonly repo: Repo,
    readonly refs: ReadonlyMap<string, Oid>,
  ) {
    this.draft = new Draft(repo.git);
  }

  static async open(repo: Repo, refs?: ReadonlyMap<string, Oid>): Promise<Store> {
    const store = new Store(repo, refs ?? (await readRefs(repo)));
    await store.openLedger();
    return store;
  }

  get ledger(): Ledger {
    if (!this.opened) throw new TypeError("a store is made by Store.open");
    return this.opened;
  }

  get ledgerSides(): Sides {
    const { refs, tracking } = this;
    const published = tracking === undefined ? undefined : refs.get(tracking + LEDGER_BRANCH);
    return { local: refs.get(LOCAL + LEDGER_BRANCH), published, mark: refs.get(LEDGER_MARK) };
  }

  /** The prefix of the remote-tracking refs. */
  get tracking(): string | undefined {
    return this.repo.remote === undefined ? undefined : trackingPrefix(this.repo.remote);
  }

  /** For a process that keeps a store: this one while no ref has moved, else a new one. */
  async refreshed(): Promise<Store> {
    const refs = await readRefs(this.repo);
    const isSame =
      refs.size === this.refs.size && [...refs].every(([ref, oid]) => this.refs.get(ref) === oid);
    return isSame ? this : Store.open(this.repo, refs);
  }

  async tags(): Promise<TagBranch[]> {
    const branches: TagBranch[] = [];
    for (const record of (await this.ledger.tags()).tags) branches.push(await this.branchOf(record));
    return branches;
  }

  /** Every tag's assignments by prompt id. A damaged tag is named once, and spoils no other. */
  assignments(): Promise<TagAssignments[]> {
    this.assigned ??= this.readAssignments();
    return this.assigned;
  }

  async findTag(name: string): Promise<TagBranch | undefined> {
    const record = (await this.ledger.tags()).tags.find((tag) => tag.name === name);
    return record && this.branchOf(record);
  }

  async tag(name: string): Promise<TagBranch> {
    const tag = await this.findTag(name);
    if (tag) return tag;
    const { tags } = await this.ledger.tags();
    const names = tags.map((other) => other.name);
    const meant = tags.find(({ formerNames }) => formerNames?.includes(name))?.name ?? nearest(name, names);
    const known = names.length > 0 ? `the tags are ${listOf(names)}` : "`prompts tag create` makes one";
    throw new NotFoundError(`there is no tag ${name}`, {
      hint: meant ? `did you mean ${meant}? ${known}` : known,
    });
  }

  /** Settles every tag, and tells what local work does not fit on the published work. */
  async conflicts(): Promise<Conflict[]> {
    await this.tags();
    const conflicts = [...this.outcome.conflicts];
    for (const branch of await this.tagRefs(LOCAL)) conflicts.push(...(await orphanedMoves(this, branch)));
    return conflicts;
  }

  async tagSides(tag: TagRecord): Promise<Sides> {
    const mark = this.refs.get(MARKS + tag.id);
    const published = this.rewritten ? mark : await this.tipOf(tag, this.tracking);
    return {
      local: this.outcome.dropped.has(tag.id) ? undefined : await this.tipOf(tag, LOCAL),
      published,
      mark,
    };
  }

  /** The tag branches under `refs/heads/`, or under the remote's prefix. */
  async tagRefs(place: string | undefined): Promise<TagRef[]> {
    const found: TagRef[] = [];
    for (const [ref, tip] of this.refs) {
      if (place === undefined || !ref.startsWith(place + TAG_BRANCHES)) continue;
      const tagId = (await fileAt(this.draft, (await this.draft.commit(tip)).tree, TAG_PATHS.id))
        ?.toString()
        .trim();
      found.push({ ref, name: ref.slice((place + TAG_BRANCHES).length), tip, tagId });
    }
    return found;
  }

  private async openLedger(): Promise<void> {
    const sides = this.ledgerSides;
    const { local, published, mark } = sides;
    // With nothing published there is nothing to compare, and a long local history need not be walked.
    const { work, behind, rewritten } =
      published || mark ? await divergence(this.draft, sides) : { work: [], behind: false, rewritten: false };
    this.rewritten = rewritten;
    this.behind = behind && !rewritten;
    this.opened = await Ledger.at(this.draft, this.behind ? published : (local ?? mark));
    if (!this.behind || work.length === 0) return;

    const { LedgerReplay } = await import("./sync/replay-ledger.js");
    await new LedgerReplay(this.opened, this.outcome, (tag) => this.tipOf(tag, this.tracking)).run(work);
  }

  private async readAssignments(): Promise<TagAssignments[]> {
    const all: TagAssignments[] = [];
    for (const record of (await this.ledger.tags()).tags) {
      try {
        all.push({ tag: record.name, assignments: await (await this.branchOf(record)).assignments() });
      } catch (error) {
        if (!(error instanceof StorageError)) throw error;
        this.repo.warn(error.message, error.hint);
      }
    }
    return all;
  }

  private branchOf(record: TagRecord): Promise<TagBranch> {
    const branch = this.branches.get(record.id) ?? this.openTag(record);
    this.branches.set(record.id, branch);
    return branch;
  }

  private async openTag(record: TagRecord): Promise<TagBranch> {
    const sides = await this.tagSides(record);
    const { local, published } = sides;
    if (published === undefined && !this.behind) return TagBranch.at(this.draft, record, local);

    const { work, behind } = await divergence(this.draft, sides);
    if (!behind && !this.behind) return TagBranch.at(this.draft, record, local);
    const tag = await TagBranch.at(this.draft, record, published);
    if (work.length > 0) {
      const { TagReplay, tagSteps } = await import("./sync/replay-tag.js");
      await new TagReplay(tag, this.ledger, this.outcome).run(await tagSteps(tag, work));
    }

    // The published side may have tagged a prompt that this clone has since renamed or deleted.
    const { tip } = this.ledger.branch;
    if (tip && this.outcome.renamedOrDeleted.size > 0) {
      const stamp = await this.draft.commit(tip);
      await tag.tidy(
        this.outcome.renamedOrDeleted,
        this.ledger,
        new Date(stamp.author.seconds * 1000).toISOString(),
        stamp,
      );
    }
    return tag;
  }

  /** The furthest branch that carries the tag's id, under its name or one that it had before. */
  private async tipOf(tag: TagRecord, place: string | undefined): Promise<Oid | undefined> {
    const names = new Set([tag.name, ...(tag.formerNames ?? [])]);
    // A local rename that was withdrawn has left the branch under a name that the ledger never learned.
    if (place === LOCAL && this.outcome.conflicts.length > 0)
      for (const { name } of await this.tagRefs(LOCAL)) names.add(name);
    let furthest: Oid | undefined;
    for (const name of place === undefined ? [] : names) {
      const tip = this.refs.get(place + TAG_BRANCHES + name);
      if (!tip || !(await carriesId(this.draft, (await this.draft.commit(tip)).tree, tag))) continue;
      if (!furthest || (await forkOf(this.draft, furthest, tip)).ours.length === 0) furthest = tip;
    }
    return furthest;
  }
}
