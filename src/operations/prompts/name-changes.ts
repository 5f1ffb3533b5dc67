import { nameFault } from "../../core/version/prompt-name.js";
import { descendsFrom, lastChanges } from "../../git/model/history.js";
import { canTakeName } from "../../store/ledger/ledger-writer.js";
import type { PromptRecord } from "../../store/ledger/records.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { nameChangeIn } from "../../store/worktree/trailers.js";
import { usualPaths } from "../../store/worktree/working-files.js";

/** A prompt that was renamed, or else deleted. */
export interface NameChange {
  name: string;
  promptId: string;
  movedTo?: string;
}

export async function recordNameChange(
  tx: Transaction,
  record: PromptRecord,
  when: { movedTo?: string; commit?: string; at: string },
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
export async function tidyTags(tx: Transaction, retirements: readonly NameChange[]): Promise<void> {
  if (retirements.length === 0) return;
  const stamp = await tx.stamp();
  const ids = new Set(retirements.map(({ promptId }) => promptId));
  for (const tag of await tx.store.tags()) await tag.tidy(ids, tx.store.ledger, stamp.at, stamp);
}

/**
 * Off the release branch, `mv` and `delete` only commit, with a trailer. This finds such commits behind the
 * prompts that have no file, and applies them to the transaction's ledger.
 */
export async function applyMergedNameChanges(
  tx: Transaction,
  checkout: Checkout,
  fileless: readonly PromptRecord[],
): Promise<NameChange[]> {
  const { draft, ledger, repo } = tx.store;
  const { commit: head } = checkout;
  const retirements: NameChange[] = [];
  if (!head || fileless.length === 0 || repo.config.releaseBranch === undefined) return retirements;
  await deepenIfShallow(repo);

  const queue = [...fileless];
  for (const record of queue) {
    const paths = usualPaths(repo, record.name);
    if ((await Promise.all(paths.map((path) => checkout.blobAt(path)))).some(Boolean)) continue;
    const last = record.versions.at(-1)?.commit;
    if (!last || !(await descendsFrom(draft, head, last))) continue;

    for (const { origin } of (await lastChanges(draft, head, repo.config.dir, paths)).values()) {
      const said = nameChangeIn(origin.message, record.name);
      if (!said || origin.oid === last || (await descendsFrom(draft, last, origin.oid))) continue;
      const { movedTo } = said;
      if (movedTo !== undefined && (nameFault(movedTo) || !canTakeName(record, await ledger.record(movedTo))))
        continue;
      retirements.push(
        await recordNameChange(tx, record, {
          movedTo,
          commit: origin.oid,
          at: new Date(origin.committer.seconds * 1000).toISOString(),
        }),
      );
      if (movedTo !== undefined) queue.push({ ...record, name: movedTo });
      break;
    }
  }
  return retirements;
}
