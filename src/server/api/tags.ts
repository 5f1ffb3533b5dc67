import { z } from "zod";
import { formatSelector, namedReference } from "../../core/version/reference.js";
import { schemasFor } from "../../operations/options/schemas.js";
import { MOVE_OPTIONS, UNASSIGN_OPTIONS, WRITE_OPTIONS } from "../../operations/options/table.js";
import { listTags, tagLog } from "../../operations/tags/history.js";
import { assign, promote, unassign } from "../../operations/tags/moves.js";
import { rollback } from "../../operations/tags/rollback.js";
import { createTag, deleteTag, renameTag } from "../../operations/tags/tags.js";
import { type Route, reading, writing } from "../http/route.js";
import * as shapes from "./shapes.js";

const { dryRun } = schemasFor(WRITE_OPTIONS);
const moving = { ...schemasFor(MOVE_OPTIONS), dryRun };

const name = z.strictObject({ name: z.string() });
const moves = z.array(shapes.tagMove);

export const TAGS: readonly Route[] = [
  reading(
    {
      method: "GET",
      path: "/tags",
      summary: "List the tags with what is under each",
      answer: z.array(shapes.tagListing),
    },
    listTags,
  ),
  writing(
    { method: "POST", path: "/tags", summary: "Create a tag", body: name, answer: shapes.tag, status: 201 },
    (repo, { body, writer }) => createTag(repo, body.name, writer),
  ),
  writing(
    { method: "PATCH", path: "/tags/{tag}", summary: "Rename a tag", body: name, answer: shapes.tag },
    (repo, { params, body, writer }) => renameTag(repo, params.tag, body.name, writer),
  ),
  writing(
    { method: "DELETE", path: "/tags/{tag}", summary: "Delete a tag", answer: shapes.tag },
    (repo, { params, writer }) => deleteTag(repo, params.tag, writer),
  ),
  reading(
    {
      method: "GET",
      path: "/tags/{tag}/log",
      summary: "List a tag's moves, newest first",
      query: z.strictObject({ name: z.string().optional().describe("Only those of this prompt.") }),
      answer: z.array(shapes.tagLogEntry),
    },
    (store, { params, query }) => tagLog(store, params.tag, query.name),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/assign",
      summary: "Put versions under a tag, in one move",
      body: z.strictObject({
        refs: z.array(z.string()).min(1).describe("References, such as triage@1.2.0."),
        weight: z
          .int()
          .min(0)
          .max(100)
          .optional()
          .describe("Makes it the candidate for this percentage of keys."),
        ...moving,
      }),
      answer: moves,
    },
    (repo, { params, body: { refs, ...options }, writer }) =>
      assign(repo, params.tag, refs.map(unmistakable), { ...options, ...writer }),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/unassign",
      summary: "Take a prompt off a tag",
      body: name.extend({ ...schemasFor(UNASSIGN_OPTIONS), dryRun }),
      answer: moves,
    },
    (repo, { params, body: { name, ...options }, writer }) =>
      unassign(repo, params.tag, name, { ...options, ...writer }),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/promote",
      summary: "Put this tag's versions under another",
      body: z.strictObject({
        to: z.string(),
        names: z.array(z.string()).default([]).describe("None means every prompt under the tag."),
        ...moving,
      }),
      answer: moves,
    },
    (repo, { params, body: { to, names, ...options }, writer }) =>
      promote(repo, params.tag, to, names, { ...options, ...writer }),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/rollback",
      summary: "Take a prompt a step back, or undo the tag's last move",
      body: z.strictObject({ name: z.string().optional(), ...moving }),
      answer: moves,
    },
    (repo, { params, body: { name, ...options }, writer }) =>
      rollback(repo, params.tag, name, { ...options, ...writer }),
  ),
];

/** At a terminal a bare word may also be a version or a tag of some prompt. Here it is a name. */
function unmistakable(reference: string): string {
  const { name, selector } = namedReference(reference);
  return name + (formatSelector(selector) || ":latest");
}
