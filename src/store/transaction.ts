import { asPromptsError, InvalidError } from "../base/errors.js";
import { identity, signature } from "../git/model/identity.js";
import { type IndexEdit, LostRaceError, type Person, type RefMove } from "../git/model/types.js";
import type { Stamp } from "./ledger/branch.js";
import { LedgerWriter } from "./ledger/ledger-writer.js";
import { withSigning } from "./ledger/signing.js";
import { localBranchMoves } from "./local-branches.js";
import { carryOut, finishAbandoned, refuseCheckedOut } from "./repo/intent.js";
import { statePath } from "./repo/local-files.js";
import { withLock } from "./repo/lock.js";
import type { Repo } from "./repo/repo.js";
import { hiddenByFilters } from "./repo/storable.js";
import { Store } from "./store.js";
import { SyncConflictError } from "./sync/conflict.js";
import { deepen } from "./sync/fetch.js";

/** How often to plan anew because plain git moved a ref under us. */
const MOST_RETRIES = 10;

/** A dry run needs no git identity. */
const NOBODY: Person = { name: "unknown", email: "" };

export interface WriteOptions {
  /** Who to record as the author, where it is not git's own user. */
  author?: Person;
  /** Plan everything, and change nothing. */
  dryRun?: boolean;
}

/** One write, planned in full in memory, which then happens whole or not at all. */
export class Transaction {
  readonly writer: LedgerWriter;
  /** The commit on the user's branch, if the write has one. */
  branch: { move: RefMove; index: IndexEdit[] } | undefined;
  /** Further refs to move, such as backups. */
  readonly extraMoves: RefMove[] = [];
  /** Run once the write has happened, and, in reverse, once it is clear that it will not. */
  readonly afterwards: (() => void | Promise<void>)[] = [];
  readonly undo: (() => void)[] = [];
  private stamped: Promise<Stamp & { at: string }> | undefined;

  constructor(
    readonly store: Store,
    readonly options: WriteOptions,
  ) {
    this.writer = new LedgerWriter(store.ledger);
  }

  get repo(): Repo {
    return this.store.repo;
  }

  /** A remark that is true only if the write happens. */
  note(message: string, hint?: string): void {
    this.afterwards.push(() => this.repo.note(message, hint));
  }

  /** Who writes, and when. Asked for late, so that a command with nothing to do needs no git identity. */
  stamp(): Promise<Stamp & { at: string }> {
    this.stamped ??= this.makeStamp();
    return this.stamped;
  }

  /** Ends a ledger commit. Tags can point to its versions from here on. */
  async commitLedger(): Promise<void> {
    await this.writer.commit(await this.stamp());
  }

  /** Writes the objects planned so far, for code that reads the repo and not this draft. */
  async flush(): Promise<void> {
    const { added } = this.store.draft;
    if (added.size > 0) await this.repo.git.writeObjects(added);
    added.clear();
  }

  private async makeStamp(): Promise<Stamp & { at: string }> {
    const { git } = this.repo;
    const now = new Date();
    const given =
      this.options.author ??
      (this.options.dryRun ? await identity(git, "author").catch(() => NOBODY) : undefined);
    const author = given ? signature(given, now) : await identity(git, "author");
    const committer = await identity(git, "committer").catch(() => author);
    // Git keeps whole seconds, which cannot order two quick moves; but a date given to git is the date.
    const at = process.env.GIT_AUTHOR_DATE ? new Date(author.seconds * 1000) : now;
    return { author, committer, at: at.toISOString() };
  }
}

/** Opens the store, with the history that it takes to tell a true conflict from two runs that overlapped. */
export async function openWithHistory(repo: Repo): Promise<Store> {
  const store = await Store.open(repo);
  const needsHistory = store.outcome.conflicts.some(({ edits }) => edits);
  return needsHistory && (await deepen(repo)) ? Store.open(repo) : store;
}

/** Runs a write. It is refused while local work conflicts with published work, as it would withdraw that work. */
export function transact<T>(
  repo: Repo,
  options: WriteOptions,
  plan: (tx: Transaction) => Promise<T>,
): Promise<T> {
  return transactOn(repo, options, openWithHistory, async (tx) => {
    const conflicts = await tx.store.conflicts();
    if (conflicts.length > 0) throw new SyncConflictError(conflicts);
    return plan(tx);
  });
}

/** Runs a write on the store that `open` gives, conflicts and all. `plan` runs again after a lost race. */
export async function transactOn<T>(
  repo: Repo,
  options: WriteOptions,
  open: (repo: Repo) => Promise<Store>,
  plan: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const { git } = repo;
  const attempt = async (retries = 0): Promise<{ tx: Transaction; result: T }> => {
    const tx = new Transaction(await open(repo), options);
    try {
      const result = await plan(tx);
      if (!options.dryRun) await finish(tx);
      return { tx, result };
    } catch (error) {
      undo(tx);
      if (!(error instanceof LostRaceError) || retries === MOST_RETRIES) throw error;
      // With the index held no new `git commit` can start, so a busy committer cannot win every time.
      return retries === 0 && tx.branch ? git.holdIndex(() => attempt(1)) : attempt(retries + 1);
    }
  };
  const conclude = async ({ tx, result }: { tx: Transaction; result: T }): Promise<T> => {
    for (const note of tx.store.outcome.notes) repo.note(note);
    for (const step of tx.afterwards) await step();
    return result;
  };
  if (options.dryRun) return conclude(await attempt());
  const write = (): ReturnType<typeof attempt> => finishAbandoned(git).then(() => withSigning(git, attempt));
  return git.asWriter(async () => conclude(await withLock(statePath(git), write)));
}

/** A step that fails, as on a full disk, must neither stop the others nor hide why the write failed. */
function undo(tx: Transaction): void {
  for (const step of tx.undo.toReversed()) {
    try {
      step();
    } catch (error) {
      tx.repo.warn(`could not put a file back as it was: ${asPromptsError(error).message}`);
    }
  }
}

async function finish(tx: Transaction): Promise<void> {
  const { git } = tx.repo;
  const moves = [...tx.extraMoves, ...(await localBranchMoves(tx.store))];
  if (moves.length === 0 && !tx.branch) return;
  await refuseCheckedOut(git, moves);
  if (tx.branch) {
    // Text that came from an edit, an import or an old version has not passed through git's filters.
    const hidden = await hiddenByFilters(
      tx.repo,
      tx.branch.index.flatMap(({ path, oid }) => (oid ? path : [])),
    );
    if (hidden.length > 0) throw new InvalidError(hidden);
  }
  await tx.flush();
  await carryOut(git, { reason: "prompts", branch: tx.branch?.move, moves }, tx.branch?.index);
  await git
    .compact()
    .catch((error) => tx.repo.warn(`could not pack the repo: ${asPromptsError(error).message}`));
}
