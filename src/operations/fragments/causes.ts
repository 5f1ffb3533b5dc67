import type { Fragments } from "../../core/fragments/fragments.js";
import type { PromptFile } from "../../core/plan/facts.js";
import type { Draft } from "../../git/model/draft.js";
import { descendsFrom, type LastChange, lastChanges } from "../../git/model/history.js";
import type { VersionRecord } from "../../store/ledger/records.js";
import { isAsSaved } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { fragmentsIn } from "../../store/worktree/fragment-files.js";

/** Those of the fragments that a file uses which were edited since its version. One that it has just taken up is not. */
export async function editedFragments(
  store: Store,
  checkout: Checkout,
  { path, current, used }: PromptFile & { current: VersionRecord; used: readonly string[] },
  fragments: Fragments,
): Promise<string[]> {
  const edited: string[] = [];
  let earlier: Fragments | undefined;
  for (const name of used) {
    const saved = current.source?.fragments.find((one) => one.name === name);
    if (saved) {
      if (!isAsSaved(saved, fragments)) edited.push(name);
      continue;
    }
    // Moving a text into a fragment makes no version, so the ledger may not know of it.
    earlier ??= await whenLastWritten(store, checkout, path);
    const [before, now] = [earlier.files.get(name), fragments.files.get(name)];
    if (Buffer.isBuffer(before) && Buffer.isBuffer(now) && !before.equals(now)) edited.push(name);
  }
  return edited;
}

async function whenLastWritten({ draft, repo }: Store, checkout: Checkout, path: string): Promise<Fragments> {
  const { dir } = repo.config;
  const change = checkout.commit
    ? (await lastChanges(draft, checkout.commit, dir, [path])).get(path)
    : undefined;
  return fragmentsIn(draft, change?.origin.tree, dir);
}

/** Of the changes to a prompt's file and to its fragments, the one that completed its text. */
export async function latestChange(
  draft: Draft,
  changes: readonly (LastChange | undefined)[],
): Promise<LastChange | undefined> {
  let latest: LastChange | undefined;
  for (const change of changes) {
    if (!change) continue;
    const step = change.arrival.oid === latest?.arrival.oid ? "origin" : "arrival";
    if (!latest || (await descendsFrom(draft, change[step].oid, latest[step].oid))) latest = change;
  }
  return latest;
}
