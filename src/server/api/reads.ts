import { z } from "zod";
import { decodeText } from "../../base/encoding.js";
import { byName } from "../../base/text.js";
import { hasSelector, namedReference, parseReference } from "../../core/version/reference.js";
import { diffOf, NO_PROMPT, type Side, versionSide } from "../../operations/read/diff.js";
import { describeAll, listPrompts } from "../../operations/read/list.js";
import { requirePrompt } from "../../operations/read/lookup.js";
import {
  describeWithPrompt,
  fileOf,
  type Listed,
  lookUp,
  type Resolved,
  select,
  tagsOf,
} from "../../operations/read/resolve.js";
import type { Store } from "../../store/store.js";
import { jsonObject, time } from "../http/input.js";
import { Reply } from "../http/replies.js";
import { type Route, reading } from "../http/route.js";
import { type Page, pageOf, pageOfVersions, paging } from "./paging.js";
import { RENDER_HEADERS, rendered, rendering } from "./render.js";
import * as shapes from "./shapes.js";

const resolving = {
  key: z.string().optional().describe("Who is asking, for a tag that is split by weight."),
  at: time.optional().describe("What the tag pointed to at this time."),
};

export const READS: readonly Route[] = [
  reading(
    {
      method: "GET",
      path: "/prompts",
      summary: "List each prompt's highest version, by name",
      query: z.strictObject({
        ...paging,
        scope: z.enum(["project", "organization"]).optional(),
        sources: z.stringbool().optional().describe("true adds the prompts that sources offer."),
      }),
      answer: shapes.versionPage,
    },
    async (store, { query: { cursor = "", limit, ...filter } }) => {
      const rest = (await listPrompts(store, filter)).filter(({ name }) => name > cursor);
      rest.sort(byName);
      return described(pageOf(rest, limit, ({ name }) => name));
    },
  ),
  reading(
    {
      method: "GET",
      path: "/prompts/{ref}",
      summary: "Get a version with its prompt",
      query: z.strictObject(resolving),
      answer: shapes.resolution,
    },
    async (store, { params: { ref }, query }) => {
      const resolved = await lookUp(store, ref, query);
      const candidate =
        query.key === undefined && !query.at ? await candidateBeside(resolved, ref) : undefined;
      return Reply.json({ ...(await describeWithPrompt(resolved)), candidate }, resolved.version.id);
    },
  ),
  reading(
    {
      method: "GET",
      path: "/prompts/{ref}/file",
      summary: "Get a version's file as it was saved, in UTF-8",
      query: z.strictObject(resolving),
      answer: "application/yaml",
    },
    async (store, { params, query }) => {
      const resolved = await lookUp(store, params.ref, query);
      const text = decodeText(await fileOf(resolved), resolved.name);
      return new Reply(text, { type: "application/yaml", versionId: resolved.version.id });
    },
  ),
  reading(
    {
      method: "GET",
      path: "/prompts/{name}/versions",
      summary: "List a prompt's versions, highest first",
      query: z.strictObject(paging),
      answer: shapes.versionPage,
    },
    async (store, { params, query }) => described(await pageOfVersions(store, params.name, query)),
  ),
  reading(
    {
      method: "POST",
      path: "/prompts/{ref}/render",
      summary: "Fill a version with values, giving a chat-completions request or an SDK's",
      body: z.strictObject({ ...rendering, ...resolving }),
      answer: z.union([
        shapes.chatRequest,
        jsonObject.describe("With `for`, the request that this SDK takes."),
      ]),
      headers: RENDER_HEADERS,
    },
    async (store, { params, body: { key, at, ...asked } }) =>
      rendered(await lookUp(store, params.ref, { key, at }), asked),
  ),
  reading(
    {
      method: "GET",
      path: "/diff",
      summary: "Compare two versions",
      query: z.strictObject({
        name: z.string(),
        from: z
          .string()
          .optional()
          .describe("A version, range, tag or reference; by default what `to` built on."),
        to: z.string().default("latest"),
      }),
      answer: shapes.diff,
    },
    async (store, { query: { name, from, to } }) => {
      const after = await operand(store, name, to);
      const before = from === undefined ? parentOf(after) : await operand(store, name, from);
      const nothing = { name: after.name, version: null, prompt: NO_PROMPT };
      return diffOf(before ? await sideOf(before) : nothing, await sideOf(after));
    },
  ),
];

/** A cursor is the last item's key, not a count, so a save between two pages skips and repeats nothing. */
async function described({ items, nextCursor }: Page<Listed>): Promise<object> {
  return { items: await describeAll(items), nextCursor };
}

async function candidateBeside(stable: Resolved, reference: string): Promise<object | undefined> {
  const { selector } = namedReference(reference);
  if (selector.kind !== "tag") return undefined;
  const { candidate } =
    (await tagsOf(stable.store, stable.record)).find(({ tag }) => tag === selector.tag) ?? {};
  if (!candidate) return undefined;
  const resolved = await select(stable, { kind: "id", id: candidate.id });
  return { ...(await describeWithPrompt(resolved)), weight: candidate.weight };
}

async function operand(store: Store, prompt: string, word: string): Promise<Resolved> {
  const { name = prompt, selector } = parseReference(hasSelector(word) ? word : `@${word}`);
  return select(await requirePrompt(store, name), selector);
}

function parentOf(resolved: Resolved): Resolved | undefined {
  const version = resolved.record.versions.find(({ id }) => id === resolved.version.parent);
  return version && { ...resolved, version };
}

function sideOf(resolved: Resolved): Promise<Side> {
  return versionSide(resolved, { kind: "id", id: resolved.version.id });
}
