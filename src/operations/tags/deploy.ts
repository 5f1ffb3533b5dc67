// What every tag move goes through: fetch, plan on what is published, compare with what was expected, and move.

import { ConflictError, NotFoundError, PromptsError } from "../../base/errors.js";
import type { ExpectedMove, TagMove } from "../../core/version/placement.js";
import type { Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { SyncConflictError } from "../../store/sync/conflict.js";
import { deepenIfShallow, fetchOnce } from "../../store/sync/fetch.js";
import { readPolicy } from "../../store/sync/policy.js";
import { readRefs } from "../../store/sync/refs.js";
import {
  openWithHistory,
  Transaction,
  transact,
  transactOn,
  type WriteOptions,
} from "../../store/transaction.js";
import { warnIfOutOfSync } from "../read/open-store.js";
import { describeGivenWay, mayGiveWay } from "../sync/give-way.js";
import { areAsConfirmed, checkIfMoves, endAlike, MovesChangedError } from "./expected-moves.js";
import { explainMoves, outlineMoves } from "./explain.js";
import { type MoveTagOptions, moveTag, type TagPlan } from "./move-tag.js";

export interface MoveOptions extends WriteOptions, MoveTagOptions {
  /** The moves that a dry run gave. If they would now differ, nothing moves. */
  ifMoves?: readonly ExpectedMove[];
  /** The name that the user picked after an `AmbiguousError`. */
  picked?: string;
}

/** It may run more than once, and on the clone as it was before the fetch. */
type Planner = (tx: Transaction) => Promise<TagPlan>;

/** Kept by repo, as a command that had to ask which prompt is meant runs again after its fetch. */
const refsBeforeFetch = new WeakMap<Repo, ReadonlyMap<string, Oid>>();

const CONFIRM_ANEW = "look at the move as it is now, and confirm that";

/** Brings in what teammates have published. A failure is only a warning, so a rollback works in an outage. */
export async function fetchFirst(repo: Repo): Promise<void> {
  if (repo.remote === undefined) return;
  const refs = await readRefs(repo);
  if (await fetchOnce(repo)) refsBeforeFetch.set(repo, refs);
}

/** For a write that may move tags as one of its steps. Without any, it stays off the network. */
export async function transactTagging<T>(
  repo: Repo,
  options: WriteOptions & { tags?: readonly string[] },
  plan: (tx: Transaction) => Promise<T>,
): Promise<T> {
  if (options.tags?.length) await fetchFirst(repo);
  return transact(repo, options, plan);
}

export async function deploy(
  repo: Repo,
  options: MoveOptions & { needsHistory?: boolean },
  planner: Planner,
): Promise<TagMove[]> {
  const { ifMoves, dryRun } = options;
  checkIfMoves(ifMoves);
  await fetchFirst(repo);
  if (options.needsHistory) await deepenIfShallow(repo);

  return transactOn(repo, options, openWithHistory, async (tx) => {
    await clearTheWay(tx);
    const plan = ifMoves ? await planAsConfirmed(tx, planner, ifMoves) : await planner(tx);
    if (!ifMoves && !dryRun) await refuseIfFetchChangedIt(tx, planner, plan);
    return moveTag(tx, plan, options);
  });
}

async function clearTheWay(tx: Transaction): Promise<void> {
  const { store, repo } = tx;
  const conflicts = await store.conflicts();
  if (conflicts.length === 0) return warnIfOutOfSync(store);
  if (!mayGiveWay(conflicts, await readPolicy(repo))) throw new SyncConflictError(conflicts);
  (await import("../sync/pull.js")).backUp(tx, store.refs);
  const { message, hint } = describeGivenWay(conflicts, tx.options.dryRun ? "would be" : "is");
  tx.afterwards.push(() => repo.warn(message, hint));
}

async function planAsConfirmed(
  tx: Transaction,
  planner: Planner,
  confirmed: readonly ExpectedMove[],
): Promise<TagPlan> {
  const plan = await planner(tx).catch((cause) => {
    if (!(cause instanceof NotFoundError)) throw cause;
    throw new ConflictError(`nothing has moved, as what was confirmed cannot be done: ${cause.message}`, {
      hint: CONFIRM_ANEW,
      cause,
    });
  });
  if (areAsConfirmed(confirmed, outlineMoves(plan))) return plan;
  throw new MovesChangedError(
    "nothing has moved, as this is not what was confirmed:",
    await explainMoves(tx.store, plan),
    CONFIRM_ANEW,
  );
}

export async function refuseIfFetchChangedIt(
  { store, repo }: Transaction,
  planner: Planner,
  plan: TagPlan,
): Promise<void> {
  const before = await planBeforeFetch(store, planner);
  if (!before || endAlike(outlineMoves(before), outlineMoves(plan))) return;
  throw new MovesChangedError(
    `nothing has moved, as news from ${repo.remote} changes where this move would end:`,
    await explainMoves(store, plan),
    "if that is what you want, repeat the move",
  );
}

/** None where the fetch brought nothing, or where the clone knew no such move and so suggested no end to it. */
async function planBeforeFetch(store: Store, planner: Planner): Promise<TagPlan | undefined> {
  const before = await storeBeforeFetch(store);
  try {
    return before && (await planner(new Transaction(before, { dryRun: true })));
  } catch (error) {
    if (error instanceof PromptsError) return undefined;
    throw error;
  }
}

/** None where the fetch brought nothing, or where what the clone had before cannot be read. */
export async function storeBeforeFetch({ repo, refs }: Store): Promise<Store | undefined> {
  const old = refsBeforeFetch.get(repo);
  if (!old || (old.size === refs.size && [...old].every(([ref, oid]) => refs.get(ref) === oid)))
    return undefined;
  return Store.open(repo, old).catch((error) => {
    if (error instanceof PromptsError) return undefined;
    throw error;
  });
}
