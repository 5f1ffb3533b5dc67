import type { Leftover, ReadFile } from "../../core/plan/facts.js";
import { writtenDigest } from "../../core/version/records.js";
import { changesTo, descendsFrom, firstParents } from "../../git/model/history.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_PATHS } from "../../store/ledger/ledger.js";
import type { PromptRecord, VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { usualPaths } from "../../store/worktree/working-files.js";
import { blobIn, comesAfter, isSavedText, lastChange } from "./file-history.js";

/** Tells what a file is whose name was deleted or moved away. Nothing, where it takes that name back into use. */
export async function leftoverOf(
  store: Store,
  checkout: Checkout,
  { name, path, digest, uncommitted }: ReadFile,
  gone: NonNullable<PromptRecord["gone"]>,
): Promise<Leftover | undefined> {
  const versions = [
    ...((await store.ledger.follow(name))?.versions ?? []),
    ...(await formerVersions(store, name)),
  ];
  const { commit: head } = checkout;
  if (!head) return { gone, isUnheld: false };

  await deepenIfShallow(store.repo);
  const isAfterIt = !!gone.commit && (await descendsFrom(store.draft, head, gone.commit));
  if (versions.some((version) => writtenDigest(version) === digest)) {
    // Whoever reverts a deletion or a rename expects the prompt back, and must learn that it is not.
    const isReverted = isAfterIt && !uncommitted && !(await blobIn(store, gone.commit ?? head, [path]));
    return { gone, isUnheld: isReverted };
  }
  if (isAfterIt && gone.movedTo !== undefined) return undefined;
  const written = uncommitted ? undefined : await lastChange(store, checkout, path);
  if (!written || (gone.commit && (await comesAfter(store, gone.commit, written.oid))))
    return { gone, isUnheld: false };
  return (await isWrittenAnew(store, head, name, versions, gone.commit))
    ? undefined
    : { gone, isUnheld: true };
}

/** Whether the name's file went, and another came. A merge that keeps an edit of the old one does not count. */
async function isWrittenAnew(
  store: Store,
  head: Oid,
  name: string,
  versions: readonly VersionRecord[],
  goneIn: Oid | undefined,
): Promise<boolean> {
  const paths = usualPaths(store.repo, name);
  for await (const { oid } of changesTo(store.draft, head, paths, (blob) =>
    isSavedText(store, blob, versions),
  ))
    if (oid === goneIn || !(await blobIn(store, oid, paths))) return true;
  return false;
}

/** The versions of the last prompt that left this name, which only the ledger's history has. */
export async function formerVersions({ draft, ledger }: Store, name: string): Promise<VersionRecord[]> {
  const now = await ledger.record(name);
  if (!now?.floor) return [];
  let seen: Oid | undefined;
  for await (const { tree } of firstParents(draft, ledger.branch.tip)) {
    const oid = (await entryAt(draft, tree, LEDGER_PATHS.record(name)))?.oid;
    if (!oid) break;
    if (oid === seen) continue;
    seen = oid;
    const { id, gone, versions } = await ledger.recordAt(name, oid);
    if (!gone && (now.gone || id !== now.id)) return versions;
  }
  return [];
}
