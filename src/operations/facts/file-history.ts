import { writtenDigest } from "../../core/version/records.js";
import { ancestors, changesTo, descendsFrom, type Step } from "../../git/model/history.js";
import { hashObject } from "../../git/model/objects.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import { deepen } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { fragmentsIn } from "../../store/worktree/fragment-files.js";
import { usualPaths } from "../../store/worktree/working-files.js";

export const WEEK_SECONDS = 7 * 24 * 60 * 60;

/** The file that a commit has at the first of these paths. */
export async function blobIn(
  { draft }: Store,
  commit: Oid,
  paths: readonly string[],
): Promise<Oid | undefined> {
  const tree = (await draft.findCommit(commit))?.tree;
  let blob: Oid | undefined;
  for (const path of paths) blob ??= (await entryAt(draft, tree, path))?.oid;
  return blob;
}

export async function isSavedText(
  { draft }: Store,
  blob: Oid | undefined,
  versions: readonly VersionRecord[],
): Promise<boolean> {
  const digest = blob && sha256(await draft.blob(blob));
  return versions.some((version) => writtenDigest(version) === digest);
}

/** Whether some commit of the checkout had a version's file, and its fragments. A rebase or a squash keeps that true. */
export async function onceHeld(
  { draft, ledger, repo }: Store,
  { commit }: Checkout,
  { name }: PromptRecord,
  version: VersionRecord,
  paths: readonly string[],
): Promise<boolean> {
  if (!commit || paths.length === 0) return false;
  const data = (await ledger.source(name, version)) ?? (await ledger.file(name, version));
  const blob = hashObject(draft.hash, { type: "blob", data });
  const hasFragments = async (tree: Oid): Promise<boolean> =>
    !version.source || isFileOf(version, sha256(data), await fragmentsIn(draft, tree, repo.config.dir));
  for await (const { tree } of ancestors(draft, commit, Date.parse(version.createdAt) / 1000 - WEEK_SECONDS))
    for (const path of paths)
      if ((await entryAt(draft, tree, path))?.oid === blob && (await hasFragments(tree))) return true;
  return false;
}

/** Whether the checkout's history has a version: its commit, or else its file. */
export async function hasVersion(
  store: Store,
  checkout: Checkout,
  record: PromptRecord,
  version: VersionRecord,
): Promise<boolean> {
  if (!checkout.commit) return false;
  if (await descendsFrom(store.draft, checkout.commit, version.commit)) return true;
  return onceHeld(store, checkout, record, version, usualPaths(store.repo, record.name));
}

/** Whether `later` was made on top of `earlier`. Where the clone lacks it, the release branch is fetched. */
export async function comesAfter({ draft, repo }: Store, later: Oid, earlier: Oid): Promise<boolean> {
  if (!(await draft.findCommit(later))) await deepen(repo);
  return later !== earlier && descendsFrom(draft, later, earlier);
}

/** The commit that wrote the file as the checkout's last commit has it. */
export async function lastChange(
  { draft }: Store,
  { commit }: Checkout,
  path: string,
): Promise<Step | undefined> {
  if (commit) for await (const step of changesTo(draft, commit, [path], async () => false)) return step;
  return undefined;
}
