// A rename or deletion can arrive as a commit alone: it was made off the release branch, or only `git push`
// shared it. This finds such commits by their change files, and else by their trailers.

import { type ChangeFile, fateOfChangeFile } from "../../core/plan/change-files.js";
import { nameFault } from "../../core/version/prompt-name.js";
import { changesTo, commitsAfter, descendsFrom, firstParents, type Step } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { ledgerEventsAt } from "../../store/ledger/ledger.js";
import { canTakeName } from "../../store/ledger/ledger-writer.js";
import type { LedgerEvent, PromptRecord, VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { formerNameIn, nameChangeIn } from "../../store/worktree/trailers.js";
import { usualPaths } from "../../store/worktree/working-files.js";
import { blobIn, comesAfter, hasVersion, isSavedText, lastChange, WEEK_SECONDS } from "./file-history.js";
import type { NameChange, NameChangeEvent } from "./name-changes.js";

interface Search {
  store: Store;
  checkout: Checkout;
  head: Oid;
  record: PromptRecord;
  last: VersionRecord;
  /** The change files that name this prompt by its present name. */
  changeFiles: ChangeFile[];
}

/**
 * The rename or deletion of a prompt that the checkout has, and the ledger lacks. `earlier` are those that the
 * transaction has applied: a prompt that has come back to a name does not leave it by the same change again.
 */
export async function mergedNameChange(
  store: Store,
  checkout: Checkout,
  files: CheckoutFiles,
  record: PromptRecord,
  earlier: readonly NameChange[] = [],
): Promise<NameChangeEvent | undefined> {
  const { commit: head } = checkout;
  const last = record.versions.at(-1);
  if (!head || !last) return undefined;
  await deepenIfShallow(store.repo);

  const ofPrompt = (await files.changeFiles()).filter(({ promptId }) => promptId === record.id);
  const changeFiles = ofPrompt.filter(({ name }) => name === record.name);
  const search = { store, checkout, head, record, last, changeFiles };
  const applied = earlier.filter(({ promptId }) => promptId === record.id);
  const departures = applied.filter(({ name }) => name === record.name).length;

  const pending: ChangeFile[] = [];
  for (const change of changeFiles) {
    const fate = await fateOf(search, change, applied.length > 0);
    if (fate === "pending") pending.push(change);
    else if (fate === "undone" && !ofPrompt.some(({ movedTo }) => movedTo === record.name))
      warnOfUndone(store, change);
  }
  const change = pending[departures];
  if (!change) return departures === 0 ? byTrailer(search) : undefined;
  if (!(await canGoTo(search, change.movedTo))) return undefined;
  const commit = (await lastChange(store, checkout, change.path))?.oid;
  return { movedTo: change.movedTo, commit, at: change.at };
}

/** A squash would hide the commits that show it to be undone. */
function warnOfUndone({ repo }: Store, { path, name, movedTo }: ChangeFile): void {
  repo.warn(
    `${path} ${movedTo === undefined ? "deletes" : "renames"} ${name}, whose file was kept or brought back`,
    "remove it with `git rm`, or a squash merge may carry it out",
  );
}

async function fateOf(
  search: Search,
  { path, movedTo, at }: ChangeFile,
  isKnown: boolean,
): Promise<ReturnType<typeof fateOfChangeFile>> {
  const { store, checkout, head, record, last } = search;
  const paths = usualPaths(store.repo, record.name);
  const hasChange = async (commit: Oid): Promise<boolean> => !!(await blobIn(store, commit, [path]));
  const hasBoth = async (commit: Oid): Promise<boolean> =>
    (await hasChange(commit)) && isSavedText(store, await blobIn(store, commit, paths), record.versions);
  const replacesFile = async (step: Step): Promise<boolean> =>
    !(await blobIn(store, step.oid, paths)) || brings(store, step, path);

  const { steps, reachesPrompt } = await fileHistory(search);
  const hasLast = await hasVersion(store, checkout, record, last);
  const isCommitted = await hasChange(head);
  return fateOfChangeFile({
    isRecorded: await wasMoved(search, movedTo, Date.parse(at) / 1000, (event) => event.at >= at),
    isSuperseded: (await comesAfter(store, last.commit, head)) || (await hasChange(last.commit)),
    knowsPrompt:
      isKnown ||
      hasLast ||
      reachesPrompt ||
      (await some(record.versions, ({ commit }) => descendsFrom(store.draft, head, commit))),
    isFileBack: await some([head, ...steps.flatMap(({ parents }) => parents)], hasBoth),
    isFileKept:
      isCommitted &&
      reachesPrompt &&
      !!(await blobIn(store, head, paths)) &&
      !(await some(steps, replacesFile)),
  });
}

async function byTrailer(search: Search): Promise<NameChangeEvent | undefined> {
  const { store, checkout, head, record, last, changeFiles } = search;
  const { draft } = store;
  if (!(await hasVersion(store, checkout, record, last))) return undefined;

  const { steps, reachesPrompt } = await fileHistory(search);
  // Where a merge kept another file by this name, or none, the prompt's fate is on the side that it passed over.
  for await (const step of reachesPrompt ? steps.toReversed() : commitsAfter(draft, head, last.commit)) {
    const said = nameChangeIn(step.message, record.name);
    if (!said || (await descendsFrom(draft, last.commit, step.oid))) continue;
    const { oid, committer } = step;
    // A side that never had the prompt speaks of a namesake.
    const isOfPrompt =
      reachesPrompt || (await some(record.versions, ({ commit }) => descendsFrom(draft, oid, commit)));
    const isSettled =
      (await some(changeFiles, ({ path }) => brings(store, step, path))) ||
      (await wasMoved(search, said.movedTo, committer.seconds, ({ commit }) => commit === oid));
    if (isOfPrompt && !isSettled && (await canGoTo(search, said.movedTo)))
      return { movedTo: said.movedTo, commit: oid, at: new Date(committer.seconds * 1000).toISOString() };
  }
  return undefined;
}

async function canGoTo({ store, record }: Search, movedTo: string | undefined): Promise<boolean> {
  if (movedTo === undefined) return true;
  return !nameFault(movedTo) && canTakeName(record, await store.ledger.record(movedTo));
}

/** Whether the ledger's history has a rename of the prompt from its present name to that one. */
async function wasMoved(
  { store: { draft, ledger }, record }: Search,
  movedTo: string | undefined,
  sinceSeconds: number,
  fits: (event: Extract<LedgerEvent, { type: "move" }>) => boolean,
): Promise<boolean> {
  if (movedTo === undefined || nameFault(movedTo) || !(await ledger.record(movedTo))) return false;
  for await (const step of firstParents(draft, ledger.branch.tip)) {
    if (step.committer.seconds < sinceSeconds - WEEK_SECONDS) break;
    for (const event of (await ledgerEventsAt(draft, step)) ?? []) {
      if (event.type !== "move" || event.promptId !== record.id) continue;
      if (event.name === record.name && event.to === movedTo && fits(event)) return true;
    }
  }
  return false;
}

/** The commits that made the file under a prompt's name what it is, back to where it surely was that prompt's. */
async function fileHistory({
  store,
  head,
  record,
}: Search): Promise<{ steps: Step[]; reachesPrompt: boolean }> {
  const { draft, ledger, repo } = store;
  const { name, id, versions } = record;
  const steps: Step[] = [];
  let reachesPrompt = false;
  const isSaved = async (blob: Oid | undefined): Promise<boolean> => {
    const isVersion = await isSavedText(store, blob, versions);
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

/** Whether a commit has a file that none of its parents has. */
async function brings(store: Store, { oid, parents }: Step, path: string): Promise<boolean> {
  const has = async (commit: Oid): Promise<boolean> => !!(await blobIn(store, commit, [path]));
  return (await has(oid)) && !(await some(parents, has));
}

async function some<T>(items: readonly T[], test: (item: T) => Promise<boolean>): Promise<boolean> {
  for (const item of items) if (await test(item)) return true;
  return false;
}
