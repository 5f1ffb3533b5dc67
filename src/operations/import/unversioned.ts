import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { workingFiles } from "../../store/worktree/working-files.js";

/** The prompt files that have never had a version. The git log of a committed one can still come in. */
export async function unversionedFiles(repo: Repo) {
  const store = await Store.open(repo);
  const checkout = await Checkout.of(store);
  const files: { name: string; isCommitted: boolean }[] = [];
  for (const { name, path, fault } of workingFiles(repo)) {
    if (fault || (await store.ledger.record(name))) continue;
    files.push({ name, isCommitted: !!(await checkout.blobAt(path)) });
  }
  return files;
}
