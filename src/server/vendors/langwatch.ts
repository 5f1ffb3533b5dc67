import { z } from "zod";
import { ConflictError, UsageError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { childOf } from "../../base/json.js";
import { LATEST } from "../../core/version/reference.js";
import { fromLangWatch } from "../../formats/vendors.js";
import { deletePrompt, movePrompt } from "../../operations/prompts/move.js";
import { freeName, restore } from "../../operations/prompts/write.js";
import { latestOfEach, versionsOf } from "../../operations/read/list.js";
import type { Resolved } from "../../operations/read/resolve.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transact } from "../../store/transaction.js";
import { anyJson } from "../http/input.js";
import { sentenceOf } from "../http/refusal.js";
import { type Api, reading, type Writer, writing } from "../http/route.js";
import { listed, listing, promptObject } from "./langwatch-answers.js";
import { SYNC } from "./langwatch-sync.js";
import { TAGS } from "./langwatch-tags.js";
import { find } from "./reading.js";
import { create, latestOf, localLatest, requireTags, type Translate, update } from "./writing.js";

/** The prompt's own schema judges these, once they are translated. */
const CONTENT = [
  ...["scope", "model", "prompt", "messages", "temperature", "maxTokens", "max_tokens", "inputs", "outputs"],
  ...["responseFormat", "response_format", "demonstrations", "promptingTechnique", "parameters"],
];

const updating = z.strictObject({
  ...Object.fromEntries(CONTENT.map((field) => [field, anyJson.optional()])),
  handle: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
  commitMessage: z.string().nullish(),
  // Accepted and not used: the token names the author.
  authorId: z.string().nullish(),
  schemaVersion: z.string().nullish(),
});

type Body = z.infer<typeof updating>;

export const LANGWATCH: Api = {
  base: "/api/prompts",
  // `{id+}` also takes a raw slash, so the longer paths come first.
  routes: [
    ...TAGS,
    SYNC,
    reading({ method: "GET", path: "", summary: "List the prompts" }, async (store) =>
      listed(await latestOfEach(store, { sources: true })),
    ),
    writing(
      { method: "POST", path: "", summary: "Create a prompt", body: updating.extend({ handle: z.string() }) },
      async (repo, { body, writer }) => {
        const options = { ...writer, ...optionsIn(body) };
        const created = await transact(repo, options, async (tx) => {
          await requireTags(tx, options.tags);
          return create(tx, body.handle, translator(body), options);
        });
        return listing(created);
      },
    ),
    writing(
      { method: "POST", path: "/{id+}/versions/{versionId}/restore", summary: "Restore a version" },
      async (repo, { params, writer }) => {
        const { name, version } = await find(
          await Store.open(repo),
          params.id,
          { version: params.versionId },
          LATEST,
        );
        return listing(latestOf(await restore(repo, `${name}@${version.id}`, writer)));
      },
    ),
    reading(
      { method: "GET", path: "/{id+}/versions", summary: "List a prompt's versions" },
      async (store, { params }) => listed(await versionsOf(store, params.id)),
    ),
    writing(
      { method: "POST", path: "/{id+}/versions", summary: "Add a version", body: updating },
      async (repo, { params, body, writer }) => listing(await change(repo, params.id, body, writer)),
    ),
    reading(
      {
        method: "GET",
        path: "/{id+}",
        summary: "Get a version, by default the latest",
        query: z.object({ version: z.string().optional(), tag: z.string().optional() }),
      },
      async (store, { params, query }) => promptObject(await find(store, params.id, query, LATEST)),
    ),
    writing(
      { method: "PUT", path: "/{id+}", summary: "Update or rename a prompt", body: updating },
      async (repo, { params, body, writer }) => listing(await change(repo, params.id, body, writer)),
    ),
    writing(
      { method: "DELETE", path: "/{id+}", summary: "Delete a prompt" },
      async (repo, { params, writer }) => {
        await deletePrompt(repo, params.id, { ...writer, commitOnly: false });
        return { success: true };
      },
    ),
  ],
  failure(failure) {
    const status = failure.code === "usage" ? 422 : failure.status;
    const { message, problems } = failure;
    return { status, body: { error: sentenceOf(failure), message, problems, statusCode: status } };
  },
};

/** An edit and a rename are two commits, so a name that is taken is refused before either. */
async function change(repo: Repo, id: string, body: Body, writer: Writer): Promise<Resolved> {
  if (Object.keys(body).length === 0)
    throw new UsageError(`the update of ${id} has no field`, {
      hint: "give a field such as model, or tags to move",
    });
  const options = { ...writer, ...optionsIn(body) };
  const handle = body.handle === id ? undefined : body.handle;
  const updated = await transact(repo, options, async (tx) => {
    const latest = await localLatest(tx, id);
    if (handle && handle.toLowerCase() !== latest.name.toLowerCase()) await freeName(tx.store, handle);
    await requireTags(tx, options.tags);
    return update(tx, latest, translator(body), options);
  });
  if (!handle || handle === updated.name) return updated;
  await movePrompt(repo, updated.name, handle, { author: writer.author, commitOnly: false });
  return find(await Store.open(repo), handle, {}, LATEST);
}

function optionsIn({ tags, commitMessage }: Body): { tags: string[]; message: string | undefined } {
  return { tags: tags ?? [], message: commitMessage ?? undefined };
}

function translator(body: Body): Translate {
  const { prompt, messages } = body as JsonObject;
  const system = Array.isArray(messages) && messages.find((message) => childOf(message, "role") === "system");
  if (prompt && system && childOf(system, "content") !== prompt) {
    throw new ConflictError("prompt and a system message are both given, and differ", {
      hint: "give the system text in one of the two",
    });
  }
  return (current) => fromLangWatch(body as JsonObject, current);
}
