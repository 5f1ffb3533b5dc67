// A write changes only the clone. Every face ends it here, by publishing it or by saying that it has not.

import { asPromptsError, ConflictError, NetworkError } from "../../base/errors.js";
import type { TagMove } from "../../core/version/placement.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transferFor } from "../../store/sync/fetch.js";
import type { PUBLISH_OPTIONS, Values } from "../options/table.js";
import type { Pushed } from "../sync/push.js";

export interface PublishOptions extends Values<typeof PUBLISH_OPTIONS> {
  dryRun?: boolean;
}

export interface Publishing<T> {
  result: T;
  /** Whether the remote has the write. Unset after a dry run, and where there is no remote. */
  published?: boolean;
  pushed?: Pushed;
}

/** Runs a write, and then publishes it or notes that it is not published. */
export async function withPublishing<T>(
  repo: Repo,
  { push, dryRun }: PublishOptions,
  write: () => Promise<T>,
): Promise<Publishing<T>> {
  // Without a remote this throws, while nothing has changed yet.
  if (push) transferFor(repo);
  const result = await write();
  if (dryRun || repo.remote === undefined) return { result };
  if (!push) return { result, published: !(await noteIfUnpublished(repo)) };
  const pushed = await publish(repo);
  return { result, published: pushed.published !== false, pushed };
}

/** The moves of a write, each with whether the remote has it. */
export function markPublished({ result, published }: Publishing<TagMove[]>): TagMove[] {
  return published === undefined ? result : result.map((move) => ({ ...move, published }));
}

/** Says so, and is true, where the clone has versions or tag moves that its remote lacks. */
export async function noteIfUnpublished(repo: Repo): Promise<boolean> {
  if (repo.remote === undefined || !(await hasUnpublished(await Store.open(repo)))) return false;
  repo.note(
    `not published yet: applications that read ${repo.remote} do not get this clone's changes`,
    "`prompts push` publishes them",
  );
  return true;
}

async function hasUnpublished(store: Store): Promise<boolean> {
  if (store.ledger.branch.tip !== store.ledgerSides.published) return true;
  for (const { branch, record } of await store.tags())
    if (branch.tip !== (await store.tagSides(record)).published) return true;
  return false;
}

async function publish(repo: Repo): Promise<Pushed> {
  try {
    return await (await import("../sync/push.js")).push(repo);
  } catch (thrown) {
    const cause = asPromptsError(thrown);
    // A conflict tells for itself which part of the work stayed behind.
    if (cause instanceof ConflictError) throw cause;
    // A rollback that was simply run again would go a second step back.
    const next = "do not repeat the change: `prompts push` publishes it";
    throw new NetworkError(`the change is made in this clone, but not published yet: ${cause.message}`, {
      hint: cause.hint ? `${cause.hint}\n${next}` : next,
      cause,
    });
  }
}
