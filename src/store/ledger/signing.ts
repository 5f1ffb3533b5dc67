import { AsyncLocalStorage } from "node:async_hooks";
import type { Draft } from "../../git/model/draft.js";
import type { Commit, Git, Oid } from "../../git/model/types.js";

/** Reads replay local work by the same code as writes do, and must neither sign nor write. So it goes by the caller. */
const writer = new AsyncLocalStorage<(draft: Draft, commit: Commit) => Promise<Oid>>();

/** Within `work`, commits on our branches are signed wherever git would sign the user's own. */
export async function withSigning<T>(git: Git, work: () => Promise<T>): Promise<T> {
  const sign = await git.signer();
  if (!sign) return work();
  return writer.run(async (draft, commit) => {
    // Git signs only a commit whose tree and parents it has.
    await git.writeObjects(draft.added);
    draft.added.clear();
    return sign(commit);
  }, work);
}

export async function addCommit(draft: Draft, commit: Commit): Promise<Oid> {
  return writer.getStore()?.(draft, commit) ?? draft.addCommit(commit);
}
