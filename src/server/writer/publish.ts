import { asPromptsError, ConflictError, NetworkError } from "../../base/errors.js";
import { pushBranch } from "../../operations/checkout/level.js";
import { describeActivity, unpublishedActivity } from "../../operations/sync/activity.js";
import { PartlyPushedError } from "../../operations/sync/partly-pushed.js";
import { push } from "../../operations/sync/push.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";

export interface Manner {
  /** The branch that is checked out goes first. */
  withBranch: boolean;
  /** That branch cannot go out, so neither may the versions that were made on it. */
  onlyMerged?: boolean;
}

/** Throws unless applications can now read all that the clone has. */
export async function publish(repo: Repo, { withBranch, onlyMerged }: Manner): Promise<void> {
  if (withBranch) await pushBranch(repo);
  if ((await push(repo, { onlyMerged })).published !== false) return;
  throw new ConflictError(`${repo.remote} pushes to another URL than applications read`, {
    hint: `see \`git remote get-url --push ${repo.remote}\` in the server's clone`,
  });
}

/**
 * Makes a write and publishes it. Earlier work that stays behind is no failure of this write: a client that
 * took it for one would repeat a rollback, and go a second step back.
 */
export async function writeAndPublish<T>(
  repo: Repo,
  manner: Manner,
  write: () => Promise<T>,
): Promise<{ result: T; leftBehind?: Remark }> {
  const earlier = await unpublishedWork(repo);
  const result = await write();
  const own = (await unpublishedWork(repo)).filter((line) => !earlier.includes(line));
  try {
    await publish(repo, manner);
  } catch (error) {
    if (!(error instanceof PartlyPushedError)) throw notPublished(error);
    if (!wentOut(own, error)) throw error;
    // Where the branch is stuck, no review is the cause.
    const why =
      manner.onlyMerged && error.dropped.length === 0
        ? describeActivity(error.heldBack).join("; ")
        : error.message;
    const message = `earlier work in the server's clone is still not published: ${why}`;
    return {
      result,
      leftBehind: { level: "warning", message, hint: manner.onlyMerged ? undefined : error.hint },
    };
  }
  return { result };
}

/** A write that did nothing may have asked again for what is held back. */
function wentOut(own: readonly string[], { result, heldBack, dropped }: PartlyPushedError): boolean {
  if (result.published === false) return false;
  if (own.length === 0) return heldBack.moves.length === 0 && dropped.length === 0;
  return own.every((line) => result.pushed.includes(line));
}

async function unpublishedWork(repo: Repo): Promise<string[]> {
  return describeActivity(await unpublishedActivity(await Store.open(repo)));
}

function notPublished(thrown: unknown): Error {
  const cause = asPromptsError(thrown);
  const message = `the write is saved in the server's clone, but not published: ${cause.message}`;
  if (cause instanceof ConflictError) return new ConflictError(message, { hint: cause.hint, cause });
  return new NetworkError(message, {
    hint: "the next write publishes it, as does `prompts push` there",
    cause,
  });
}
