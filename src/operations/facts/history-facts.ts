import type { History, Relation } from "../../core/plan/facts.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { descendsFrom } from "../../git/model/history.js";
import { fileAt } from "../../git/model/trees.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import { deepen } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { usualPaths } from "../../store/worktree/working-files.js";
import { comesAfter, hasVersion, lastChange, onceHeld } from "./file-history.js";
import { formerVersions } from "./leftovers.js";

export interface EditedFile {
  record: PromptRecord;
  /** The version that it would build on. */
  parent: VersionRecord;
  path: string;
  fragmentPaths: readonly string[];
  prompt: Prompt;
  uncommitted: boolean;
  /** Whether history that the clone lacks is worth a fetch. */
  mayFetch: boolean;
}

/** Finds out how the checkout stands to an edited file's parent, by the cheapest evidence first. */
export async function historyOf(store: Store, checkout: Checkout, file: EditedFile): Promise<History> {
  const { draft, repo } = store;
  const { record, parent, path, uncommitted, mayFetch } = file;
  const committed = await fileAt(draft, checkout.tree, path);
  const digest = committed && sha256(committed);
  const fragments = await checkout.fragments();
  const isCommitted = (version: VersionRecord): boolean => isFileOf(version, digest, fragments);
  if (isCommitted(parent)) return { relation: "same-file", committedAs: parent };
  const committedAs = record.versions.findLast(isCommitted);

  const byAncestry = async (): Promise<Relation | undefined> => {
    if (!checkout.commit) return undefined;
    if (await descendsFrom(draft, checkout.commit, parent.commit)) return "descends";
    return !uncommitted && (await descendsFrom(draft, parent.commit, checkout.commit))
      ? "precedes"
      : undefined;
  };
  const afterFetch = async (): Promise<Relation | undefined> => {
    const lacksHistory =
      (await repo.git.shallowCommits()).size > 0 ||
      (!uncommitted && !committedAs && !(await draft.findCommit(parent.commit)));
    return mayFetch && lacksHistory && (await deepen(repo)) ? byAncestry() : undefined;
  };
  const byContent = async (): Promise<Relation> => {
    if (await onceHeld(store, checkout, record, parent, [path])) return "once-held";
    if (await makesSameEdits(store, checkout, file)) return "same-edit";
    const earlier = await earlierPaths(store, record);
    return (await onceHeld(store, checkout, record, parent, earlier)) ? "once-held" : "unrelated";
  };
  // Ancestry goes first: a slow CI run's file may once have held the newest text, and yet be older.
  const relation = (await byAncestry()) ?? (await afterFetch()) ?? (await byContent());
  if (relation !== "unrelated" || !mayFetch) return { relation, committedAs };
  const isUnheld = !uncommitted && !(await isHeldOrSuperseded(store, checkout, file, isCommitted));
  return { relation, committedAs, isUnheld, lacksCommit: !(await draft.findCommit(parent.commit)) };
}

/** Where the prompt's file was before its renames. */
async function earlierPaths({ ledger, repo }: Store, { id }: PromptRecord): Promise<string[]> {
  // A damaged record is reported where its own file is read.
  await ledger.prompts(() => undefined);
  return [...ledger.known.values()].flatMap((record) =>
    record?.gone && record.id === id ? usualPaths(repo, record.name) : [],
  );
}

/** A change is safe where a version has it, be that one of the name's last prompt, or was made on top of it. */
async function isHeldOrSuperseded(
  store: Store,
  checkout: Checkout,
  { record, parent, path, fragmentPaths, prompt }: EditedFile,
  isCommitted: (version: VersionRecord) => boolean,
): Promise<boolean> {
  const digest = sha256(canonicalJson(prompt));
  const holds = (version: VersionRecord): boolean => version.digest === digest || isCommitted(version);
  if (record.versions.some(holds) || (await formerVersions(store, record.name)).some(holds)) return true;
  for (const one of [path, ...fragmentPaths]) {
    const written = await lastChange(store, checkout, one);
    if (!written || !(await comesAfter(store, parent.commit, written.oid))) return false;
  }
  return true;
}

/** Whether the file has all that the versions changed since the last one that the checkout has. */
async function makesSameEdits(store: Store, checkout: Checkout, file: EditedFile): Promise<boolean> {
  const { ledger } = store;
  const { record, parent, prompt } = file;
  let before = parent;
  for (const version of record.versions.toReversed()) {
    if (version.id !== before.parent) continue;
    before = version;
    if (await hasVersion(store, checkout, record, version)) break;
  }
  if (before === parent) return false;
  const { containsEdit } = await import("../../core/diff/contains-edit.js");
  return containsEdit(prompt, {
    from: await comparablePrompt(ledger, record.name, before),
    to: await comparablePrompt(ledger, record.name, parent),
  });
}
