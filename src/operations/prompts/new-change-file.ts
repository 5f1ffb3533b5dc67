import { changeFileText } from "../../core/plan/change-files.js";
import type { Ledger } from "../../store/ledger/ledger.js";
import { floorOf } from "../../store/ledger/ledger-writer.js";
import { deriveId, sha256 } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { Transaction } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { changesFolder } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { gatherFacts } from "../facts/gather.js";

/** The ledger as it will be once the checkout's renames and deletions are recorded. It tells what a name means here. */
export async function ledgerAfterMerge(repo: Repo): Promise<Ledger> {
  const dryRun = new Transaction(await Store.open(repo), { dryRun: true });
  await gatherFacts(dryRun, await Checkout.of(dryRun.store));
  return dryRun.store.ledger;
}

/** Writes the change file for a rename or deletion, before that is made. None where the branch has it already. */
export async function changeFileFor(
  tx: Transaction,
  { name, movedTo }: { name: string; movedTo?: string },
  hasCommittedFile: boolean,
): Promise<FileChange[]> {
  const record = await (await ledgerAfterMerge(tx.repo)).record(name);
  const isVersioned = !!record && !record.gone;
  if (!isVersioned && !hasCommittedFile) return [];

  // A prompt with no version may get one before the merge, and its id is known beforehand.
  const promptId = isVersioned ? record.id : deriveId("prompt", name, floorOf(record).major);
  const text = changeFileText({ name, movedTo, promptId, at: (await tx.stamp()).at });
  const slug = name.replace(/[^a-z0-9]+/gi, "-").slice(0, 60);
  const path = `${changesFolder(tx.repo)}/${movedTo ? "rename" : "delete"}-${slug}-${sha256(text).slice(0, 8)}.json`;
  changeFileIn(tx, path, text);
  return [{ path, content: Buffer.from(text) }];
}
