import type { Oid } from "../../git/model/types.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { type Conflict, moveConflict } from "../../store/sync/conflict.js";
import { fetchStore } from "../../store/sync/fetch.js";
import { fetchPolicy } from "../../store/sync/policy.js";
import { LOCAL, MARKS, readRefs } from "../../store/sync/refs.js";
import { openWithHistory, type Transaction, transact, transactOn } from "../../store/transaction.js";
import { pullResults } from "../results/share.js";
import { describeActivity, receivedActivity, unpublishedActivity } from "./activity.js";
import { applyReview, asWithdrawn } from "./review.js";
import { noteAccepted, refuseIfUnsound } from "./soundness.js";

export interface PullOptions {
  /** Drop the whole local side, and follow the remote even where it was rewritten or damaged. */
  reset?: boolean;
  /** Drop what review holds back. */
  withdraw?: boolean;
}

export interface Pulled {
  /** What came from the remote, in words. */
  received: string[];
  /** The local work that gave way to published work. */
  withdrawn: Conflict[];
  /** The local work that was dropped on request: what review held back, or after a reset, the tag moves. */
  discarded: Conflict[];
  /** Under this prefix are the branches as they were, where work was withdrawn. */
  backup: string | null;
  /** The local work that is left, in words. */
  unpushed: string[];
}

/** Fetches, and puts local work on top. */
export async function pull(
  repo: Repo,
  { reset = false, withdraw = false }: PullOptions = {},
): Promise<Pulled> {
  const before = await fetchNotingPublished(repo);
  const policy = withdraw ? await fetchPolicy(repo) : undefined;
  const lostToReset = reset ? ((await unlessDamaged(() => localMoves(before))) ?? []) : [];
  const resetBackup = reset ? await dropLocalSide(repo) : null;
  const runs = await pullResults(repo);
  return transactOn(repo, {}, openWithHistory, async (tx) => {
    const { store } = tx;
    if (reset) noteAccepted(repo, store.ledgerSides.published);
    else await refuseIfUnsound(store, before);
    const received = [...describeActivity(await receivedActivity(before, store)), ...runs];
    const withdrawn = await store.conflicts();
    const held = policy?.review ? asWithdrawn(repo, await applyReview(tx, policy)) : [];
    const backup = withdrawn.length + held.length > 0 ? backUp(tx, store.refs) : resetBackup;
    const unpushed = describeActivity(await unpublishedActivity(store));
    return { received, withdrawn, discarded: [...lostToReset, ...held], backup, unpushed };
  });
}

/** Also those that a plain `git fetch` has already put in conflict. */
async function localMoves(store: Store): Promise<Conflict[]> {
  const { moves } = await unpublishedActivity(store);
  return [
    ...(await store.conflicts()),
    ...moves.map((move) => moveConflict(move.tag, move, "it was never pushed")),
  ];
}

/** Notes what the remote had before fetching what it has, so that a rewrite shows. Returns the store from before. */
export async function fetchNotingPublished(repo: Repo): Promise<Store> {
  const before = await Store.open(repo);
  const { published, mark } = before.ledgerSides;
  if (published && !mark && (await before.conflicts()).length === 0) await updateLocalBranches(repo);
  await fetchStore(repo);
  return before;
}

/** Brings this clone's own branches, and its note of what is published, up to date. */
export function updateLocalBranches(repo: Repo): Promise<void> {
  return transact(repo, {}, async () => undefined);
}

function dropLocalSide(repo: Repo): Promise<string | null> {
  const openEmpty = (): Promise<Store> => Store.open(repo, new Map());
  return transactOn(repo, {}, openEmpty, async (tx) => {
    const refs = await readRefs(repo);
    const backup = backUp(tx, refs);
    for (const [ref, from] of refs)
      if (ref.startsWith(LOCAL) || ref.startsWith(MARKS)) tx.extraMoves.push({ ref, from });
    return backup;
  });
}

/** Keeps the clone's branches as they are under a new prefix, which it gives. */
export function backUp(tx: Transaction, refs: ReadonlyMap<string, Oid>): string | null {
  const prefix = `refs/prompts/backup/${new Date().toISOString().replace(/\D/g, "")}/`;
  const local = [...refs].filter(([ref]) => ref.startsWith(LOCAL));
  for (const [ref, to] of local) tx.extraMoves.push({ ref: prefix + ref.slice(LOCAL.length), to });
  return local.length > 0 ? prefix : null;
}
