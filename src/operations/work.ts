import { forkOf } from "../git/history.js";
import type { Oid } from "../git/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../store/branch.js";
import { ledgerEventsAt } from "../store/ledger.js";
import { describeEvent } from "../store/ledger-writer.js";
import type { LedgerEvent, Move } from "../store/records.js";
import type { Store } from "../store/store.js";
import { carriesId, describeAssignment, type TagBranch, tagEventAt } from "../store/tag-branch.js";
import { firstLine } from "../wording.js";

/** What some commits on the ledger and the tag branches did, oldest first. */
export interface Work {
  events: LedgerEvent[];
  moves: (Move & { tag: string })[];
  /** Commits that were made with plain git. */
  byHand: { branch: string; message: string }[];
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
  const work: Work = { events: [], moves: [], byHand: [] };
  for (const step of (await forkOf(draft, ...ledgerSpan)).ours) {
    const events = await ledgerEventsAt(draft, step);
    if (!events) work.byHand.push({ branch: LEDGER_BRANCH, message: step.message });
    for (const event of events ?? []) work.events.push(event);
  }
  for (const tag of await store.tags()) {
    for (const step of (await forkOf(draft, ...(await spanOf(tag)))).ours) {
      if (!(await carriesId(draft, step.tree, tag.record))) continue;
      const event = await tagEventAt(draft, step);
      if (!event) work.byHand.push({ branch: TAG_BRANCHES + tag.name, message: step.message });
      else if (event.action !== "tidy")
        for (const move of event.moves) work.moves.push({ ...move, tag: tag.name });
    }
  }
  return work;
}

export function describeWork({ events, moves, byHand }: Work): string[] {
  return [
    ...events.map(describeEvent),
    ...moves.map(({ tag, name, to }) => `Move ${tag}: ${name} to ${describeAssignment(to)}`),
    ...byHand.map(({ branch, message }) => `By hand on ${branch}: ${firstLine(message)}`),
  ];
}
