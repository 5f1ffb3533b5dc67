import { asPromptsError, UsageError } from "../../base/errors.js";
import { isOn } from "../../base/switches.js";
import { shortName } from "../../git/model/ref-names.js";
import { type Git, OtherHashError, type Transfer } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../ledger/branch.js";
import { CONFIG_FILE } from "../repo/config.js";
import { readNote, statePath, writeNote } from "../repo/local-files.js";
import type { Repo } from "../repo/repo.js";
import { LOCAL, trackingPrefix } from "./refs.js";

/** Both are globs, since a refspec that names a missing branch would fail the user's `git pull`. */
const OUR_BRANCHES = [`${LEDGER_BRANCH}*`, `${TAG_BRANCHES}*`];

const FETCHED_NOTE = "fetched.json";

export function transferFor({ remote, config, options }: Repo): Transfer {
  if (remote !== undefined) return { ...options.transfer, remote };
  throw new UsageError(
    config.remote
      ? `${CONFIG_FILE} names the remote ${config.remote}, which this clone lacks`
      : "this repo has no remote",
    {
      hint: `add one with \`git remote add ${config.remote ?? "origin"} URL\``,
    },
  );
}

/** A mirror goes over to the remote's hash where it has the other, so `repo.git` may be another afterwards. */
export async function fetchBranches(repo: Repo, ...request: Parameters<Git["fetch"]>): Promise<void> {
  await repo.git.fetch(...request).catch(async (error) => {
    if (!(error instanceof OtherHashError && repo.openTwin)) throw error;
    repo.git.close();
    repo.git = await repo.openTwin();
    await repo.git.fetch(...request);
  });
}

const fetched = new WeakSet<Repo>();

/** Fetches the ledger and the tags, and makes sure that a plain `git pull` keeps them fresh from now on. */
export async function fetchStore(repo: Repo, manner?: Omit<Transfer, "remote">): Promise<void> {
  const transfer = { ...transferFor(repo), ...manner };
  await fetchBranches(repo, OUR_BRANCHES, transfer);
  if (repo.git.isPartial) await (await import("../repo/partial-clone.js")).completeBranches(repo, transfer);
  repo.fetchFailure = undefined;
  fetched.add(repo);
  if (repo.git.location.root !== undefined) writeNote(statePath(repo.git, FETCHED_NOTE), new Date());

  const key = `remote.${transfer.remote}.fetch`;
  const tracked = (await repo.git.config(key)).map((refspec) => refspec.replace(/^\+/, ""));
  const refspecFor = (branch: string): string =>
    `${LOCAL}${branch}:${trackingPrefix(transfer.remote)}${branch}`;
  if (tracked.includes(refspecFor("*"))) return;
  for (const refspec of OUR_BRANCHES.map(refspecFor)) {
    if (!tracked.includes(refspec)) await repo.git.addConfig(key, `+${refspec}`);
  }
}

/** Fetches where a clone has no ledger yet, and always in CI, whose runners reuse their workspaces. */
export async function fetchIfDue(repo: Repo): Promise<void> {
  const { git, remote } = repo;
  if (remote === undefined) return;
  const hasLedger = async (place: string): Promise<boolean> => !!(await git.readRef(place + LEDGER_BRANCH));
  if (isOn(process.env.CI) || !((await hasLedger(trackingPrefix(remote))) || (await hasLedger(LOCAL)))) {
    await unasked(repo, () => fetchStore(repo));
  }
}

/** Fetches unasked, unless this `Repo` has fetched already. False where nothing new can have come. */
export async function fetchOnce(repo: Repo): Promise<boolean> {
  return repo.remote !== undefined && !fetched.has(repo) && unasked(repo, () => fetchStore(repo));
}

/** When a clone with a working tree last fetched, in any process. A plain `git fetch` does not count. */
export function lastFetchedAt({ git }: Repo): string | undefined {
  return readNote<string>(statePath(git, FETCHED_NOTE));
}

export function hasFetched(repo: Repo): boolean {
  return fetched.has(repo);
}

const deepened = new WeakSet<Repo>();

/**
 * Brings the history that it takes to tell which of two commits came first: all that a shallow clone
 * lacks, and the release branch as the remote has it. False where nothing new can have come.
 */
export async function deepen(repo: Repo): Promise<boolean> {
  if (repo.remote === undefined || deepened.has(repo)) return false;
  deepened.add(repo);
  return unasked(repo, async () => {
    const transfer = transferFor(repo);
    const head = await repo.git.readSymbolicRef("HEAD");
    const main = repo.config.releaseBranch ?? (await repo.git.listRemote(transfer)).defaultBranch ?? head;
    const unshallow = (await repo.git.shallowCommits()).size > 0;
    await repo.git.fetch([...OUR_BRANCHES, ...(main ? [shortName(main)] : [])], { ...transfer, unshallow });
  });
}

export async function deepenIfShallow(repo: Repo): Promise<boolean> {
  return (await repo.git.shallowCommits()).size > 0 && deepen(repo);
}

/** A fetch that the user did not ask for honours `--offline`, and its failure is only a warning. */
export async function unasked(repo: Repo, fetch: () => Promise<void>): Promise<boolean> {
  if (repo.options.offline || repo.fetchFailure) return false;
  try {
    await fetch();
    return true;
  } catch (error) {
    repo.fetchFailure = asPromptsError(error);
    repo.warn(
      `could not fetch, so this may be out of date: ${repo.fetchFailure.message}`,
      `${repo.option("offline", true)} skips the fetch`,
    );
    return false;
  }
}
