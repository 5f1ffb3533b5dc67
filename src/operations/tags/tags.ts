import { ConflictError } from "../../base/errors.js";
import { checkTagName } from "../../core/version/tag-name.js";
import { windowsWarning } from "../../core/version/windows-name.js";
import { deriveId, type TagRecord } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Transaction, transact, type WriteOptions } from "../../store/transaction.js";
import { fetchFirst } from "./deploy.js";
import { GUARD_SETTINGS } from "./misspelt.js";
import { type MoveTagOptions, moveTag } from "./move-tag.js";

export type Tag = Pick<TagRecord, "name" | "id" | "createdAt">;

function tagOf({ name, id, createdAt }: TagRecord): Tag {
  return { name, id, createdAt };
}

export async function createTag(repo: Repo, name: string, options: WriteOptions = {}): Promise<Tag> {
  checkTagName(name);
  await fetchFirst(repo);
  return transact(repo, options, (tx) => createTagIn(tx, name));
}

export async function createTagIn(tx: Transaction, name: string): Promise<Tag> {
  await checkNewName(tx, name);
  const { tags, deletedIds } = await tx.store.ledger.tags();
  const used = new Set([...tags.map(({ id }) => id), ...deletedIds]);
  let generation = 0;
  while (used.has(deriveId("tag", name, generation))) generation++;

  const tag = { name, id: deriveId("tag", name, generation), createdAt: (await tx.stamp()).at };
  await tx.writer.apply({ type: "create-tag", tag: name, tagId: tag.id, at: tag.createdAt });
  await tx.commitLedger();
  return tag;
}

export async function renameTag(
  repo: Repo,
  from: string,
  to: string,
  options: WriteOptions & MoveTagOptions = {},
): Promise<Tag> {
  checkTagName(from);
  checkTagName(to);
  await fetchFirst(repo);
  return transact(repo, options, async (tx) => {
    const { store } = tx;
    const done = (await store.findTag(from)) ? undefined : await store.findTag(to);
    if (done?.record.formerNames?.[0] === from) {
      tx.note(`${from} is called ${to} already`);
      return tagOf(done.record);
    }
    const tag = await store.tag(from);
    await checkNewName(tx, to);
    await tx.writer.apply({ type: "rename-tag", tag: from, tagId: tag.record.id, to });
    await tx.commitLedger();

    tag.record = { ...tag.record, name: to };
    const moves = Array.from(await tag.assignments(), ([promptId, to]) => ({ promptId, name: to.name, to }));
    await moveTag(tx, { tag, action: "rename", moves }, options);
    for (const key of GUARD_SETTINGS) {
      if (repo.config[key]?.includes(from))
        tx.note(`${key} still names ${from}`, `change it to ${to} in prompts.config.yaml`);
    }
    return tagOf(tag.record);
  });
}

/** The ledger's commit takes the tag's last commit as a parent, which keeps its history reachable. */
export async function deleteTag(repo: Repo, name: string, options: WriteOptions = {}): Promise<Tag> {
  checkTagName(name);
  await fetchFirst(repo);
  return transact(repo, options, async (tx) => {
    const { record, branch } = await tx.store.tag(name);
    await tx.writer.apply({ type: "delete-tag", tag: name, tagId: record.id, tip: branch.tip });
    await tx.commitLedger();
    return tagOf(record);
  });
}

async function checkNewName({ store, repo, afterwards }: Transaction, name: string): Promise<void> {
  if (await store.findTag(name))
    throw new ConflictError(`the tag ${name} exists already`, {
      hint: "`prompts tag list` shows what is under it",
    });
  const warning = windowsWarning(name);
  if (warning) afterwards.push(() => repo.warn(warning.message, warning.hint));
}
