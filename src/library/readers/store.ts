import type { Selector } from "../../core/version/reference.js";
import type { Version } from "../../core/version/version.js";
import { describeAll, listPrompts, versionsOf } from "../../operations/read/list.js";
import { refuseIfWithheld, requirePrompt } from "../../operations/read/lookup.js";
import { describeWithPrompt, type Resolved, select, versionAt } from "../../operations/read/resolve.js";
import type { RepoOptions } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Sides, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";

const readFrom = new WeakMap<Sides, WeakRef<object>>();

export function sidesIn(store: Store, wanted: Wanted, previous?: Sides): Promise<Sides> {
  return oncePerSnapshot(store, previous, () => readSides(store, wanted));
}

/** A snapshot, such as a store, never changes, so what was read from the same one still holds. */
export async function oncePerSnapshot(
  snapshot: object,
  previous: Sides | undefined,
  read: () => Promise<Sides>,
): Promise<Sides> {
  if (previous && readFrom.get(previous)?.deref() === snapshot) return previous;
  const sides = await read();
  // The cache keeps the earlier object where the two are equal.
  const kept = previous && JSON.stringify(previous) === JSON.stringify(sides) ? previous : sides;
  readFrom.set(kept, new WeakRef(snapshot));
  return kept;
}

async function readSides(store: Store, { name, selector }: Wanted): Promise<Sides> {
  return sidesOf(await select(await requirePrompt(store, name), selector), selector);
}

/** The version that a selector gives, with its candidate if it is the stable side of a split tag. */
export async function sidesOf(resolved: Resolved, selector: Selector): Promise<Sides> {
  const { store, record } = resolved;
  const stable = await describeWithPrompt(resolved);
  const tag = selector.kind === "tag" ? await store.tag(selector.tag) : undefined;
  const target = (await tag?.assignments())?.get(record.id)?.candidate;
  if (!tag || !target) return { stable };
  refuseIfWithheld(resolved, tag.name, target);
  const saved = await describeWithPrompt({ ...resolved, version: versionAt(tag, record, target) });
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
    face: "library",
    onRemark: ({ message, hint }) => warn({ kind: "remark", message, hint }),
    transfer: { background: true },
  };
}
