import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { describeConflict } from "../../store/sync/conflict.js";

/** Opens the store for a command that only reads, and says where that is not simply "published plus local". */
export async function readStore(repo: Repo): Promise<Store> {
  const store = await Store.open(repo);
  warnIfOutOfSync(store);
  return store;
}

export function warnIfOutOfSync(store: Store): void {
  warnIfRewritten(store);
  for (const conflict of store.outcome.conflicts) {
    store.repo.warn(describeConflict(conflict), "the published side is shown; `prompts pull` settles it");
  }
}

export function warnIfRewritten({ repo, rewritten }: Store): void {
  if (!rewritten) return;
  repo.warn(
    `the versions on ${repo.remote} were deleted or rewritten, so this shows the clone's own`,
    "`prompts pull --reset` follows the remote",
  );
}
