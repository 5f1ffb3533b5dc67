// What operations answer with, as the server and MCP describe it. Only they load this, and zod with it.

import { z } from "zod";
import type { Json, JsonObject } from "../../base/json.js";
import { BUMPS, type Change, type Diff } from "../../core/version/bump.js";
import type { TagMove } from "../../core/version/placement.js";
import type { Version } from "../../core/version/version.js";
import type { TagListing, TagLogEntry } from "../tags/history.js";

/** What came from `JSON.parse` needs no second look. */
export const anyJson = z.unknown() as z.ZodType<Json>;
export const jsonObject = z.record(z.string(), anyJson) satisfies z.ZodType<JsonObject>;

/** The shapes that the OpenAPI document names. `satisfies` holds each to the type that the code answers with. */
export const NAMED = z.registry<{ id: string }>();

export function named<Schema extends z.ZodType>(id: string, schema: Schema): Schema {
  NAMED.add(schema, { id });
  return schema;
}

const bump = z.enum(BUMPS);
export const person = z.object({ name: z.string(), email: z.string() });

export const remarks = z.array(
  z.object({ level: z.enum(["note", "warning"]), message: z.string(), hint: z.string().optional() }),
);

export const version = named(
  "Version",
  z.object({
    name: z.string(),
    version: z.string(),
    number: z.int(),
    id: z.string(),
    promptId: z.string(),
    digest: z.string(),
    bump,
    message: z.string(),
    author: person,
    createdAt: z.string(),
    commit: z.string(),
    tags: z.array(z.string()),
  }) satisfies z.ZodType<Version>,
);

const prompt = named(
  "Prompt",
  z
    .looseObject({ model: z.string().optional(), messages: z.array(jsonObject), inputs: z.array(jsonObject) })
    .describe("The canonical form of a prompt file."),
);

export const versionWithPrompt = named("VersionWithPrompt", version.extend({ prompt }));

export const resolution = named(
  "Resolution",
  versionWithPrompt.extend({
    candidate: versionWithPrompt
      .extend({ weight: z.int() })
      .optional()
      .describe("The other side of a split tag that was read without a key."),
  }),
);

export const versionPage = named(
  "VersionPage",
  z.object({ items: z.array(version), nextCursor: z.string().nullable() }),
);

export const change = named(
  "Change",
  z.object({
    path: z.string(),
    kind: z.enum(["added", "removed", "changed"]),
    bump,
    before: anyJson,
    after: anyJson,
  }) satisfies z.ZodType<Change>,
);

export const diff = named(
  "Diff",
  z.object({
    name: z.string(),
    from: z.string().nullable(),
    to: z.string().nullable(),
    bump,
    changes: z.array(change),
    editedFragments: z.array(z.string()).optional().describe("The fragments whose edits are a cause."),
  }) satisfies z.ZodType<Diff>,
);

export const chatRequest = named(
  "ChatRequest",
  z.looseObject({ model: z.string().optional(), messages: z.array(jsonObject) }),
);

const placement = named(
  "Placement",
  z.object({
    version: z.string(),
    id: z.string(),
    candidate: z.object({ version: z.string(), id: z.string(), weight: z.int() }).nullable(),
  }),
);

export const tag = named("Tag", z.object({ name: z.string(), id: z.string(), createdAt: z.string() }));

export const tagListing = named(
  "TagListing",
  tag.extend({
    protected: z.boolean(),
    prompts: z.array(placement.extend({ name: z.string() })),
  }) satisfies z.ZodType<TagListing>,
);

const moved = { tag: z.string(), name: z.string(), from: placement.nullable(), to: placement.nullable() };

export const tagMove = named(
  "TagMove",
  z.object({
    ...moved,
    moved: z.boolean(),
    breaking: z.array(change),
    warnings: z.array(z.string()).optional(),
    published: z
      .boolean()
      .optional()
      .describe("False while the server's remote lacks the move. Unset for a dry run, and with no remote."),
  }) satisfies z.ZodType<TagMove>,
);

export const tagLogEntry = named(
  "TagLogEntry",
  z.object({
    ...moved,
    action: z.enum(["assign", "save", "promote", "unassign", "rollback", "delete", "rename"]),
    message: z.string().nullable(),
    skippedEvals: z.string().optional().describe("The reason that was given for skipping evals."),
    author: person,
    createdAt: z.string(),
    commit: z.string(),
  }) satisfies z.ZodType<TagLogEntry>,
);

export const problem = z.object({
  message: z.string(),
  hint: z.string().optional(),
  field: z.string().optional(),
  file: z.string().optional(),
  line: z.int().optional(),
  column: z.int().optional(),
  includedFrom: z.array(z.string()).optional().describe("The includes that lead to a fault in a fragment."),
});
