import { setTimeout as sleep } from "node:timers/promises";
import { ConflictError, PromptsError } from "../../base/errors.js";
import { descendsFrom } from "../../git/model/history.js";
import { shortName } from "../../git/model/ref-names.js";
import { LostRaceError, type RefMove } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../../store/ledger/branch.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { transferFor } from "../../store/sync/fetch.js";
import { LOCAL } from "../../store/sync/refs.js";
import { type Transaction, transact } from "../../store/transaction.js";
import { type Activity, describeActivity, receivedActivity, unpublishedActivity } from "./activity.js";
import { fetchNotingPublished, refuseIfRewritten, updateLocalBranches } from "./pull.js";

export interface Pushed {
  remote: string;
  /** What was published, and what came from the remote first, in words. */
  pushed: string[];
  received: string[];
  branches: string[];
}

/** Each lost race means that someone else got through, so this many pushes can start at once. */
const MOST_ATTEMPTS = 20;

/** Publishes the ledger and the tags, all or nothing, on top of whatever the remote has by then. */
export async function push(repo: Repo): Promise<Pushed> {
  const transfer = transferFor(repo);
  const received: string[] = [];
  for (let attempt = 1; ; attempt++) {
    const before = await fetchNotingPublished(repo);
    const { store, moves, work } = await transact(repo, {}, planPush);
    received.push(...describeActivity(await receivedActivity(before, store)));
    const result = {
      remote: transfer.remote,
      pushed: describeActivity(work),
      received,
      branches: moves.map(({ ref }) => shortName(ref)),
    };
    if (moves.length === 0) return result;

    const isFirst = store.ledgerSides.published === undefined;
    if (isFirst) await refuseIfEmpty(repo);
    try {
      await repo.git.push(moves, transfer);
    } catch (error) {
      if (!(error instanceof LostRaceError) || attempt === MOST_ATTEMPTS) throw error;
      await sleep(Math.random() * 50 * attempt);
      continue;
    }
    if (work.events.some((event) => "tagId" in event)) await removeOldBranches(store);
    await updateLocalBranches(repo);
    await remarkOnSources(store, work);
    if (isFirst) {
      repo.note(
        `${transfer.remote} now has the branch ${LEDGER_BRANCH}, and gets one under ${TAG_BRANCHES} for each tag`,
        `on the host, protect ${LEDGER_BRANCH} and ${TAG_BRANCHES}* from force pushes, and leave them out of CI`,
      );
    }
    return result;
  }
}

async function planPush(tx: Transaction): Promise<{ store: Store; moves: RefMove[]; work: Activity }> {
  const { store } = tx;
  refuseIfRewritten(store);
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
  return {
    store,
    moves: moves.filter(({ from, to }) => from !== to),
    work: await unpublishedActivity(store),
  };
}

async function refuseIfEmpty(repo: Repo): Promise<void> {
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

/** Says where a published version's commit is not on the default branch, or not on the remote. */
async function remarkOnSources({ repo, draft, tracking = "" }: Store, { events }: Activity): Promise<void> {
  const { git, config } = repo;
  const versions = events.flatMap((event) =>
    event.type === "version" && event.version.line === undefined ? [event] : [],
  );
  if (versions.length === 0) return;
  const known = (await git.readSymbolicRef(`${tracking}HEAD`))?.slice(tracking.length);
  const ask = (): Promise<string | undefined> =>
    git.listRemote(transferFor(repo)).then(
      ({ defaultBranch }) => defaultBranch,
      () => undefined,
    );
  const main = shortName(config.releaseBranch ?? known ?? (await ask()) ?? "");
  const [local, published] = main
    ? [await git.readRef(LOCAL + main), await git.readRef(tracking + main)]
    : [];

  let isAhead = false;
  for (const { name, version } of local || published ? versions : []) {
    if (published && (await descendsFrom(draft, published, version.commit))) continue;
    if (local && (await descendsFrom(draft, local, version.commit))) isAhead = true;
    else if (config.releaseBranch === undefined) {
      repo.warn(
        `${name} ${version.version} was made off the default branch ${main}`,
        `set \`releaseBranch: ${main}\` so that only merged text reaches a pin`,
      );
    }
  }
  if (isAhead)
    repo.note(
      `your commits on ${main} are not pushed by this`,
      "run `git push`, so that teammates get the files too",
    );
}
