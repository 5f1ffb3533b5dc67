import { CHANGES_FOLDER } from "../../core/plan/change-files.js";
import { SUITE_SUFFIX } from "../../core/suite/paths.js";
import type { Draft } from "../../git/model/draft.js";
import { changesTo, descendsFrom, type Step } from "../../git/model/history.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import type { Store } from "../../store/store.js";
import { filesNotIn } from "../../store/sync/changed-files.js";
import { TEXT_SUFFIX } from "../../store/worktree/working-files.js";

/** A commit that changes nothing but prompts, fragments and suites. */
export interface Edit extends Step {
  paths: string[];
}

const CASES_SUFFIX = /\.(csv|jsonl)$/i;

/**
 * The commits that `tip` has beyond all of `known`, newest first, less the merges that add nothing of their own.
 * Nothing if one of them changes any other file: that is a developer's work, and theirs to push.
 */
export async function editsBeyond(
  store: Store,
  tip: Oid,
  known: readonly Oid[],
): Promise<Edit[] | undefined> {
  const { draft, repo } = store;
  const edits: Edit[] = [];
  const queue = new Set([tip]);
  for (const oid of queue) {
    if (await isAmong(draft, oid, known)) continue;
    const commit = await draft.findCommit(oid);
    const paths = commit && (await ownChanges(draft, { oid, ...commit }));
    if (!commit || !paths?.every((path) => isPromptWork(repo.config.dir, path))) return undefined;
    if (paths.length > 0) edits.push({ oid, ...commit, paths });
    for (const parent of commit.parents) queue.add(parent);
  }
  return edits;
}

/** Those of the edits that `tip` has and `upstream` lacks. After a squash or a rebase, only content can tell. */
export async function notMerged(
  draft: Draft,
  edits: readonly Edit[],
  { tip, upstream }: Record<"tip" | "upstream", Oid>,
): Promise<Edit[]> {
  const lacking = new Set<Edit>();
  for (const path of new Set(edits.flatMap(({ paths }) => paths))) {
    const own = edits.filter(({ paths }) => paths.includes(path));
    const starts = await Promise.all(own.map(({ parents }) => blobAt(draft, parents[0], path)));
    const held = await contentsSince(draft, upstream, path, starts);
    if (held.has(await blobAt(draft, tip, path))) continue;
    const lastShared = starts.findIndex((blob) => held.has(blob));
    for (const edit of lastShared < 0 ? own : own.slice(0, lastShared + 1)) lacking.add(edit);
  }
  return edits.filter((edit) => lacking.has(edit));
}

/** What a file has held, from `tip` back to the first of `starts`. */
async function contentsSince(
  draft: Draft,
  tip: Oid,
  path: string,
  starts: readonly (Oid | undefined)[],
): Promise<Set<Oid | undefined>> {
  const held = new Set<Oid | undefined>();
  const isFarEnough = async (blob: Oid | undefined): Promise<boolean> => {
    held.add(blob);
    return starts.includes(blob);
  };
  for await (const _ of changesTo(draft, tip, [path], isFarEnough));
  return held;
}

async function isAmong(draft: Draft, oid: Oid, tips: readonly Oid[]): Promise<boolean> {
  for (const tip of tips) if (await descendsFrom(draft, tip, oid)) return true;
  return false;
}

/** The paths that differ from every parent's. Nothing where a shallow clone lacks a parent. */
async function ownChanges(draft: Draft, { tree, parents }: Step): Promise<string[] | undefined> {
  const differences: Set<string>[] = [];
  for (const oid of parents.length > 0 ? parents : [undefined]) {
    const other = oid && (await draft.findCommit(oid))?.tree;
    if (oid && !other) return undefined;
    const sides = [await filesNotIn(draft, tree, other, ""), await filesNotIn(draft, other, tree, "")];
    differences.push(new Set(sides.flatMap((files) => [...files.keys()])));
  }
  return [...(differences[0] ?? [])].filter((path) => differences.every((paths) => paths.has(path)));
}

function isPromptWork(dir: string, path: string): boolean {
  const prefix = dir === "" ? "" : `${dir}/`;
  if (!path.startsWith(prefix)) return false;
  // Where prompts lie all over the repo, a table may be anything.
  const isCases = dir !== "" && CASES_SUFFIX.test(path);
  return (
    isCases ||
    TEXT_SUFFIX.test(path) ||
    SUITE_SUFFIX.test(path) ||
    path.startsWith(`${prefix}${CHANGES_FOLDER}/`)
  );
}

async function blobAt(draft: Draft, commit: Oid | undefined, path: string): Promise<Oid | undefined> {
  return commit && (await entryAt(draft, (await draft.commit(commit)).tree, path))?.oid;
}
