import { nameFault } from "../../core/version/prompt-name.js";
import { changesTo, commitsAfter, descendsFrom, type Step } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { canTakeName } from "../../store/ledger/ledger-writer.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { formerNameIn, nameChangeIn } from "../../store/worktree/trailers.js";
import { usualPaths } from "../../store/worktree/working-files.js";

/** A prompt that was renamed, or else deleted. */
export interface NameChange {
  name: string;
  promptId: string;
  movedTo?: string;
}

/** When that happened, and in which commit. */
type NameChangeEvent = NonNullable<PromptRecord["gone"]>;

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

/**
 * A rename or deletion can arrive as a commit alone: it was made off the release branch, or only `git push`
 * shared it. This finds such commits behind the prompts given, and applies them to the transaction's ledger.
 */
export async function applyMergedNameChanges(
  tx: Transaction,
  checkout: Checkout,
  records: readonly PromptRecord[],
  earlier: readonly NameChange[],
): Promise<NameChange[]> {
  const applied: NameChange[] = [];
  for (const record of records) {
    if (earlier.some(({ name, promptId }) => name === record.name && promptId === record.id)) continue;
    const merged = await mergedNameChange(tx.store, checkout, record);
    if (merged) applied.push(await recordNameChange(tx, record, merged));
  }
  return applied;
}

/** The rename or deletion of a prompt that the checkout's history has, and the ledger lacks. */
export async function mergedNameChange(
  store: Store,
  { commit: head }: Checkout,
  record: PromptRecord,
): Promise<NameChangeEvent | undefined> {
  const { draft, ledger, repo } = store;
  const last = record.versions.at(-1)?.commit;
  if (!head || !last) return undefined;
  await deepenIfShallow(repo);
  if (!(await descendsFrom(draft, head, last))) return undefined;

  const changeIn = async (step: Step): Promise<NameChangeEvent | undefined> => {
    const said = nameChangeIn(step.message, record.name);
    if (!said || (await descendsFrom(draft, last, step.oid))) return undefined;
    const { movedTo } = said;
    if (movedTo !== undefined && (nameFault(movedTo) || !canTakeName(record, await ledger.record(movedTo))))
      return undefined;
    return { movedTo, commit: step.oid, at: new Date(step.committer.seconds * 1000).toISOString() };
  };

  const { steps, reachesPrompt } = await fileHistory(store, head, record);
  // Where a merge kept another file by this name, or none, the prompt's fate is on the side that it passed over.
  for await (const step of reachesPrompt ? steps.toReversed() : commitsAfter(draft, head, last)) {
    const change = await changeIn(step);
    if (change) return change;
  }
  return undefined;
}

/** The commits that made the file under a prompt's name what it is, back to where it surely was that prompt's. */
async function fileHistory(
  { draft, ledger, repo }: Store,
  head: Oid,
  { name, id, versions }: PromptRecord,
): Promise<{ steps: Step[]; reachesPrompt: boolean }> {
  const steps: Step[] = [];
  let reachesPrompt = false;
  const isSaved = async (blob: Oid | undefined): Promise<boolean> => {
    const digest = blob && sha256(await draft.blob(blob));
    const isVersion = versions.some(({ fileDigest }) => fileDigest === digest);
    reachesPrompt ||= isVersion;
    return isVersion;
  };
  for await (const step of changesTo(draft, head, usualPaths(repo, name), isSaved)) {
    const former = formerNameIn(step.message, name);
    if (former && !nameFault(former) && (await ledger.record(former))?.id === id)
      return { steps, reachesPrompt: true };
    steps.push(step);
  }
  return { steps, reachesPrompt };
}
