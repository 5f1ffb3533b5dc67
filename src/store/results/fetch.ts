import { asPromptsError } from "../../base/errors.js";
import type { Repo } from "../repo/repo.js";
import { transferFor } from "../sync/fetch.js";
import { trackingPrefix } from "../sync/refs.js";
import { RESULTS_BRANCH } from "./format.js";

const fetched = new WeakSet<Repo>();

/** It adds no refspec, so a clone that only reads prompts never gets this branch on our account. */
export async function fetchResults(repo: Repo): Promise<void> {
  const { git } = repo;
  const transfer = transferFor(repo);
  await git.fetch([RESULTS_BRANCH], transfer);
  const tip = git.isPartial && (await git.readRef(trackingPrefix(transfer.remote) + RESULTS_BRANCH));
  if (tip) await git.fetchMissing({ objects: [], tips: [tip] }, transfer);
}

/** For a command that uses results. It honours `--offline`, and its failure is only a warning. */
export async function fetchResultsOnce(repo: Repo): Promise<void> {
  if (repo.remote === undefined || repo.options.offline || repo.fetchFailure || fetched.has(repo)) return;
  fetched.add(repo);
  await fetchResults(repo).catch((error) =>
    repo.warn(
      `could not fetch the results of evals, so some may be missing: ${asPromptsError(error).message}`,
      `${repo.option("offline", true)} skips the fetch`,
    ),
  );
}
