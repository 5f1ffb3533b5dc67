import { firstLine } from "../../base/text.js";
import { forkOf } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../../store/ledger/branch.js";
import { eventsOf, ledgerEventsAt } from "../../store/ledger/ledger.js";
import { describeEvent } from "../../store/ledger/ledger-writer.js";
import type { LedgerEvent, Move } from "../../store/ledger/records.js";
import { carriesId, describeAssignment, type TagBranch, tagEventAt } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";

/** What some commits on the ledger and the tag branches did, oldest first. */
export interface Activity {
  events: LedgerEvent[];
  moves: (Move & { tag: string })[];
  /** Commits that were made with plain git. */
  plainCommits: { branch: string; message: string }[];
}

type Span = [tip: Oid | undefined, since: Oid | undefined];

export function unpublishedActivity(store: Store): Promise<Activity> {
  return activityIn(store, [store.ledger.branch.tip, store.ledgerSides.published], async (tag) => [
    tag.branch.tip,
    (await store.tagSides(tag.record)).published,
  ]);
}

export async function unpublishedEvents({ draft, ledger, ledgerSides }: Store): Promise<LedgerEvent[]> {
  return eventsOf(draft, (await forkOf(draft, ledger.branch.tip, ledgerSides.published)).ours);
}

/** What a fetch brought, from the stores before and after it. */
export function receivedActivity(before: Store, after: Store): Promise<Activity> {
  return activityIn(
    after,
    [after.ledgerSides.published, before.ledgerSides.published],
    async ({ record }) => [
      (await after.tagSides(record)).published,
      (await before.tagSides(record)).published,
    ],
  );
}

async function activityIn(
  store: Store,
  ledgerSpan: Span,
  spanOf: (tag: TagBranch) => Promise<Span>,
): Promise<Activity> {
  const { draft } = store;
  const activity: Activity = { events: [], moves: [], plainCommits: [] };
  for (const step of (await forkOf(draft, ...ledgerSpan)).ours) {
    const events = await ledgerEventsAt(draft, step);
    if (!events) activity.plainCommits.push({ branch: LEDGER_BRANCH, message: step.message });
    for (const event of events ?? []) activity.events.push(event);
  }
  for (const tag of await store.tags()) {
    for (const step of (await forkOf(draft, ...(await spanOf(tag)))).ours) {
      if (!(await carriesId(draft, step.tree, tag.record))) continue;
      const event = await tagEventAt(draft, step);
      if (!event) activity.plainCommits.push({ branch: TAG_BRANCHES + tag.name, message: step.message });
      else if (event.action !== "tidy")
        for (const move of event.moves) activity.moves.push({ ...move, tag: tag.name });
    }
  }
  return activity;
}

export function describeActivity({ events, moves, plainCommits }: Activity): string[] {
  return [
    ...events.map(describeEvent),
    ...moves.map(({ tag, name, to }) => `Move ${tag}: ${name} to ${describeAssignment(to)}`),
    ...plainCommits.map(({ branch, message }) => `By hand on ${branch}: ${firstLine(message)}`),
  ];
}
