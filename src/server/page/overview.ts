import { StorageError } from "../../base/errors.js";
import { shortened } from "../../base/json.js";
import type { Git } from "../../git/model/types.js";
import { listPrompts } from "../../operations/read/list.js";
import { type Listed, promptOf } from "../../operations/read/resolve.js";
import type { Store } from "../../store/store.js";
import { placesOf } from "./detail.js";
import type { Summary } from "./shapes.js";

type Gist = Pick<Summary, "description" | "model">;

const LONGEST_DESCRIPTION = 200;

/** By digest, so that an overview reads only what was saved since the one before. */
const lastGists = new WeakMap<Git, Map<string, Gist>>();

/** Every saved prompt. It reads no working file, so the list can be shown before those are compared. */
export async function overviewOf(store: Store): Promise<Summary[]> {
  const known = lastGists.get(store.repo.git);
  const gists = new Map<string, Gist>();
  const summaries: Summary[] = [];
  for (const resolved of await listPrompts(store)) {
    const { digest, version, createdAt } = resolved.version;
    const gist = known?.get(digest) ?? (await gistOf(resolved));
    gists.set(digest, gist);
    const placed = await placesOf(store, resolved.record);
    summaries.push({ name: resolved.name, ...gist, version, savedAt: createdAt, placed });
  }
  lastGists.set(store.repo.git, gists);
  return summaries;
}

/** A damaged version stays in the list. Opening it tells what is wrong. */
async function gistOf(resolved: Listed): Promise<Gist> {
  try {
    const { name, description = name, model } = await promptOf(resolved);
    return { description: description && shortened(description, LONGEST_DESCRIPTION), model };
  } catch (error) {
    if (error instanceof StorageError) return {};
    throw error;
  }
}
