// The writes of Helicone's API. Each takes the request's data, and gives the answer's.

import { NotFoundError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { LATEST } from "../../core/version/reference.js";
import { fromHelicone } from "../../formats/vendors.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transact } from "../../store/transaction.js";
import { fetchFirst, transactTagging } from "../tags/deploy.js";
import { unassign } from "../tags/moves.js";
import { find } from "./reading.js";
import {
  changesNothing,
  create,
  ensureTags,
  localLatest,
  putUnder,
  type Translate,
  update,
  type Writer,
} from "./writing.js";

interface NewPrompt {
  name: string;
  tags: string[];
  promptBody: JsonObject;
}

interface NewVersion {
  promptId: string;
  promptVersionId?: string;
  newMajorVersion?: boolean;
  commitMessage?: string;
  promptBody: JsonObject;
  environment?: string | null;
}

interface Placing {
  promptId: string;
  promptVersionId: string;
  environment: string;
}

/** A new prompt goes straight into production. */
export function createPrompt(
  repo: Repo,
  { name, tags, promptBody }: NewPrompt,
  writer: Writer,
): Promise<{ id: string; versionId: string }> {
  const options = { ...writer, tags: ["production"] };
  return transactTagging(repo, options, async (tx) => {
    const { fields, warnings } = fromHelicone(promptBody);
    const translate = (): ReturnType<Translate> => ({
      fields: tags.length > 0 ? { ...fields, metadata: { tags } } : fields,
      warnings,
    });
    await ensureTags(tx, options.tags);
    const created = await create(tx, name, translate, options);
    return { id: created.name, versionId: created.version.id };
  });
}

export function addVersion(repo: Repo, body: NewVersion, writer: Writer): Promise<{ id: string }> {
  const tags = body.environment ? [body.environment] : [];
  return transactTagging(repo, { ...writer, tags }, async (tx) => {
    const translate: Translate = (current) => fromHelicone(body.promptBody, current);
    const latest = await localLatest(tx, body.promptId);
    // A request that is sent again still names the version before the one that it made.
    const base = (await changesNothing(translate, latest)) ? undefined : body.promptVersionId;
    await ensureTags(tx, tags);
    const { version } = await update(tx, latest, translate, {
      ...writer,
      ifNewest: writer.ifNewest ?? base,
      message: body.commitMessage,
      bump: body.newMajorVersion ? "major" : undefined,
      tags,
    });
    return { id: version.id };
  });
}

export async function setEnvironment(repo: Repo, body: Placing, writer: Writer): Promise<void> {
  await fetchFirst(repo);
  return transact(repo, writer, async (tx) => {
    const resolved = await find(tx.store, body.promptId, { version: body.promptVersionId }, LATEST);
    await ensureTags(tx, [body.environment]);
    await putUnder(tx, [body.environment], resolved);
  });
}

export async function removeEnvironment(repo: Repo, body: Placing, writer: Writer): Promise<void> {
  await fetchFirst(repo);
  const { name, version } = await find(
    await Store.open(repo),
    body.promptId,
    { tag: body.environment },
    LATEST,
  );
  if (version.id !== body.promptVersionId)
    throw new NotFoundError(`${name} has ${version.id} in ${body.environment}, not ${body.promptVersionId}`);
  await unassign(repo, body.environment, name, writer);
}
