import type { PromptRecord } from "../../store/ledger/records.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { CheckoutFiles } from "../../store/worktree/checkout-files.js";

/** A prompt that was renamed, or else deleted. */
export interface NameChange {
  name: string;
  promptId: string;
  movedTo?: string;
}

/** When that happened, and in which commit. */
export type NameChangeEvent = NonNullable<PromptRecord["gone"]>;

export async function recordNameChange(
  tx: Transaction,
  record: PromptRecord,
  when: NameChangeEvent,
): Promise<NameChange> {
  const { name, id: promptId } = record;
  const { movedTo, commit, at } = when;
  const lastId = record.versions.at(-1)?.id ?? "";
  await tx.writer.apply(
    movedTo === undefined
      ? { type: "delete", name, promptId, lastId, commit, at }
      : { type: "move", name, promptId, to: movedTo, commit, at },
  );
  return { name, promptId, movedTo };
}

/** Makes every tag follow. The ledger must be committed first. */
export async function tidyTags(tx: Transaction, changes: readonly NameChange[]): Promise<void> {
  if (changes.length === 0) return;
  const stamp = await tx.stamp();
  const ids = new Set(changes.map(({ promptId }) => promptId));
  for (const tag of await tx.store.tags()) await tag.tidy(ids, tx.store.ledger, stamp.at, stamp);
}

/** Applies to the transaction's ledger what commits have done to these prompts, and it lacks. */
export async function applyMergedNameChanges(
  tx: Transaction,
  checkout: Checkout,
  files: CheckoutFiles,
  records: readonly PromptRecord[],
  earlier: readonly NameChange[],
): Promise<NameChange[]> {
  if (records.length === 0) return [];
  const { mergedNameChange } = await import("./merged-name-changes.js");
  const applied: NameChange[] = [];
  for (const record of records) {
    const merged = await mergedNameChange(tx.store, checkout, files, record, earlier);
    if (merged) applied.push(await recordNameChange(tx, record, merged));
  }
  return applied;
}
