import { setTimeout as sleep } from "node:timers/promises";
import { ConflictError, PromptsError, UsageError } from "../../base/errors.js";
import { descendsFrom } from "../../git/model/history.js";
import { shortName } from "../../git/model/ref-names.js";
import { LostRaceError, type RefMove } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../../store/ledger/branch.js";
import type { Repo } from "../../store/repo/repo.js";
import { RESULTS_BRANCH } from "../../store/results/format.js";
import type { Store } from "../../store/store.js";
import { type Conflict, SyncConflictError } from "../../store/sync/conflict.js";
import { transferFor } from "../../store/sync/fetch.js";
import { fetchPolicy, type Policy } from "../../store/sync/policy.js";
import { LOCAL } from "../../store/sync/refs.js";
import { openWithHistory, type Transaction, transactOn } from "../../store/transaction.js";
import { dropRefusedMoves } from "../gate/at-push.js";
import { pushResults } from "../results/share.js";
import {
  type Activity,
  describeActivity,
  receivedActivity,
  unpublishedActivity,
  unpublishedEvents,
} from "./activity.js";
import { mayGiveWay } from "./give-way.js";
import { describeDropped, PartlyPushedError } from "./partly-pushed.js";
import { backUp, fetchNotingPublished, updateLocalBranches } from "./pull.js";
import { remarkOnFirstPush, remarkOnSources, warnOfUnreviewed } from "./remarks.js";
import { applyReview, putBackHeld, type Review } from "./review.js";
import { noteAccepted, refuseIfGivenTwice, refuseIfUnsound } from "./soundness.js";

export interface PushOptions {
  /** Why versions that the release branch has never held go out all the same. It is kept with each of them. */
  unreviewed?: string;
  /** Holds back what the release branch lacks, though no config asks for review. */
  onlyMerged?: boolean;
}

export interface Pushed extends Delivery {
  remote: string;
  /** What was published, and what came from the remote first, in words. */
  pushed: string[];
  received: string[];
}

interface Delivery {
  branches: string[];
  /** The push URLs, other than the one that is fetched from, that got something. */
  elsewhere?: string[];
  /** Set where only such URLs were pushed to, as with a fork. */
  published?: false;
}

interface Plan {
  store: Store;
  received: Activity;
  /** The moves of the remote's branches, and the work that they publish. */
  moves: RefMove[];
  work: Activity;
  review: Review;
  dropped: Conflict[];
}

/** Each lost race means that someone else got through, so this many pushes can start at once. */
const MOST_ATTEMPTS = 20;

/**
 * Publishes the ledger and the tags in one step, on top of whatever the remote has by then, and then the results
 * of evals. Where review holds work back, or a tag move has lost its version or fails its gate, it publishes the
 * rest and throws a `PartlyPushedError`.
 */
export async function push(repo: Repo, options: PushOptions = {}): Promise<Pushed> {
  const { remote } = transferFor(repo);
  if (options.unreviewed?.trim() === "") {
    throw new UsageError(`${repo.option("unreviewed")} needs a reason`, {
      hint: `such as ${repo.option("unreviewed", "Fix for the outage")}`,
    });
  }
  const received: string[] = [];
  const dropped: Conflict[] = [];
  for (let attempt = 1; ; attempt++) {
    let plan: Plan;
    let delivery: Delivery;
    try {
      const before = await fetchNotingPublished(repo);
      const policy = { ...(await fetchPolicy(repo)), ...(options.onlyMerged && { review: true }) };
      plan = await transactOn(repo, {}, openWithHistory, (tx) => planPush(tx, before, policy, options));
      received.push(...describeActivity(plan.received));
      dropped.push(...plan.dropped);
      delivery = await send(plan);
    } catch (error) {
      if (error instanceof LostRaceError && attempt < MOST_ATTEMPTS) {
        await sleep(Math.random() * 50 * attempt);
        continue;
      }
      // These are gone from the clone, so no later push would name them.
      for (const { message, hint } of describeDropped(dropped)) repo.warn(message, hint);
      throw error;
    }
    const runs = await pushResults(repo, () => refuseIfEmpty(plan.store, plan.review.policy));
    const branches = [...delivery.branches, ...(runs.length > 0 ? [RESULTS_BRANCH] : [])];
    const pushed = [...describeActivity(plan.work), ...runs];
    const result = { remote, pushed, received, ...delivery, branches };
    if (plan.review.held || dropped.length > 0)
      throw new PartlyPushedError(repo, result, plan.review, dropped);
    return result;
  }
}

