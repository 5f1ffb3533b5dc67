// Results travel apart from the ledger and the tags, so that trouble with them never holds up a deploy.

import { setTimeout as sleep } from "node:timers/promises";
import { asPromptsError, InternalError } from "../../base/errors.js";
import { count } from "../../base/text.js";
import { Draft } from "../../git/model/draft.js";
import { LostRaceError, type Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import { fetchResults } from "../../store/results/fetch.js";
import { RESULTS_BRANCH, RUNS } from "../../store/results/format.js";
import { obstacleAt, RESULTS_REF, Results } from "../../store/results/results.js";
import { settleResults } from "../../store/results/write.js";
import { filesNotIn } from "../../store/sync/changed-files.js";
import { transferFor } from "../../store/sync/fetch.js";

const MOST_ATTEMPTS = 20;

/** Publishes this clone's runs, and tells in words what went out. With none, it stays off the network. */
export function pushResults(repo: Repo, beforeSending: () => Promise<void>): Promise<string[]> {
  return orWarn(repo, "the results of evals are not published", async () => {
    const known = await Results.open(repo);
    if (!(await hasOwnBranch(known))) return [];
    if (!known.obstacle && known.branch.tip === known.sides.published) return [];
    await beforeSending();
    for (let attempt = 1; ; attempt++) {
      try {
        return await send(repo);
      } catch (error) {
        if (!(error instanceof LostRaceError) || attempt === MOST_ATTEMPTS) throw error;
        await sleep(Math.random() * 50 * attempt);
      }
    }
  });
}

async function send(repo: Repo): Promise<string[]> {
  await fetchResults(repo);
  const { sides, branch } = await settleResults(repo);
  if (branch.tip === sides.published) return [];
  await repo.git.push([{ ref: RESULTS_REF, from: sides.published, to: branch.tip }], transferFor(repo));
  const after = await settleResults(repo);
  // A push to another URL than the one that is fetched from, such as a fork's, publishes nothing.
  if (after.sides.published === sides.published) return [];
  const [runs = `Update ${RESULTS_BRANCH}`] = await describeRuns(repo, branch.tip, sides.published);
  return [runs];
}

/** Fetches the runs that teammates have published, and tells in words what came. */
export function pullResults(repo: Repo): Promise<string[]> {
  return orWarn(repo, "the results of evals may be out of date", async () => {
    const before = await Results.open(repo);
    await fetchResults(repo);
    const after = (await hasOwnBranch(before)) ? await settleResults(repo) : await Results.open(repo);
    return after.obstacle ? [] : describeRuns(repo, after.sides.published, before.sides.published);
  });
}

async function hasOwnBranch({ branch, sides: { local } }: Results): Promise<boolean> {
  return local !== undefined && !(await obstacleAt(branch.draft, local, RESULTS_BRANCH));
}

async function describeRuns({ git }: Repo, tip: Oid | undefined, since: Oid | undefined): Promise<string[]> {
  const draft = new Draft(git);
  const treeOf = async (commit: Oid | undefined): Promise<Oid | undefined> =>
    commit && (await draft.commit(commit)).tree;
  const { size } = await filesNotIn(draft, await treeOf(tip), await treeOf(since), RUNS);
  return size > 0 ? [`Record ${count(size, "run")} of evals`] : [];
}

async function orWarn(repo: Repo, consequence: string, work: () => Promise<string[]>): Promise<string[]> {
  try {
    return await work();
  } catch (thrown) {
    const error = asPromptsError(thrown);
    if (error instanceof InternalError) throw error;
    repo.warn(`${consequence}: ${error.message}`, error.hint);
    return [];
  }
}
