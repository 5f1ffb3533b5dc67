import type { History, Relation } from "../../core/plan/facts.js";
import type { Prompt } from "../../core/prompt/types.js";
import { ancestors, descendsFrom } from "../../git/model/history.js";
import { hashObject } from "../../git/model/objects.js";
import { entryAt, fileAt } from "../../git/model/trees.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { deepen } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";

export interface EditedFile {
  record: PromptRecord;
  /** The version that it would build on. */
  parent: VersionRecord;
  path: string;
  prompt: Prompt;
  uncommitted: boolean;
  /** Whether history that the clone lacks is worth a fetch. */
  mayFetch: boolean;
}

const WEEK_SECONDS = 7 * 24 * 60 * 60;

/** Finds out how the checkout stands to an edited file's parent, by the cheapest evidence first. */
export async function historyOf(store: Store, checkout: Checkout, file: EditedFile): Promise<History> {
  const { draft, repo } = store;
  const { record, parent, path, uncommitted, mayFetch } = file;
  const committed = await fileAt(draft, checkout.tree, path);
  const digest = committed && sha256(committed);
  if (digest === parent.fileDigest) return { relation: "same-file", committedAs: parent };
  const committedAs = record.versions.findLast(({ fileDigest }) => fileDigest === digest);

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
    if (await onceHeld(store, checkout, file)) return "once-held";
    return (await makesSameEdit(store, file)) ? "same-edit" : "unrelated";
  };
  // Ancestry goes first: a slow CI run's file may once have held the newest text, and yet be older.
  return { relation: (await byAncestry()) ?? (await afterFetch()) ?? (await byContent()), committedAs };
}

async function onceHeld(
  { draft, ledger }: Store,
  { commit }: Checkout,
  { record, parent, path }: EditedFile,
): Promise<boolean> {
  if (!commit) return false;
  const blob = hashObject(draft.hash, { type: "blob", data: await ledger.file(record.name, parent) });
  for await (const { tree } of ancestors(draft, commit, Date.parse(parent.createdAt) / 1000 - WEEK_SECONDS)) {
    if ((await entryAt(draft, tree, path))?.oid === blob) return true;
  }
  return false;
}

async function makesSameEdit({ ledger }: Store, { record, parent, prompt }: EditedFile): Promise<boolean> {
  const before = record.versions.find(({ id }) => id === parent.parent);
  if (!before) return false;
  const { containsEdit } = await import("../../core/diff/contains-edit.js");
  return containsEdit(prompt, {
    from: await comparablePrompt(ledger, record.name, before),
    to: await comparablePrompt(ledger, record.name, parent),
  });
}
