import { z } from "zod";
import type { JsonObject } from "../../base/json.js";
import { majorOf } from "../../core/version/version.js";
import { heliconeVersion, keywordsOf, type Language, toHelicone } from "../../formats/vendors.js";
import { show } from "../../operations/export/export.js";
import { latestOfEach, versionsOf } from "../../operations/read/list.js";
import { promptOf, type Resolved } from "../../operations/read/resolve.js";
import * as helicone from "../../operations/vendors/helicone.js";
import { find, findByVersionId, PRODUCTION, renderable } from "../../operations/vendors/reading.js";
import type { Call } from "../http/backend.js";
import { jsonObject } from "../http/input.js";
import { sentenceOf } from "../http/refusal.js";
import { type Api, type ReadCall, type Route, reading, writing } from "../http/route.js";

const BASE = "/v1/prompt-2025";

const promptId = z.string();
const promptVersionId = z.string();
const environment = z.string().min(1);
const placing = z.object({ promptId, promptVersionId, environment });

/** The routes that the client calls. It shows the text of an error only where the status is 200. */
const PULLS: readonly Route[] = [
  reading(
    {
      method: "POST",
      path: "/query/production-version",
      summary: "Get the version in production",
      body: z.object({ promptId }),
    },
    async (store, call) => pulled(await find(store, call.body.promptId, {}, PRODUCTION), call),
  ),
  reading(
    {
      method: "POST",
      path: "/query/environment-version",
      summary: "Get the version in an environment",
      body: z.object({ promptId, environment }),
    },
    async (store, call) =>
      pulled(await find(store, call.body.promptId, { tag: call.body.environment }, PRODUCTION), call),
  ),
  reading(
    {
      method: "POST",
      path: "/query/version",
      summary: "Get a version by its id",
      body: z.object({ promptVersionId }),
    },
    async (store, call) => pulled(await findByVersionId(store, call.body.promptVersionId), call),
  ),
];

const READS: readonly Route[] = [
  reading(
    {
      method: "POST",
      path: "/query/versions",
      summary: "List a prompt's versions",
      body: z.object({ promptId, majorVersion: z.int().nullish() }),
    },
    async (store, { body: { promptId, majorVersion } }) => {
      const listed: object[] = [];
      for (const resolved of await versionsOf(store, promptId)) {
        if (majorVersion != null && majorOf(resolved.version.version) !== majorVersion) continue;
        const { prompt, version } = await show(resolved);
        listed.push(heliconeVersion(prompt, version));
      }
      return done(listed);
    },
  ),
  reading(
    {
      method: "POST",
      path: "/query/total-versions",
      summary: "Count a prompt's versions",
      body: z.object({ promptId }),
    },
    async (store, { body }) => {
      const majors = (await versionsOf(store, body.promptId)).map(({ version }) => majorOf(version.version));
      // As in Helicone, `majorVersions` is the highest major and not a count.
      return done({ totalVersions: majors.length, majorVersions: majors[0] });
    },
  ),
  reading(
    {
      method: "POST",
      path: "/query",
      summary: "Search the prompts",
      body: z.object({
        search: z.string().default(""),
        tagsFilter: z.array(z.string()).default([]),
        page: z.int().min(0).default(0),
        pageSize: z.int().min(1).default(100),
      }),
    },
    async (store, { body: { search, tagsFilter, page, pageSize } }) => {
      const found: object[] = [];
      for (const latest of await latestOfEach(store, { sources: true })) {
        const { name, record } = latest;
        if (!name.toLowerCase().includes(search.toLowerCase())) continue;
        const tags = keywordsOf(await promptOf(latest));
        if (tagsFilter.length === 0 || tagsFilter.some((tag) => tags.includes(tag)))
          found.push({ id: name, name, tags, created_at: record.versions[0]?.createdAt });
      }
      return done(found.slice(page * pageSize, (page + 1) * pageSize));
    },
  ),
  reading({ method: "GET", path: "/environments", summary: "List the environments" }, async ({ ledger }) =>
    done((await ledger.tags()).tags.map(({ name }) => name)),
  ),
  reading(
    { method: "GET", path: "/{id}/prompt-body", summary: "Get a version's body" },
    async (store, { params, language }) =>
      done(await bodyOf(await findByVersionId(store, params.id), language)),
  ),
  reading(
    { method: "GET", path: "/{id}/signed-body", summary: "Follow a version's `s3_url`", signed: true },
    async (store, { params, language }) => bodyOf(await findByVersionId(store, params.id), language),
  ),
];

const WRITES: readonly Route[] = [
  writing(
    {
      method: "POST",
      path: "",
      summary: "Create a prompt, and put it in production",
      edits: true,
      body: z.object({ name: z.string(), tags: z.array(z.string()).default([]), promptBody: jsonObject }),
      status: 201,
    },
    async (repo, { body, writer }) => done(await helicone.createPrompt(repo, body, writer)),
  ),
  writing(
    {
      method: "POST",
      path: "/update",
      summary: "Add a version",
      edits: true,
      body: z.object({
        promptId,
        promptVersionId: promptVersionId.optional(),
        newMajorVersion: z.boolean().optional(),
        commitMessage: z.string().optional(),
        promptBody: jsonObject,
        environment: environment.nullish(),
      }),
    },
    async (repo, { body, writer }) => done(await helicone.addVersion(repo, body, writer)),
  ),
  writing(
    {
      method: "POST",
      path: "/update/environment",
      summary: "Put a version in an environment",
      body: placing,
    },
    async (repo, { body, writer }) => {
      await helicone.setEnvironment(repo, body, writer);
      return done(null);
    },
  ),
  writing(
    {
      method: "POST",
      path: "/remove/environment",
      summary: "Take a version out of an environment",
      body: placing,
    },
    async (repo, { body, writer }) => {
      await helicone.removeEnvironment(repo, body, writer);
      return done(null);
    },
  ),
];

export const HELICONE: Api = {
  base: BASE,
  face: "vendor",
  routes: [...PULLS, ...READS, ...WRITES],
  failure(failure, path) {
    const isShown =
      PULLS.some((route) => path.endsWith(route.path)) &&
      ["not_found", "invalid", "usage"].includes(failure.code);
    return { status: isShown ? 200 : failure.status, body: { data: null, error: sentenceOf(failure) } };
  },
};

function done(data: unknown): object {
  return { data, error: null };
}

async function bodyOf(resolved: Resolved, language: Language | undefined): Promise<JsonObject> {
  const { prompt, version } = await show(resolved);
  return renderable(toHelicone(prompt, language), version);
}

/** A client fetches `s3_url` with no token. A `data:` URL spares it that request, but Python cannot fetch one. */
async function pulled(resolved: Resolved, { language, link }: Call & ReadCall): Promise<object> {
  const { prompt, version } = await show(resolved);
  const body = JSON.stringify(renderable(toHelicone(prompt, language), version));
  const s3_url =
    language === "python"
      ? link(`${BASE}/${version.id}/signed-body`)
      : `data:application/json;base64,${Buffer.from(body).toString("base64")}`;
  return done({ ...heliconeVersion(prompt, version), s3_url });
}
