// The writes of LangWatch's API. Each takes the request's data, and gives the answer's.

import { ConflictError, UsageError } from "../../base/errors.js";
import { childOf, type JsonObject } from "../../base/json.js";
import { LATEST } from "../../core/version/reference.js";
import { fromLangWatch, type Language } from "../../formats/vendors.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transact } from "../../store/transaction.js";
import { movePrompt } from "../prompts/move.js";
import { freeName, restore } from "../prompts/write.js";
import { fetchFirst, transactTagging } from "../tags/deploy.js";
import { listing } from "./langwatch-answers.js";
import { find } from "./reading.js";
import {
  create,
  latestOf,
  localLatest,
  putUnder,
  requireTags,
  type Translate,
  update,
  type Writer,
} from "./writing.js";

/** The prompt's own fields stand beside these. */
interface Body {
  handle?: string | null;
  tags?: string[] | null;
  commitMessage?: string | null;
}

export async function createPrompt(
  repo: Repo,
  body: Body & { handle: string },
  writer: Writer,
  language?: Language,
): Promise<object> {
  const options = { ...writer, ...optionsIn(body) };
  const created = await transactTagging(repo, options, async (tx) => {
    await requireTags(tx, options.tags);
    return create(tx, body.handle, translator(body, language), options);
  });
  return listing(created, language);
}

/** An edit and a rename are two commits, so a name that is taken is refused before either. */
export async function updatePrompt(
  repo: Repo,
  id: string,
  body: Body,
  writer: Writer,
  language?: Language,
): Promise<object> {
  if (Object.keys(body).length === 0)
    throw new UsageError(`the update of ${id} has no field`, {
      hint: "give a field such as model, or tags to move",
    });
  const options = { ...writer, ...optionsIn(body) };
  const handle = body.handle === id ? undefined : body.handle;
  const updated = await transactTagging(repo, options, async (tx) => {
    const latest = await localLatest(tx, id);
    if (handle && handle.toLowerCase() !== latest.name.toLowerCase()) await freeName(tx.store, handle);
    await requireTags(tx, options.tags);
    return update(tx, latest, translator(body, language), options);
  });
  if (!handle || handle === updated.name) return listing(updated, language);
  await movePrompt(repo, updated.name, handle, { commitOnly: false, ...writer, ifNewest: undefined });
  return listing(await find(await Store.open(repo), handle, {}, LATEST), language);
}

export async function restoreVersion(
  repo: Repo,
  id: string,
  versionId: string,
  writer: Writer,
  language?: Language,
): Promise<object> {
  const { name, version } = await find(await Store.open(repo), id, { version: versionId }, LATEST);
  return listing(latestOf(await restore(repo, `${name}@${version.id}`, writer)), language);
}

export async function assignTag(
  repo: Repo,
  { id, tag, versionId }: { id: string; tag: string; versionId: string },
  writer: Writer,
): Promise<object> {
  await fetchFirst(repo);
  return transact(repo, writer, async (tx) => {
    const latest = await localLatest(tx, id);
    const version = latest.record.versions.find((candidate) => candidate.id === versionId);
    if (!version) {
      throw new UsageError(`${versionId} is not a version of ${latest.name}`, {
        hint: "GET /api/prompts/{id}/versions lists each versionId",
      });
    }
    await requireTags(tx, [tag]);
    await putUnder(tx, [tag], { ...latest, version });
    return { configId: latest.record.id, versionId, tag, updatedAt: (await tx.stamp()).at };
  });
}

function optionsIn({ tags, commitMessage }: Body): { tags: string[]; message: string | undefined } {
  return { tags: tags ?? [], message: commitMessage ?? undefined };
}

function translator(body: Body, language: Language | undefined): Translate {
  const { prompt, messages } = body as JsonObject;
  const system = Array.isArray(messages) && messages.find((message) => childOf(message, "role") === "system");
  if (prompt && system && childOf(system, "content") !== prompt) {
    throw new ConflictError("prompt and a system message are both given, and differ", {
      hint: "give the system text in one of the two",
    });
  }
  return (current) => fromLangWatch(body as JsonObject, current, language);
}
