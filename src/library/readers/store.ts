import type { Version } from "../../core/version/version.js";
import { describeAll, listPrompts, versionsOf } from "../../operations/read/list.js";
import { requirePrompt } from "../../operations/read/lookup.js";
import { describeWithPrompt, select, versionAt } from "../../operations/read/resolve.js";
import type { RepoOptions } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Sides, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";

const readFrom = new WeakMap<Sides, WeakRef<Store>>();

/** A store is a snapshot, so what was read from the same one still holds. */
export async function sidesIn(store: Store, wanted: Wanted, previous?: Sides): Promise<Sides> {
  if (previous && readFrom.get(previous)?.deref() === store) return previous;
  const sides = await readSides(store, wanted);
  // The cache keeps the earlier object where the two are equal.
  const kept = previous && JSON.stringify(previous) === JSON.stringify(sides) ? previous : sides;
  readFrom.set(kept, new WeakRef(store));
  return kept;
}

async function readSides(store: Store, { name, selector }: Wanted): Promise<Sides> {
  const found = await requirePrompt(store, name);
  const stable = await describeWithPrompt(await select(found, selector));
  const tag = selector.kind === "tag" ? await found.store.tag(selector.tag) : undefined;
  const target = (await tag?.assignments())?.get(found.record.id)?.candidate;
  if (!tag || !target) return { stable };
  const saved = await describeWithPrompt({ ...found, version: versionAt(tag, found.record, target) });
  return { stable, candidate: { saved, weight: target.weight } };
}

export async function listIn(store: Store): Promise<Version[]> {
  return describeAll(await listPrompts(store));
}

export async function versionsIn(store: Store, name: string): Promise<Version[]> {
  return describeAll(await versionsOf(store, name));
}

/** The library never prints and never asks: remarks go to the callback, and git gets no terminal. */
export function quietly({ warn }: Settings): RepoOptions {
  return {
    onRemark: ({ message, hint }) => warn({ kind: "remark", message, hint }),
    transfer: { background: true },
  };
}
