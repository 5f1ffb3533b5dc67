import { forkOf, type Step } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { type Branch, LEDGER_BRANCH } from "../../store/ledger/branch.js";
import { Ledger, ledgerEventsAt } from "../../store/ledger/ledger.js";
import { LedgerWriter, type VersionEvent } from "../../store/ledger/ledger-writer.js";
import type { LedgerEvent, Move, NameEvent, VersionRecord } from "../../store/ledger/records.js";
import type { TagBranch } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import type { Conflict } from "../../store/sync/conflict.js";
import { Outcome } from "../../store/sync/outcome.js";
import { LedgerReplay } from "../../store/sync/replay-ledger.js";
import { replayPlainCommit } from "../../store/sync/replay-plain-commit.js";
import { TagReplay, type TagStep, tagSteps } from "../../store/sync/replay-tag.js";

/** Local work that was taken off a store's branches. */
export interface SetAside {
  events: LedgerEvent[];
  moves: (Move & { tag: string })[];
  /** One for each of those moves, and one for any other work that cannot do without what was taken. */
  conflicts: Conflict[];
  /** Puts it on top of the store again, and gives what no longer fits there. */
  putBack(): Promise<Conflict[]>;
}

export type Amendment = Partial<Pick<VersionRecord, "commit" | "unreviewed">>;
type Amendments = ReadonlyMap<string, Amendment>;

/** What an event is known by, however often it is read. */
export function keyOf(event: VersionEvent | NameEvent): string {
  if (event.type === "version") return event.version.id;
  return JSON.stringify([event.promptId, event.name, event.type === "move" && event.to, event.at]);
}

/**
 * Does the local work again without some events and all that builds on them, so that the rest can be
 * published alone. `amendments` change the records of events that stay. Both go by `keyOf`.
 */
export async function setAside(
  store: Store,
  keys: ReadonlySet<string>,
  amendments: Amendments = new Map(),
): Promise<SetAside> {
  const { ledger } = store;
  const outcome = new Outcome();
  const ledgerWork = await redoLedger(store, waitingOn(keys), amendments, outcome);

  const tagWork = new Map<TagBranch, TagStep[]>();
  const moves: SetAside["moves"] = [];
  for (const tag of ledgerWork.length > 0 ? await store.tags() : []) {
    const work = await tagSteps(tag, await rewind(tag.branch, (await store.tagSides(tag.record)).published));
    tag.forget();
    const stranded = await new TagReplay(tag, ledger, outcome).run(work);
    for (const move of stranded) moves.push({ ...move, tag: tag.name });
    tagWork.set(
      tag,
      work.flatMap((step) => partWith(stranded, step)),
    );
  }

  return {
    events: ledgerWork.flatMap(({ events }) => events),
    moves,
    conflicts: outcome.conflicts,
    async putBack() {
      const again = new Outcome();
      const replay = new LedgerReplay(ledger, again, async () => undefined);
      for (const { step, events } of ledgerWork) await replay.repeat(step, events);
      for (const [tag, work] of tagWork) await new TagReplay(tag, ledger, again).run(work);
      return again.conflicts;
    },
  };
}

/** Gives the events that it left out, by their commit. */
async function redoLedger(
  { draft, ledger, ledgerSides }: Store,
  waits: (event: LedgerEvent) => boolean,
  amendments: Amendments,
  outcome: Outcome,
): Promise<{ step: Step; events: LedgerEvent[] }[]> {
  const work = await rewind(ledger.branch, ledgerSides.published);
  ledger.forget();
  const writer = new LedgerWriter(ledger);
  const leftOut = [];
  for (const step of work) {
    const events = await ledgerEventsAt(draft, step);
    if (!events) {
      outcome.conflicts.push(...(await replayPlainCommit(ledger.branch, step, LEDGER_BRANCH)));
      ledger.forget();
      continue;
    }
    const local = await Ledger.at(draft, step.oid);
    const waiting: LedgerEvent[] = [];
    for (const event of events) {
      if (waits(event)) {
        waiting.push(event);
        if (event.type === "version") outcome.drop(event.version);
      } else if (event.type === "version") {
        const version = { ...event.version, ...amendments.get(event.version.id) };
        await writer.addVersion({ ...event, version }, await local.content(event.name, event.version));
      } else if ("promptId" in event) await writer.apply({ ...event, ...amendments.get(keyOf(event)) });
      else await writer.apply(event);
    }
    await writer.commit(step);
    if (waiting.length > 0) leftOut.push({ step, events: waiting });
  }
  return leftOut;
}

/** Asked of each event in order, it tells whether the event is one of these, or builds on one. */
function waitingOn(keys: ReadonlySet<string>): (event: LedgerEvent) => boolean {
  const versions = new Set<string>();
  /** By id: the prompts that have a version waiting, and those whose newest version waits. */
  const [edited, advanced] = [new Set<string>(), new Set<string>()];
  /** The prompts, by id, and the names, that cannot be used until a creation, rename or deletion goes out. */
  const [prompts, names] = [new Set<string>(), new Set<string>()];

  return (event) => {
    if (!("promptId" in event)) return false;
    const { promptId, name } = event;
    const touched = event.type === "move" ? [name, event.to] : [name];
    const isBlocked =
      keys.has(keyOf(event)) || prompts.has(promptId) || touched.some((one) => names.has(one));
    if (event.type === "version") {
      const { id, parent, line } = event.version;
      if (!(isBlocked || advanced.has(promptId) || versions.has(parent ?? ""))) return false;
      versions.add(id);
      edited.add(promptId);
      if (line === undefined) advanced.add(promptId);
      if (parent !== undefined) return true;
    } else if (!isBlocked && !(event.type === "delete" && edited.has(promptId))) return false;
    prompts.add(promptId);
    for (const one of touched) names.add(one);
    return true;
  };
}

/** What a commit has of these moves. Tidying is done again too, as it may follow a deletion that waits. */
function partWith(moves: ReadonlySet<Move>, { step, event }: TagStep): TagStep[] {
  if (!event) return [];
  const part = event.moves.filter((move) => event.action === "tidy" || moves.has(move));
  return part.length > 0 ? [{ step, event: { ...event, moves: part } }] : [];
}

/** Takes a branch back to what is published, and gives the commits that it had on top, oldest first. */
async function rewind(branch: Branch, published: Oid | undefined): Promise<Step[]> {
  const { ours } = await forkOf(branch.draft, branch.tip, published);
  await branch.rewind(published);
  return ours;
}
