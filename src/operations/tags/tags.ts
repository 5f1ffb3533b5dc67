import { ConflictError } from "../../base/errors.js";
import { checkTagName } from "../../core/version/tag-name.js";
import { deriveId, type TagRecord } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Transaction, transact, type WriteOptions } from "../../store/transaction.js";

export type Tag = Pick<TagRecord, "name" | "id" | "createdAt">;

function tagOf({ name, id, createdAt }: TagRecord): Tag {
  return { name, id, createdAt };
}

export function createTag(repo: Repo, name: string, options: WriteOptions = {}): Promise<Tag> {
  checkTagName(name);
  return transact(repo, options, (tx) => createTagIn(tx, name));
}

export async function createTagIn(tx: Transaction, name: string): Promise<Tag> {
  await refuseIfTaken(tx, name);
  const { tags, deletedIds } = await tx.store.ledger.tags();
  const used = new Set([...tags.map(({ id }) => id), ...deletedIds]);
  let generation = 0;
  while (used.has(deriveId("tag", name, generation))) generation++;

  const tag = { name, id: deriveId("tag", name, generation), createdAt: (await tx.stamp()).at };
  await tx.writer.apply({ type: "create-tag", tag: name, tagId: tag.id, at: tag.createdAt });
  await tx.commitLedger();
  return tag;
}

export function renameTag(repo: Repo, from: string, to: string, options: WriteOptions = {}): Promise<Tag> {
  checkTagName(from);
  checkTagName(to);
  return transact(repo, options, async (tx) => {
    const { store } = tx;
    const done = (await store.findTag(from)) ? undefined : await store.findTag(to);
    if (done?.record.formerNames?.[0] === from) {
      tx.note(`${from} is called ${to} already`);
      return tagOf(done.record);
    }
    const tag = await store.tag(from);
    await refuseIfTaken(tx, to);
    await tx.writer.apply({ type: "rename-tag", tag: from, tagId: tag.record.id, to });
    await tx.commitLedger();

    tag.record = { ...tag.record, name: to };
    const stamp = await tx.stamp();
    if (tag.branch.tip) await tag.commit({ action: "rename", at: stamp.at, moves: [] }, store.ledger, stamp);
    if (repo.config.protectedTags.includes(from))
      tx.note(`protectedTags still names ${from}`, `change it to ${to} in prompts.config.yaml`);
    return tagOf(tag.record);
  });
}

/** The ledger's commit takes the tag's last commit as a parent, which keeps its history reachable. */
export function deleteTag(repo: Repo, name: string, options: WriteOptions = {}): Promise<Tag> {
  checkTagName(name);
  return transact(repo, options, async (tx) => {
    const { record, branch } = await tx.store.tag(name);
    await tx.writer.apply({ type: "delete-tag", tag: name, tagId: record.id, tip: branch.tip });
    await tx.commitLedger();
    return tagOf(record);
  });
}

async function refuseIfTaken({ store }: Transaction, name: string): Promise<void> {
  if (await store.findTag(name))
    throw new ConflictError(`the tag ${name} exists already`, {
      hint: "`prompts tag list` shows what is under it",
    });
}
