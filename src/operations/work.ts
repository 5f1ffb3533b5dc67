import { forkOf } from "../git/history.js";
import type { Oid } from "../git/types.js";
import { Ledger } from "../store/ledger.js";
import { describeEvent } from "../store/ledger-writer.js";
import type { LedgerEvent, Move } from "../store/records.js";
import type { Store } from "../store/store.js";
import { carriesId, describeAssignment, type TagBranch, tagEventAt } from "../store/tag-branch.js";

/** What some commits on the ledger and the tag branches did, oldest first. */
export interface Work {
  events: LedgerEvent[];
  moves: (Move & { tag: string })[];
}

type Span = [tip: Oid | undefined, since: Oid | undefined];

export function unpublishedWork(store: Store): Promise<Work> {
  return workIn(store, [store.ledger.branch.tip, store.ledgerSides.published], async (tag) => [
    tag.branch.tip,
    (await store.tagSides(tag.record)).published,
  ]);
}

/** What a fetch brought, from the stores before and after it. */
export function receivedWork(before: Store, after: Store): Promise<Work> {
  return workIn(after, [after.ledgerSides.published, before.ledgerSides.published], async ({ record }) => [
    (await after.tagSides(record)).published,
    (await before.tagSides(record)).published,
  ]);
}

async function workIn(
  store: Store,
  ledgerSpan: Span,
  spanOf: (tag: TagBranch) => Promise<Span>,
): Promise<Work> {
  const { draft } = store;
  const work: Work = { events: [], moves: [] };
  for (const { oid } of (await forkOf(draft, ...ledgerSpan)).ours) {
    for (const event of await (await Ledger.at(draft, oid)).lastEvents()) work.events.push(event);
  }
  for (const tag of await store.tags()) {
    for (const step of (await forkOf(draft, ...(await spanOf(tag)))).ours) {
      const event = (await carriesId(draft, step.tree, tag.record))
        ? await tagEventAt(draft, step)
        : undefined;
      if (event && event.action !== "tidy")
        for (const move of event.moves) work.moves.push({ ...move, tag: tag.name });
    }
  }
  return work;
}

export function describeWork({ events, moves }: Work): string[] {
  return [
    ...events.map(describeEvent),
    ...moves.map(({ tag, name, to }) => `Move ${tag}: ${name} to ${describeAssignment(to)}`),
  ];
}