async function planPush(tx: Transaction, before: Store, policy: Policy, options: PushOptions): Promise<Plan> {
  const { store } = tx;
  await refuseIfUnsound(store, before);
  const dropped = await store.conflicts();
  const givesWay = mayGiveWay(dropped, policy) && (await unpublishedActivity(store)).moves.length > 0;
  if (!givesWay && dropped.some(({ move }) => !move)) throw new SyncConflictError(dropped);
  await refuseIfGivenTwice(store);
  if (store.ledger.branch.tip) await refuseIfEmpty(store, policy);

  const received = await receivedActivity(before, store);
  dropped.push(...(await applyGate(store, policy)));
  const review = await applyReview(tx, policy, options.unreviewed?.trim());
  // Without the moves that wait, a later one lands on another version than it was judged against.
  if (review.held) dropped.push(...(await applyGate(store, policy)));
  if (dropped.length > 0) backUp(tx, store.refs);
  const moves = await remoteMoves(tx);
  const work = await unpublishedActivity(store);
  // The clone's branches get what waits on top of what goes out, so they are right whether or not the push succeeds.
  await putBackHeld(review);
  return { store, received, moves, work, review, dropped };
}

async function applyGate(store: Store, policy: Policy): Promise<Conflict[]> {
  if (policy.gatedTags.length === 0) return [];
  const events = await unpublishedEvents(store);
  const renamed = events.flatMap((event) => (event.type === "rename-tag" ? event.tagId : []));
  return dropRefusedMoves(store, policy, new Set(renamed));
}

/** Also the branches that stay where they are, as a second push URL may lag. */
async function remoteMoves(tx: Transaction): Promise<RefMove[]> {
  const { store } = tx;
  const moves: RefMove[] = [
    { ref: LOCAL + LEDGER_BRANCH, from: store.ledgerSides.published, to: store.ledger.branch.tip },
  ];
  for (const tag of await store.tags()) {
    const { branch } = tag;
    if (!branch.tip) continue;
    const from = store.refs.get(store.tracking + TAG_BRANCHES + tag.name);
    // The host may have kept the branch of an earlier tag by this name. As a second parent it needs no force.
    if (from && !(await descendsFrom(store.draft, branch.tip, from))) {
      const stamp = await tx.stamp();
      await tag.commit({ action: "rename", at: stamp.at, moves: [] }, store.ledger, stamp, [from]);
    }
    moves.push({ ref: LOCAL + TAG_BRANCHES + tag.name, from, to: branch.tip });
  }
  return moves.filter(({ to }) => to !== undefined);
}

async function send({ store, moves, work, review }: Plan): Promise<Delivery> {
  const { repo, tracking } = store;
  const urls = await repo.git.push(moves, transferFor(repo));
  const elsewhere = urls.length > 0 ? { elsewhere: urls } : {};
  const changed = moves.filter(({ from, to }) => from !== to);
  const [first] = changed;
  if (!first) return { branches: [], ...elsewhere };

  const branches = changed.map(({ ref }) => shortName(ref));
  if ((await repo.git.readRef(tracking + shortName(first.ref))) === first.from) {
    repo.warn(
      `${repo.remote} pushes to another URL than it fetches from, so applications that read ${repo.remote} do not get this yet`,
      `\`git remote get-url --push ${repo.remote}\` shows where it went`,
    );
    return { branches, ...elsewhere, published: false };
  }
  if (first.ref === LOCAL + LEDGER_BRANCH) noteAccepted(repo, first.to);
  if (work.events.some((event) => "tagId" in event)) await removeOldBranches(store);
  await updateLocalBranches(repo);
  warnOfUnreviewed(repo, review);
  await remarkOnSources(store, review.policy, work);
  if (store.ledgerSides.published === undefined) remarkOnFirstPush(repo);
  return { branches, ...elsewhere };
}

async function refuseIfEmpty({ repo, ledgerSides }: Store, { releaseTip }: Policy): Promise<void> {
  if (ledgerSides.published || releaseTip) return;
  if ((await repo.git.listRemote(transferFor(repo))).branches.size > 0) return;
  const branch = shortName((await repo.git.readSymbolicRef("HEAD")) ?? "BRANCH");
  throw new ConflictError(
    `${repo.remote} is empty, and a host takes the first branch that it gets as the default`,
    {
      hint: `push your own branch first: \`git push -u ${repo.remote} ${branch}\``,
    },
  );
}

/** Only tidying: the ledger has already ended or renamed these tags, so the host may refuse. */
async function removeOldBranches(store: Store): Promise<void> {
  const { repo, draft, ledger } = store;
  const tags = await store.tags();
  for (const { name, tip, tagId } of await store.tagRefs(store.tracking)) {
    if (tagId === undefined || tags.some((tag) => tag.name === name && tag.branch.tip)) continue;
    const keeper = tags.find(({ record }) => record.id === tagId)?.branch.tip ?? ledger.branch.tip;
    if (!keeper || !(await descendsFrom(draft, keeper, tip))) continue;
    try {
      await repo.git.push([{ ref: LOCAL + TAG_BRANCHES + name, from: tip }], transferFor(repo));
    } catch (error) {
      if (!(error instanceof PromptsError)) throw error;
      repo.note(`${repo.remote} keeps the old branch ${TAG_BRANCHES}${name}, which is ignored from now on`);
    }
  }
}
