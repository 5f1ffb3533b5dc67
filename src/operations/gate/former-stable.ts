// Emptying, renaming or deleting a tag must not make the next deploy under its name a first one.

import { byText } from "../../base/text.js";
import { majorOf } from "../../core/version/version.js";
import { firstParents } from "../../git/model/history.js";
import { Ledger, ledgerEventsAt } from "../../store/ledger/ledger.js";
import type { Target } from "../../store/ledger/records.js";
import { TagBranch } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { type Arrival, isRename, movesOfRename } from "./arrivals.js";

/** A tag as it is just before a move. */
export interface Destination {
  tag: TagBranch;
  /** The move gives it its name, which the ledger has already. */
  isRename: boolean;
}

/** A tag that has had a name, with all its names, newest first. */
export interface Holder {
  tag: TagBranch;
  names: string[];
}

/** The tags that have had the destination's name, deleted ones included. */
export async function holdersOf(store: Store, onto: Destination): Promise<Holder[]> {
  const own = onto.tag;
  await deepenIfShallow(store.repo);
  const holders: Holder[] = [];
  for (const { id, name, formerNames = [] } of (await store.ledger.tags()).tags) {
    if (id === own.record.id)
      holders.push({ tag: own, names: [...(onto.isRename ? [] : [name]), ...formerNames] });
    else if (formerNames.includes(own.name))
      holders.push({ tag: await store.tag(name), names: [name, ...formerNames] });
  }
  for await (const tag of deletedTags(store))
    holders.push({ tag, names: [tag.name, ...(tag.record.formerNames ?? [])] });
  return holders.filter(({ names }) => names.includes(own.name));
}

/** The ledger's commit that deletes a tag keeps the tag's last commit as a second parent. */
async function* deletedTags({ draft, ledger }: Store): AsyncGenerator<TagBranch> {
  if ((await ledger.tags()).deletedIds.length === 0) return;
  for await (const step of firstParents(draft, ledger.branch.tip)) {
    for (const event of (step.parents.length > 1 && (await ledgerEventsAt(draft, step))) || []) {
      if (event.type !== "delete-tag") continue;
      const { tags } = await (await Ledger.at(draft, step.parents[0])).tags();
      const record = tags.find(({ id }) => id === event.tagId);
      if (record) yield TagBranch.at(draft, record, event.tip);
    }
  }
}

/** The version that callers last got under this name, if it is of the arrival's major. */
export async function formerStable(
  { ledger }: Store,
  name: string,
  holders: readonly Holder[],
  arrival: Arrival,
): Promise<Target | undefined> {
  const found = await Promise.all(holders.map((holder) => lastUnder(name, holder, arrival)));
  const [last] = found.filter((one) => one !== undefined).sort((a, b) => byText(b.at, a.at));
  if (!last || majorOf(last.stable.version) !== majorOf(arrival.target.version)) return undefined;
  // A deleted tag's moves are never replayed, so a pull may have given their version another id.
  return (await ledger.record(arrival.name))?.versions.find(
    ({ digest, version }) =>
      digest === last.stable.digest && majorOf(version) === majorOf(last.stable.version),
  );
}

async function lastUnder(
  name: string,
  { tag, names }: Holder,
  { promptId, target }: Arrival,
): Promise<{ stable: Target; at: string } | undefined> {
  let renames = 0;
  for await (const { event, step } of tag.history()) {
    const renamed = isRename({ event, step });
    if (names[renames] === name) {
      const moves = renamed ? await movesOfRename(tag, step.oid) : event.moves;
      const { to, from } = moves.find((move) => move.promptId === promptId) ?? {};
      const stable = [to?.stable, from?.stable].find((one) => one && one.id !== target.id);
      if (stable) return { stable, at: event.at };
    }
    if (renamed) renames++;
  }
  return undefined;
}
