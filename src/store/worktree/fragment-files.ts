import type { Problem } from "../../base/errors.js";
import { Fragments } from "../../core/fragments/fragments.js";
import { FRAGMENT_SUFFIX, fragmentNameAt } from "../../core/fragments/names.js";
import type { Draft } from "../../git/model/draft.js";
import { decodeEntry, TREE_MODE } from "../../git/model/objects.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { LINK_MODE, linkFault, SKIPPED_FOLDERS } from "./working-files.js";

/** Fragments' files by their paths from the root: each one's content, or why a commit could not take it. */
export type FragmentFiles = ReadonlyMap<string, Buffer | Problem>;

/** With the files behind them, whose paths may spell an accent otherwise than their names do. */
export class StoredFragments extends Fragments {
  constructor(
    dir: string,
    readonly byPath: FragmentFiles,
  ) {
    super(dir, new Map(Array.from(byPath, ([path, file]) => [fragmentNameAt(dir, path) ?? path, file])));
  }

  override pathOf(name: string): string {
    const usual = super.pathOf(name);
    if (this.byPath.has(usual)) return usual;
    return [...this.byPath.keys()].find((path) => fragmentNameAt(this.dir, path) === name) ?? usual;
  }

  /** As they would be with one file written, or else removed. */
  with(change: { path: string; content: Buffer | undefined } | undefined): StoredFragments {
    if (!change) return this;
    const { path, content } = change;
    const files = new Map(this.byPath);
    if (content) files.set(path, content);
    else files.delete(path);
    return new StoredFragments(this.dir, files);
  }
}

const MOST_CACHED = 64;
const byTree = new WeakMap<Draft, Map<string, Promise<StoredFragments>>>();

/** The fragments in a commit's tree, whose prompts folder is `dir`. */
export async function fragmentsIn(
  draft: Draft,
  tree: Oid | undefined,
  dir: string,
): Promise<StoredFragments> {
  const top = await entryAt(draft, tree, dir);
  const folder = top?.mode === TREE_MODE ? top.oid : undefined;
  const known = byTree.get(draft) ?? new Map<string, Promise<StoredFragments>>();
  const key = `${folder} ${dir}`;
  const fragments = known.get(key) ?? readFolder(draft, folder, dir);
  if (known.size >= MOST_CACHED) known.clear();
  byTree.set(draft, known.set(key, fragments));
  return fragments;
}

async function readFolder(draft: Draft, top: Oid | undefined, dir: string): Promise<StoredFragments> {
  const files = new Map<string, Buffer | Problem>();
  const visit = async (folder: Oid | undefined, prefix: string): Promise<void> => {
    for (const raw of (await draft.tree(folder)).foldersAnd(".fragment.md")) {
      const { mode, name, oid } = decodeEntry(raw);
      const path = prefix + name;
      if (mode === TREE_MODE) await (SKIPPED_FOLDERS.has(name) || visit(oid, `${path}/`));
      else if (FRAGMENT_SUFFIX.test(name))
        files.set(path, mode === LINK_MODE ? linkFault(path) : await draft.blob(oid));
    }
  };
  await visit(top, dir && `${dir}/`);
  return new StoredFragments(dir, files);
}

/** Whether a prompt's file could have an include, in any encoding. */
export function mayInclude(content: Uint8Array): boolean {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  return bytes.includes("include") || bytes.includes(0);
}
