import { NetworkError } from "../../base/errors.js";
import type { Oid, Transfer } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../ledger/branch.js";
import type { Repo } from "./repo.js";

/** Fetches all that a partial clone lacks of the ledger and the tags at once, with any further objects. */
export async function completeBranches(
  { git }: Repo,
  transfer: Transfer,
  objects: readonly Oid[] = [],
): Promise<void> {
  const refs = await git.listRefs(
    [LEDGER_BRANCH, TAG_BRANCHES].map((name) => `refs/remotes/${transfer.remote}/${name}`),
  );
  await git.fetchMissing({ objects, tips: [...refs.values()] }, transfer);
}

/** One missing object is seldom the last, so our branches come whole with it. */
export async function fetchObject(repo: Repo, oid: Oid): Promise<void> {
  const { offline, fetchesObjects = !offline, transfer } = repo.options;
  if (repo.fetchFailure) throw repo.fetchFailure;
  if (fetchesObjects) return completeBranches(repo, { ...transfer, remote: repo.remote ?? "origin" }, [oid]);
  throw new NetworkError("this partial clone has not fetched all that this needs, and is to stay offline", {
    hint: `run it once without ${repo.option("offline", true)}; \`prompts pull\` brings all versions and tags`,
  });
}
