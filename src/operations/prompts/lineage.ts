import type { Prompt } from "../../core/prompt/types.js";
import { ancestors, descendsFrom } from "../../git/model/history.js";
import { hashObject } from "../../git/model/objects.js";
import { entryAt, fileAt } from "../../git/model/trees.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { deepen } from "../../store/sync/fetch.js";
import type { Checkout } from "../../store/worktree/checkout.js";

/** How a changed file stands to the version that a save would build on. */
export type Lineage = "follows" | "superseded" | "behind" | "older-line";

export interface Candidate {
  record: PromptRecord;
  parent: VersionRecord;
  path: string;
  prompt: Prompt;
  /** The file differs from the last commit's. */
  dirty: boolean;
}

const WEEK_SECONDS = 7 * 24 * 60 * 60;

export async function lineageOf(store: Store, checkout: Checkout, candidate: Candidate): Promise<Lineage> {
  const { draft, repo } = store;
  const { record, parent, path, dirty } = candidate;
  const committed = await fileAt(draft, checkout.tree, path);
  const digest = committed && sha256(committed);
  if (digest === parent.fileDigest) return "follows";
  const savedAs = record.versions.findLast(({ fileDigest }) => fileDigest === digest);
  if (savedAs?.line !== undefined && !parent.version.startsWith(`${savedAs.line}.`)) return "older-line";

  const byAncestry = async (): Promise<Lineage | undefined> => {
    if (!checkout.commit) return undefined;
    if (await descendsFrom(draft, checkout.commit, parent.commit)) return "follows";
    return !dirty && (await descendsFrom(draft, parent.commit, checkout.commit)) ? "superseded" : undefined;
  };
  const lacksHistory = async (): Promise<boolean> =>
    (await repo.git.shallowCommits()).size > 0 ||
    (!dirty && !savedAs && !(await draft.findCommit(parent.commit)));

  // Ancestry goes first: a slow CI run's file may once have held the newest text, and yet be older.
  const verdict =
    (await byAncestry()) ?? ((await lacksHistory()) && (await deepen(repo)) ? await byAncestry() : undefined);
  if (verdict) return verdict;
  return (await onceHeld(store, checkout, candidate)) || (await hasMergedIn(store, candidate))
    ? "follows"
    : "behind";
}

/** A rebase or squash makes new commits, but keeps the content. */
async function onceHeld(
  { draft, ledger }: Store,
  { commit }: Checkout,
  { record, parent, path }: Candidate,
): Promise<boolean> {
  if (!commit) return false;
  const blob = hashObject(draft.hash, { type: "blob", data: await ledger.file(record.name, parent) });
  for await (const { tree } of ancestors(draft, commit, Date.parse(parent.createdAt) / 1000 - WEEK_SECONDS)) {
    if ((await entryAt(draft, tree, path))?.oid === blob) return true;
  }
  return false;
}

async function hasMergedIn({ ledger }: Store, { record, parent, prompt }: Candidate): Promise<boolean> {
  const before = record.versions.find(({ id }) => id === parent.parent);
  if (!before) return false;
  const { containsEdit } = await import("../../core/diff/contains-edit.js");
  return containsEdit(prompt, {
    from: await comparablePrompt(ledger, record.name, before),
    to: await comparablePrompt(ledger, record.name, parent),
  });
}
