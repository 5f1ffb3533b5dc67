import { firstLine } from "../../base/text.js";
import { descendsFrom } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { type Conflict, contestedIn } from "../../store/sync/conflict.js";
import { type Policy, readPolicy } from "../../store/sync/policy.js";
import { openWithHistory, transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { type Activity, describeActivity, unpublishedActivity } from "../sync/activity.js";
import { applyReview } from "../sync/review.js";
import { type Edit, editsBeyond, notMerged } from "./commits.js";
import { type OpenProposal, openProposals, proposedTips } from "./proposals.js";

/** How a clone and its remote differ, by what was last fetched. */
export interface Backlog {
  /** What a push would publish, and what it would hold back for a review, in words. */
  ready: string[];
  held: string[];
  /** The ids of the versions among what is held back. */
  heldVersions: string[];
  /** Of those, the fixes to older lines. No pull request can let one in, since the branch keeps the newest text. */
  heldFixes: string[];
  isReviewRequired: boolean;
  /** The local work that published work has overtaken. */
  conflicts: Pick<Conflict, "subject" | "ours" | "theirs">[];
  /** The prompts and tags that are their cause. */
  contested: string[];
  branch: BranchState | null;
  proposals: OpenProposal[];
  /** Changes with what would be published. */
  digest: string;
}

export interface BranchState {
  name: string;
  tip: Oid;
  /** The subjects of its commits that the remote lacks. Null where those are not all edits of prompts. */
  edits: string[] | null;
  /** Its edits may reach it on the remote only through a pull request. */
  needsReview: boolean;
  /** The remote's branch has commits that it lacks. */
  isBehind: boolean;
}

export async function backlogOf(store: Store): Promise<Backlog> {
  const policy = await readPolicy(store.repo);
  const { ready, held } = await splitByReview(store, policy);
  const branch = await branchState(store, policy);
  const conflicts = await store.conflicts();
  const ids = [ready, held].map(({ events, moves }) => [
    events.map((event) => (event.type === "version" ? event.version.id : event.type)),
    moves.map(({ to }) => to),
  ]);
  const words = { ready: describeActivity(ready), held: describeActivity(held) };
  const versions = held.events.flatMap((event) => (event.type === "version" ? event.version : []));
  return {
    ...words,
    heldVersions: versions.map(({ id }) => id),
    heldFixes: versions.flatMap(({ id, line }) => (line === undefined ? [] : id)),
    isReviewRequired: policy.review,
    conflicts: conflicts.map(({ subject, ours, theirs }) => ({ subject, ours, theirs })),
    contested: contestedIn(conflicts),
    branch,
    proposals: await openProposals(store, policy),
    digest: sha256(JSON.stringify([words, ids, branch?.name, branch?.edits])),
  };
}

async function splitByReview(store: Store, policy: Policy): Promise<Record<"ready" | "held", Activity>> {
  const none: Activity = { events: [], moves: [], plainCommits: [] };
  const all = await unpublishedActivity(store);
  if (!policy.review || all.events.length === 0) return { ready: all, held: none };
  return transactOn(store.repo, { dryRun: true }, openWithHistory, async (tx) => {
    const { events, moves } = (await applyReview(tx, policy)).held ?? none;
    return { ready: await unpublishedActivity(tx.store), held: { ...none, events, moves } };
  });
}

export async function branchState(store: Store, policy: Policy): Promise<BranchState | null> {
  const { repo, draft, tracking } = store;
  const { branch: name, commit: tip } = await Checkout.of(store);
  if (name === undefined || tip === undefined) return null;
  const needsReview = policy.review && name === policy.releaseBranch;
  const theirs = await repo.git.readRef(tracking + name);
  const proposed = needsReview ? (await proposedTips(repo)).values() : [];
  const known = [theirs, policy.releaseTip, ...proposed].flatMap((oid) => oid ?? []);
  const beyond = await editsBeyond(store, tip, known);
  const edits = beyond && theirs ? await notMerged(draft, beyond, { tip, upstream: theirs }) : beyond;
  return {
    name,
    tip,
    edits: edits?.map(subjectOf).reverse() ?? null,
    needsReview,
    isBehind: theirs !== undefined && !(await descendsFrom(draft, tip, theirs)),
  };
}

function subjectOf({ message, parents }: Edit): string {
  return parents.length > 1 ? "Combine your edits with your teammates'" : firstLine(message);
}
