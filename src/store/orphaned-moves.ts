import { descendsFrom, forkOf } from "../git/model/history.js";
import { tagEventAt } from "./ledger/tag-branch.js";
import type { Store, TagRef } from "./store.js";
import { type Conflict, moveConflict } from "./sync/conflict.js";
import { MARKS } from "./sync/refs.js";

/** The local moves of a tag that the published side has deleted, or whose name it has given to another. */
export async function orphanedMoves(store: Store, { name, tip, tagId = "" }: TagRef): Promise<Conflict[]> {
  const { draft, ledger, outcome } = store;
  const mark = store.refs.get(MARKS + tagId);
  const isDeleted = (await ledger.tags()).deletedIds.includes(tagId);
  if (!(isDeleted || outcome.dropped.has(tagId)) || tip === mark) return [];
  if (await descendsFrom(draft, ledger.branch.tip ?? tip, tip)) return [];

  const theirs = isDeleted ? "it was deleted" : "another tag has that name";
  const conflicts: Conflict[] = [];
  for (const step of (await forkOf(draft, tip, mark)).ours) {
    // The deletion keeps what was published of the tag reachable from the ledger.
    if (await descendsFrom(draft, ledger.branch.tip ?? tip, step.oid)) continue;
    const event = await tagEventAt(draft, step);
    for (const move of event?.action === "tidy" ? [] : (event?.moves ?? []))
      conflicts.push(moveConflict(name, move, theirs));
  }
  return conflicts.length > 0
    ? conflicts
    : [{ subject: `the tag ${name}`, ours: "it was moved", theirs, redo: [] }];
}
