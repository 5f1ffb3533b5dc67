import { type Listed, tagsOf } from "../../operations/read/resolve.js";
import { placementOf } from "../../store/ledger/tag-branch.js";
import { Store } from "../../store/store.js";
import type { Placed } from "./shapes.js";

const publishedSides = new WeakMap<Store, Promise<Store>>();

export async function placesOf(store: Store, record: Listed["record"]): Promise<Placed[]> {
  return (await tagsOf(store, record)).map((assignment) => ({
    tag: assignment.tag,
    ...placementOf(assignment),
  }));
}

/** What applications get: the remote's tags as last fetched, or where there is no remote, the repo's own. */
export async function livePlacesOf(store: Store, record: Listed["record"]): Promise<Placed[]> {
  const { repo, refs, tracking } = store;
  if (tracking === undefined) return placesOf(store, record);
  const published =
    publishedSides.get(store) ??
    Store.open(repo, new Map([...refs].filter(([ref]) => ref.startsWith(tracking))));
  publishedSides.set(store, published);
  return placesOf(await published, record);
}
