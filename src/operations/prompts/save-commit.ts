import type { FilePlan, Versioned } from "../../core/plan/files.js";
import type { Oid } from "../../git/model/types.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { TRAILERS } from "../../store/worktree/trailers.js";
import type { Plan, SaveOptions } from "./save-plan.js";

export async function commitFiles(
  tx: Transaction,
  checkout: Checkout,
  { toCommit: files, changes }: Plan,
  versions: Versioned[],
  options: SaveOptions,
): Promise<Oid | undefined> {
  if (changes.length === 0 || tx.options.dryRun) return undefined;
  const trailers = versions
    .filter(({ uncommitted }) => uncommitted)
    .map(({ name, edit }) => TRAILERS.version(name, edit.version));
  const undone = await dropUndoneChanges(tx, checkout, files);
  return checkout.commitFiles(tx, [...changes, ...undone], {
    message: options.message ?? "",
    trailers,
    verify: options.verify ?? true,
  });
}

/** A file that comes back takes back its prompt's deletion, which a squash merge would otherwise carry out. */
async function dropUndoneChanges(
  tx: Transaction,
  checkout: Checkout,
  files: readonly FilePlan[],
): Promise<FileChange[]> {
  const back = new Set<string>();
  for (const { name, path, current } of files) if (current && !(await checkout.blobAt(path))) back.add(name);
  if (back.size === 0) return [];
  const removals: FileChange[] = [];
  for (const { name, path, promptId } of await (await CheckoutFiles.of(tx.repo)).changeFiles()) {
    if (!back.has(name) || (await tx.store.ledger.record(name))?.id !== promptId) continue;
    changeFileIn(tx, path, undefined);
    removals.push({ path, content: undefined });
  }
  return removals;
}
