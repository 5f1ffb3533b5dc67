// The writes of Langfuse's API. Each takes the request's data, and gives the answer's.

import { UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { LATEST } from "../../core/version/reference.js";
import { fromLangfuse, type Language, toLangfuse } from "../../formats/vendors.js";
import type { Repo } from "../../store/repo/repo.js";
import { transact } from "../../store/transaction.js";
import { show } from "../export/export.js";
import { findPrompt } from "../read/lookup.js";
import type { Resolved } from "../read/resolve.js";
import { fetchFirst, transactTagging } from "../tags/deploy.js";
import { find } from "./reading.js";
import { create, ensureTags, localLatest, putUnder, type Translate, update, type Writer } from "./writing.js";

type NewVersion = {
  name: string;
  prompt: string | Json[];
  config?: Json;
  labels?: string[] | null;
  tags?: string[] | null;
  commitMessage?: string | null;
};

/** Creates the prompt, if this is its first. */
export async function addVersion(
  repo: Repo,
  body: NewVersion,
  writer: Writer,
  language?: Language,
): Promise<JsonObject> {
  const tags = body.labels?.filter((label) => label !== "latest") ?? [];
  const options = { ...writer, tags, message: body.commitMessage ?? undefined };
  const saved = await transactTagging(repo, options, async (tx) => {
    await ensureTags(tx, tags);
    if (!(await findPrompt(tx.store, body.name)))
      return create(tx, body.name, translator(body, language), options);
    return update(tx, await localLatest(tx, body.name), translator(body, language), options);
  });
  return written(saved, language);
}

export async function moveLabels(
  repo: Repo,
  { name, version, newLabels }: { name: string; version: string; newLabels: string[] },
  writer: Writer,
  language?: Language,
): Promise<JsonObject> {
  await fetchFirst(repo);
  const labelled = await transact(repo, writer, async (tx) => {
    const resolved = await find(tx.store, name, { version }, LATEST);
    await ensureTags(tx, newLabels);
    await putUnder(tx, newLabels, resolved);
    return resolved;
  });
  return written(labelled, language);
}

export function typeOf({ kind }: Prompt): string {
  return kind ?? "chat";
}

/** The answer's type decides what `compile` returns, so a change of it would break the callers of a label. */
function translator(body: NewVersion, language: Language | undefined): Translate {
  const type = typeof body.prompt === "string" ? "text" : "chat";
  return (current) => {
    if (!current || typeOf(current) === type) return fromLangfuse(body as JsonObject, current, language);
    throw new UsageError(`${body.name} is a ${typeOf(current)} prompt, and cannot become a ${type} prompt`, {
      hint: "choose another name, or change `kind` in its file",
    });
  };
}

/** The write has happened, so it cannot be refused. What Python cannot render comes back as Langfuse would store it. */
async function written(resolved: Resolved, language: Language | undefined): Promise<JsonObject> {
  const { prompt, version, isLatest } = await show(resolved);
  const { shape, untranslatable } = toLangfuse(prompt, version, { isLatest, language });
  return untranslatable.length === 0 ? shape : toLangfuse(prompt, version, { isLatest }).shape;
}
