import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { describeConflict } from "../../store/sync/conflict.js";

/** Opens the store for a command that only reads, and says where that is not simply "published plus local". */
export async function readStore(repo: Repo): Promise<Store> {
  const store = await Store.open(repo);
  warnIfOutOfSync(store);
  return store;
}

export function warnIfOutOfSync({ repo, rewritten, outcome }: Store): void {
  if (rewritten) {
    repo.warn(
      `the versions on ${repo.remote} were deleted or rewritten, so this shows the clone's own`,
      "`prompts pull --reset` follows the remote",
    );
  }
  for (const conflict of outcome.conflicts) {
    repo.warn(describeConflict(conflict), "the published side is shown; `prompts pull` settles it");
  }
}
