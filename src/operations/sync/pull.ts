import { ConflictError } from "../../base/errors.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH } from "../../store/ledger/branch.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import type { Conflict } from "../../store/sync/conflict.js";
import { fetchStore } from "../../store/sync/fetch.js";
import { LOCAL, MARKS, readRefs } from "../../store/sync/refs.js";
import { openWithHistory, type Transaction, transact, transactOn } from "../../store/transaction.js";
import { describeActivity, receivedActivity } from "./activity.js";

export interface Pulled {
  /** What came from the remote, in words. */
  received: string[];
  /** The local work that gave way to published work. */
  withdrawn: Conflict[];
  /** Under this prefix are the branches as they were, where work was withdrawn. */
  backup: string | null;
}

/** Fetches, and puts local work on top. With `reset` it drops the local side instead, and follows a rewrite. */
export async function pull(repo: Repo, { reset = false } = {}): Promise<Pulled> {
  const before = await fetchNotingPublished(repo);
  const resetBackup = reset ? await dropLocalSide(repo) : null;
  return transactOn(repo, {}, openWithHistory, async (tx) => {
    refuseIfRewritten(tx.store);
    const withdrawn = await tx.store.conflicts();
    const backup = withdrawn.length > 0 ? backUp(tx, tx.store.refs) : resetBackup;
    return { received: describeActivity(await receivedActivity(before, tx.store)), withdrawn, backup };
  });
}

/** Notes what the remote had before fetching what it has, so that a rewrite shows. Returns the store from before. */
export async function fetchNotingPublished(repo: Repo): Promise<Store> {
  const before = await Store.open(repo);
  const { published, mark } = before.ledgerSides;
  if (published && !mark && (await before.conflicts()).length === 0) await updateLocalBranches(repo);
  await fetchStore(repo);
  return before;
}

export function refuseIfRewritten({ rewritten, ledgerSides, repo }: Store): void {
  if (!rewritten) return;
  const isDeleted = ledgerSides.published === undefined;
  const putBack = isDeleted
    ? `; if it was a mistake, \`git push ${repo.remote} ${LEDGER_BRANCH}\` puts it back`
    : "";
  throw new ConflictError(`${LEDGER_BRANCH} was ${isDeleted ? "deleted" : "rewritten"} on ${repo.remote}`, {
    hint: `\`prompts pull --reset\` follows the remote, and drops this clone's versions and tag moves${putBack}`,
  });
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

function backUp(tx: Transaction, refs: ReadonlyMap<string, Oid>): string | null {
  const prefix = `refs/prompts/backup/${new Date().toISOString().replace(/\D/g, "")}/`;
  const local = [...refs].filter(([ref]) => ref.startsWith(LOCAL));
  for (const [ref, to] of local) tx.extraMoves.push({ ref: prefix + ref.slice(LOCAL.length), to });
  return local.length > 0 ? prefix : null;
}
