import { StorageError } from "../../base/errors.js";
import { decodeCommit, decodeEntry, TREE_MODE } from "../model/objects.js";
import { nameOf, RawTree } from "../model/raw-tree.js";
import type { GitObject, Oid } from "../model/types.js";
import type { ObjectStore } from "../packs/object-store.js";
import { PackWriter } from "../packs/pack-writer.js";

const SUBMODULE_MODE = "160000";

/** The commits from `tips` back to those that the host has, with what each adds to its parents. */
export function packToSend(store: ObjectStore, tips: readonly Oid[], theirs: ReadonlySet<Oid>): Buffer {
  const writer = new PackWriter(store.hash);
  const sent = new Set<Oid>();
  const read = (oid: Oid): GitObject => {
    const object = store.read(oid);
    if (object) return object;
    throw new StorageError(`git object ${oid} is needed for the push, but is missing`, {
      hint: "in a shallow clone, fetch the whole history first; otherwise run `git fsck`",
    });
  };
  const send = (oid: Oid): Buffer => {
    const object = read(oid);
    writer.add(oid, object);
    sent.add(oid);
    return object.data;
  };
  const sendTree = (oid: Oid, earlier: readonly Oid[]): void => {
    if (sent.has(oid) || earlier.includes(oid)) return;
    const before = earlier.map((tree) => new RawTree(read(tree).data, store.hash));
    for (const raw of new RawTree(send(oid), store.hash).values()) {
      const name = nameOf(raw);
      const olds = before.flatMap((tree) => tree.get(name) ?? []);
      if (olds.includes(raw)) continue;
      const entry = decodeEntry(raw);
      const folders = olds.map(decodeEntry).filter(({ mode }) => mode === entry.mode);
      if (entry.mode === TREE_MODE)
        sendTree(
          entry.oid,
          folders.map((folder) => folder.oid),
        );
      else if (entry.mode !== SUBMODULE_MODE && !sent.has(entry.oid)) send(entry.oid);
    }
  };

  const queue = new Set(tips);
  const commits = [];
  for (const oid of queue) {
    if (theirs.has(oid)) continue;
    const commit = decodeCommit(send(oid));
    commits.push(commit);
    for (const parent of commit.parents) queue.add(parent);
  }
  for (const { tree, parents } of commits.reverse()) {
    sendTree(
      tree,
      parents.map((parent) => decodeCommit(read(parent).data).tree),
    );
  }
  return writer.pack();
}
