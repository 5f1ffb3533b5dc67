import { z } from "zod";
import { LATEST } from "../../core/version/reference.js";
import { deletePrompt } from "../../operations/prompts/move.js";
import { latestOfEach, versionsOf } from "../../operations/read/list.js";
import * as langWatch from "../../operations/vendors/langwatch.js";
import { listed, promptObject } from "../../operations/vendors/langwatch-answers.js";
import { syncPrompt } from "../../operations/vendors/langwatch-sync.js";
import { find } from "../../operations/vendors/reading.js";
import { anyJson, jsonObject } from "../http/input.js";
import { sentenceOf } from "../http/refusal.js";
import { Reply } from "../http/replies.js";
import { type Api, reading, writing } from "../http/route.js";
import { TAGS } from "./langwatch-tags.js";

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

export const LANGWATCH: Api = {
  base: "/api/prompts",
  face: "vendor",
  // `{id+}` also takes a raw slash, so the longer paths come first.
  routes: [
    ...TAGS,
    writing(
      {
        method: "POST",
        path: "/{id+}/sync",
        summary: "Push a local file, as `langwatch prompt push` does",
        edits: true,
        body: z.object({
          configData: jsonObject,
          localVersion: z.number().nullish(),
          commitMessage: z.string().nullish(),
          parameters: anyJson.optional(),
        }),
      },
      (repo, { params, body, writer }) => syncPrompt(repo, params.id, body, writer),
    ),
    reading({ method: "GET", path: "", summary: "List the prompts" }, async (store, { language }) =>
      listed(await latestOfEach(store, { sources: true }), language),
    ),
    writing(
      {
        method: "POST",
        path: "",
        summary: "Create a prompt",
        edits: true,
        body: updating.extend({ handle: z.string() }),
      },
      (repo, { body, writer, language }) => langWatch.createPrompt(repo, body, writer, language),
    ),
    writing(
      {
        method: "POST",
        path: "/{id+}/versions/{versionId}/restore",
        summary: "Restore a version",
        edits: true,
      },
      (repo, { params, writer, language }) =>
        langWatch.restoreVersion(repo, params.id, params.versionId, writer, language),
    ),
    reading(
      { method: "GET", path: "/{id+}/versions", summary: "List a prompt's versions" },
      async (store, { params, language }) => listed(await versionsOf(store, params.id), language),
    ),
    writing(
      { method: "POST", path: "/{id+}/versions", summary: "Add a version", edits: true, body: updating },
      (repo, { params, body, writer, language }) =>
        langWatch.updatePrompt(repo, params.id, body, writer, language),
    ),
    reading(
      {
        method: "GET",
        path: "/{id+}",
        summary: "Get a version, by default the latest",
        query: z.object({ version: z.string().optional(), tag: z.string().optional() }),
      },
      async (store, { params, query, language }) => {
        const resolved = await find(store, params.id, query, LATEST);
        return Reply.json(await promptObject(resolved, language), resolved.version.id);
      },
    ),
    writing(
      { method: "PUT", path: "/{id+}", summary: "Update or rename a prompt", edits: true, body: updating },
      (repo, { params, body, writer, language }) =>
        langWatch.updatePrompt(repo, params.id, body, writer, language),
    ),
    writing(
      { method: "DELETE", path: "/{id+}", summary: "Delete a prompt", edits: true },
      async (repo, { params, writer }) => {
        await deletePrompt(repo, params.id, { commitOnly: false, ...writer });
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
