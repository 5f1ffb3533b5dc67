import { ConflictError } from "../../base/errors.js";
import type { Draft } from "./draft.js";
import {
  decodeEntry,
  encodeEntry,
  FILE_MODE,
  nameFromRaw,
  rawName,
  TREE_MODE,
  type TreeEntry,
} from "./objects.js";
import type { Oid } from "./types.js";

/** Puts a file at a path. No `oid` removes it. */
export interface TreeEdit {
  path: string;
  oid?: Oid;
  mode?: string;
}

export async function entryAt(
  draft: Draft,
  tree: Oid | undefined,
  path: string,
): Promise<TreeEntry | undefined> {
  let entry: TreeEntry | undefined =
    tree === undefined ? undefined : { mode: TREE_MODE, name: "", oid: tree };
  for (const name of path.split("/").filter(Boolean)) {
    if (entry?.mode !== TREE_MODE) return undefined;
    const raw: string | undefined = (await draft.tree(entry.oid)).get(rawName(name));
    entry = raw === undefined ? undefined : decodeEntry(raw);
  }
  return entry;
}

export async function fileAt(draft: Draft, tree: Oid | undefined, path: string): Promise<Buffer | undefined> {
  const entry = await entryAt(draft, tree, path);
  return entry && entry.mode !== TREE_MODE ? draft.blob(entry.oid) : undefined;
}

/** Every file below a folder, by its path from that folder. With `word`, only those whose name has it. */
export async function filesUnder(
  draft: Draft,
  tree: Oid | undefined,
  folder: string,
  word = "",
): Promise<Map<string, Oid>> {
  const files = new Map<string, Oid>();
  const visit = async (entry: TreeEntry, path: string): Promise<void> => {
    for (const raw of (await draft.tree(entry.oid)).foldersAnd(word)) {
      const child = decodeEntry(raw);
      if (child.mode === TREE_MODE) await visit(child, `${path}${child.name}/`);
      else files.set(path + child.name, child.oid);
    }
  };
  const top = await entryAt(draft, tree, folder);
  if (top?.mode === TREE_MODE) await visit(top, "");
  return files;
}

/** The keys of `filesUnder`, in no order, at a fraction of the cost. */
export async function pathsUnder(draft: Draft, tree: Oid | undefined, folder: string): Promise<string[]> {
  const top = await entryAt(draft, tree, folder);
  if (top?.mode !== TREE_MODE) return [];
  const entries = await draft.tree(top.oid);
  const paths = entries.fileNames().map(nameFromRaw);
  for (const { name } of entries.folders().map(decodeEntry))
    for (const path of await pathsUnder(draft, top.oid, name)) paths.push(`${name}/${path}`);
  return paths;
}

/** Applies the edits, the last for a path winning, and drops folders that they leave empty. */
export async function editTree(
  draft: Draft,
  tree: Oid | undefined,
  edits: readonly TreeEdit[],
): Promise<Oid> {
  return (await editFolder(draft, tree, edits)) ?? draft.add({ type: "tree", data: Buffer.alloc(0) });
}

async function editFolder(
  draft: Draft,
  tree: Oid | undefined,
  edits: readonly TreeEdit[],
): Promise<Oid | undefined> {
  const before = await draft.tree(tree);
  const changed = new Map<string, string | undefined>();
  const put = (name: string, mode: string, oid: Oid | undefined): void => {
    changed.set(rawName(name), oid && encodeEntry({ mode, name, oid }));
  };
  const existing = (name: string, isFolder: boolean): TreeEntry | undefined => {
    const raw = (changed.has(rawName(name)) ? changed : before).get(rawName(name));
    const entry = raw === undefined ? undefined : decodeEntry(raw);
    if (!entry || (entry.mode === TREE_MODE) === isFolder) return entry;
    throw new ConflictError(`${name} would have to be both a file and a folder`, {
      hint: "choose another name",
    });
  };

  const deeper = new Map<string, TreeEdit[]>();
  for (const edit of edits) {
    const slash = edit.path.indexOf("/");
    if (slash < 0) {
      const kept = existing(edit.path, false)?.mode === "100755" ? "100755" : FILE_MODE;
      put(edit.path, edit.mode ?? kept, edit.oid);
    } else {
      const name = edit.path.slice(0, slash);
      const group = deeper.get(name) ?? [];
      group.push({ ...edit, path: edit.path.slice(slash + 1) });
      deeper.set(name, group);
    }
  }
  for (const [name, group] of deeper)
    put(name, TREE_MODE, await editFolder(draft, existing(name, true)?.oid, group));
  const data = before.edited(changed);
  return data.length > 0 ? draft.add({ type: "tree", data }) : undefined;
}
