import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { workingFiles } from "../../store/worktree/working-files.js";

/** The prompt files that are committed and have never had a version: those whose git log can still come in. */
export async function withUnversionedLog(repo: Repo): Promise<string[]> {
  const store = await Store.open(repo);
  const checkout = await Checkout.of(store);
  const names: string[] = [];
  for (const { name, path, fault } of workingFiles(repo)) {
    if (!fault && (await checkout.blobAt(path)) && !(await store.ledger.record(name))) names.push(name);
  }
  return names;
}
