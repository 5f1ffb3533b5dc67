// What the tools give as structured content. Where /api/v1 gives the same thing, it has the same shape.

import { z } from "zod";
import { evaluation, recordedRun, run } from "../operations/shapes/evals.js";
import * as shapes from "../operations/shapes/prompts.js";

const { version, versionWithPrompt, tagMove } = shapes;
const { bump, changes } = shapes.diff.shape;
const named = { name: z.string(), version: z.string() };
const users = z.array(z.looseObject({ name: z.string() })).describe("The prompts that include it");
const fragment = z.object({ name: z.string(), path: z.string(), state: z.string(), users });
const outcome = {
  saved: z.boolean().describe("Whether a version was made"),
  releases: z.boolean().describe("False off the release branch, where a write only commits"),
  commit: z.string().nullable(),
  tagged: z.array(tagMove),
};

export const RESULTS = {
  prompts: z.object({ prompts: z.array(version), total: z.int() }),
  versions: z.object({ versions: z.array(version), total: z.int() }),
  // A working file has no id, number or author.
  prompt: version
    .partial()
    .extend({ ...named, versionId: z.string().optional(), prompt: versionWithPrompt.shape.prompt }),
  request: z.object({ ...named, request: shapes.chatRequest }),
  diff: shapes.diff,
  written: z.object({
    ...named,
    versionId: z.string().nullable().describe("Null while the version is still to come"),
    bump,
    changes,
    ...outcome,
  }),
  tags: z.object({ tags: z.array(shapes.tagListing) }),
  tag: shapes.tag,
  moves: tagMove.partial().extend({ moves: z.array(tagMove) }),
  fragments: z.object({ fragments: z.array(fragment) }),
  fragment: fragment.extend({ text: z.string().nullable() }),
  writtenFragment: z.object({ name: z.string(), users, ...outcome }),
  run,
  evaluation,
  runs: z.object({ ...named, runs: z.array(recordedRun) }),
};

const error = z.looseObject({ code: z.string(), message: z.string(), hint: z.string().nullable() });

/** Clients check the content of a failure too, so a tool's schema has room for both. */
export function outputSchemaOf(result: z.ZodObject): { type: "object" } {
  const whole = result.extend({ remarks: shapes.remarks, error: error.optional() });
  const { $schema: _, required = [], ...schema } = z.toJSONSchema(whole, { io: "input" });
  return { ...schema, type: "object", anyOf: [{ required }, { required: ["error"] }] } as { type: "object" };
}
