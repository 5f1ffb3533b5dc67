import { z } from "zod";
import { UsageError } from "../../base/errors.js";
import { keywordsOf, langfuseConfig, toLangfuse } from "../../formats/vendors.js";
import { show } from "../../operations/export/export.js";
import { deletePrompt } from "../../operations/prompts/move.js";
import { latestOfEach } from "../../operations/read/list.js";
import { promptOf, type Resolved, tagsOf } from "../../operations/read/resolve.js";
import { addVersion, moveLabels, typeOf } from "../../operations/vendors/langfuse.js";
import { find, PRODUCTION, renderable } from "../../operations/vendors/reading.js";
import { anyJson, time } from "../http/input.js";
import { sentenceOf } from "../http/refusal.js";
import { Reply } from "../http/replies.js";
import { type Api, reading, writing } from "../http/route.js";

const choosing = z.object({ version: z.string().optional(), label: z.string().optional() });

const listing = z.object({
  name: z.string().optional(),
  label: z.string().optional(),
  tag: z.string().optional(),
  fromUpdatedAt: time.optional(),
  toUpdatedAt: time.optional(),
  page: z.coerce.number().int().min(1).default(1),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
});

const creating = z.object({
  name: z.string(),
  prompt: z.union([z.string(), z.array(anyJson)], { error: "expected a text, or a list of messages" }),
  config: anyJson.optional(),
  labels: z.array(z.string()).nullish(),
  tags: z.array(z.string()).nullish(),
  commitMessage: z.string().nullish(),
});

export const LANGFUSE: Api = {
  base: "/api/public/v2/prompts",
  face: "vendor",
  routes: [
    reading(
      { method: "GET", path: "", summary: "List the prompts", query: listing },
      async (store, { query }) => {
        const { page, limit } = query;
        const all: object[] = [];
        for (const latest of await latestOfEach(store, { sources: true })) {
          const summary = (query.name ?? latest.name) === latest.name && (await summarize(latest, query));
          if (summary) all.push(summary);
        }
        const meta = { page, limit, totalItems: all.length, totalPages: Math.ceil(all.length / limit) };
        return { data: all.slice((page - 1) * limit, page * limit), meta };
      },
    ),
    writing(
      {
        method: "POST",
        path: "",
        summary: "Create a prompt, or its next version",
        edits: true,
        body: creating,
        status: 201,
      },
      (repo, { body, writer, language }) => addVersion(repo, body, writer, language),
    ),
    writing(
      {
        method: "PATCH",
        path: "/{name+}/versions/{version}",
        summary: "Move labels to a version",
        body: z.object({ newLabels: z.array(z.string()) }),
      },
      (repo, { params, body, writer, language }) =>
        moveLabels(repo, { ...params, ...body }, writer, language),
    ),
    reading(
      {
        method: "GET",
        path: "/{name+}",
        summary: "Get a version, by default the one in production",
        query: choosing,
      },
      async (store, { params, query, language }) => {
        const resolved = await find(
          store,
          params.name,
          { version: query.version, tag: query.label },
          PRODUCTION,
        );
        const { prompt, version, isLatest } = await show(resolved);
        return Reply.json(
          renderable(toLangfuse(prompt, version, { isLatest, language }), version),
          version.id,
        );
      },
    ),
    writing(
      {
        method: "DELETE",
        path: "/{name+}",
        summary: "Delete a prompt",
        edits: true,
        query: choosing,
        status: 204,
      },
      (repo, { params, query, writer }) => {
        if (query.version === undefined && query.label === undefined)
          return deletePrompt(repo, params.name, { commitOnly: false, ...writer });
        throw new UsageError("a version cannot be deleted", {
          hint: "move its labels, or delete the whole prompt",
        });
      },
    ),
  ],
  failure: (failure) => ({
    status: failure.status,
    body: { message: sentenceOf(failure), error: failure.code, problems: failure.problems },
  }),
};

/** Of the versions that pass the filters. Nothing where none does. */
async function summarize(latest: Resolved, filters: z.infer<typeof listing>): Promise<object | undefined> {
  const { label, tag, fromUpdatedAt: from, toUpdatedAt: to } = filters;
  const tagged = (await tagsOf(latest.store, latest.record)).map(({ tag, stable }) => ({
    label: tag,
    id: stable.id,
  }));
  const labels = [...tagged, { label: "latest", id: latest.version.id }];
  const versions = latest.record.versions.filter(({ id, createdAt }) => {
    const isLabelled = label === undefined || labels.some((one) => one.label === label && one.id === id);
    return isLabelled && (!from || new Date(createdAt) >= from) && (!to || new Date(createdAt) < to);
  });
  const last = versions.at(-1);
  if (!last) return undefined;
  const prompt = await promptOf({ ...latest, version: last });
  const tags = keywordsOf(prompt);
  if (tag !== undefined && !tags.includes(tag)) return undefined;
  return {
    name: latest.name,
    type: typeOf(prompt),
    versions: versions.map(({ number }) => number),
    labels: labels.filter((one) => versions.some(({ id }) => id === one.id)).map((one) => one.label),
    tags,
    lastUpdatedAt: last.createdAt,
    lastConfig: langfuseConfig(prompt),
  };
}
