import { StorageError } from "../errors.js";
import type { Draft } from "../git/draft.js";
import { firstParents, type Step } from "../git/history.js";
import { entryAt, filesUnder } from "../git/trees.js";
import type { Oid } from "../git/types.js";
import { firstLine, listOf } from "../wording.js";
import type { Branch } from "./branch.js";
import type { Conflict } from "./conflict.js";
import { decode, type Shape } from "./shape.js";

/**
 * What a commit on one of our branches says that it did, in the file at `path`. A commit made with plain git,
 * such as a repair, says nothing: that file is unreadable there, or is still an earlier commit's.
 */
export async function accountOf<T>(
  draft: Draft,
  step: Step,
  path: string,
  shape: Shape,
): Promise<T | undefined> {
  const oidIn = async ({ tree }: Step): Promise<Oid | undefined> => (await entryAt(draft, tree, path))?.oid;
  const read = async (oid: Oid | undefined): Promise<T | undefined> => {
    const bytes = oid === undefined ? undefined : await draft.blob(oid);
    return unlessDamaged(async () => decode<T>(bytes, shape, path));
  };
  const own = await oidIn(step);
  for await (const earlier of firstParents(draft, step.parents[0])) {
    const before = await oidIn(earlier);
    if (before === own) return undefined;
    if (await read(before)) break;
  }
  return read(own);
}

export async function unlessDamaged<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof StorageError) return undefined;
    throw error;
  }
}

/** Repeats a hand-made commit on another tip, file by file. It is a conflict where that side changed one too. */
export async function carryOver(branch: Branch, step: Step, subject: string): Promise<Conflict[]> {
  const { draft } = branch;
  const parent = step.parents[0] && (await draft.findCommit(step.parents[0]));
  const before = await filesUnder(draft, parent ? parent.tree : undefined, "");
  const after = await filesUnder(draft, step.tree, "");
  const now = await filesUnder(draft, branch.tree, "");
  const paths = [...new Set([...before.keys(), ...after.keys()])].filter(
    (path) => after.get(path) !== before.get(path) && after.get(path) !== now.get(path),
  );
  const contested = paths.filter((path) => now.get(path) !== before.get(path));
  if (contested.length > 0) {
    const ours = `${JSON.stringify(firstLine(step.message))}, committed by hand`;
    return [{ subject, ours, theirs: `a change to ${listOf(contested)}`, redo: ["prompts doctor"] }];
  }
  for (const path of paths) branch.link(path, after.get(path));
  if (paths.length > 0) await branch.commit(step.message, step);
  return [];
}
