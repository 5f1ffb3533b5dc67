import { asPromptsError, ConflictError } from "../../base/errors.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { describeConflict } from "../../store/sync/conflict.js";
import { pullBranch, pushBranch } from "../checkout/level.js";
import { type Proposal, pushAsBranch } from "../checkout/propose.js";
import { describeActivity } from "../sync/activity.js";
import { PartlyPushedError } from "../sync/partly-pushed.js";
import { type Pushed, push } from "../sync/push.js";
import { type BranchState, backlogOf } from "./backlog.js";
import { fetchAll } from "./update.js";

export interface PublishOptions {
  /** The digest of the backlog that was confirmed. */
  ifBacklog: string;
  /** Also pushes the branch's commits, if they are all edits of prompts. */
  withEdits: boolean;
}

export interface Published {
  /** What applications get now, and what waits for a review, in words. */
  pushed: string[];
  held: string[];
  review?: Proposal;
  /** What else did not go out. */
  problems: Pick<Remark, "message" | "hint">[];
}

/** `git push` and `push` in one step, for someone who can run neither. What was confirmed is what goes out. */
export async function publishBacklog(
  repo: Repo,
  { ifBacklog, withEdits }: PublishOptions,
): Promise<Published> {
  await fetchAll(repo);
  const { digest, branch, conflicts } = await backlogOf(await Store.open(repo));
  if (digest !== ifBacklog) {
    throw new ConflictError("what there is to publish has changed, so nothing is published", {
      hint: "look it over again",
    });
  }
  // An overtaken edit must not reach the branch, when its version cannot follow.
  const files =
    withEdits && branch?.edits?.length && conflicts.length === 0 ? await pushEdits(repo, branch) : {};
  const versions = await pushVersions(repo);
  return { ...files, ...versions, problems: [...versions.problems, ...(files.problems ?? [])] };
}

/** A host that protects the branch stops no deploy. */
async function pushEdits(repo: Repo, branch: BranchState): Promise<Partial<Published>> {
  try {
    if (branch.needsReview) return { review: await pushAsBranch(repo, branch.tip, branch.name) };
    if (branch.isBehind) await pullBranch(repo);
    await pushBranch(repo);
    return {};
  } catch (error) {
    const { message, hint } = asPromptsError(error);
    return { problems: [{ message: `the edited files are not sent: ${message}`, hint }] };
  }
}

async function pushVersions(repo: Repo): Promise<Published> {
  try {
    return outcomeOf(await push(repo));
  } catch (error) {
    if (!(error instanceof PartlyPushedError)) throw error;
    const { pushed, problems } = outcomeOf(error.result);
    const dropped = error.dropped.map((conflict) => ({ message: describeConflict(conflict) }));
    return { pushed, held: describeActivity(error.heldBack), problems: [...problems, ...dropped] };
  }
}

function outcomeOf({ pushed, published, remote }: Pushed): Published {
  if (published !== false) return { pushed, held: [], problems: [] };
  const message = "the changes went to another address than applications read, so they do not get them yet";
  const hint = `\`git remote get-url --push ${remote}\` shows where`;
  return { pushed: [], held: [], problems: [{ message, hint }] };
}
