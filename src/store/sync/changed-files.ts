import { posix } from "node:path";
import type { Draft } from "../../git/model/draft.js";
import { decodeEntry, TREE_MODE } from "../../git/model/objects.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";

/** The files below a folder of `tree` that `other` lacks or has otherwise, by path. Equal folders are not read. */
export async function filesNotIn(
  draft: Draft,
  tree: Oid | undefined,
  other: Oid | undefined,
  folder: string,
  otherDraft = draft,
): Promise<Map<string, Oid>> {
  const files = new Map<string, Oid>();
  const folderIn = async (from: Draft, parent: Oid | undefined, path: string): Promise<Oid | undefined> => {
    const entry = await entryAt(from, parent, path);
    return entry?.mode === TREE_MODE ? entry.oid : undefined;
  };
  const visit = async (ours: Oid | undefined, theirs: Oid | undefined, path: string): Promise<void> => {
    if (ours === theirs) return;
    for (const raw of (await draft.tree(ours)).notIn(await otherDraft.tree(theirs))) {
      const { mode, name, oid } = decodeEntry(raw);
      if (mode === TREE_MODE)
        await visit(oid, await folderIn(otherDraft, theirs, name), posix.join(path, name));
      else files.set(posix.join(path, name), oid);
    }
  };
  await visit(await folderIn(draft, tree, folder), await folderIn(otherDraft, other, folder), folder);
  return files;
}
