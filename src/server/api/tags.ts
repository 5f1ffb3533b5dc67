import { z } from "zod";
import { UsageError } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import type { TagMove } from "../../core/version/placement.js";
import { formatSelector, namedReference } from "../../core/version/reference.js";
import { ifMoves, schemasFor } from "../../operations/options/schemas.js";
import {
  GATE_OPTIONS,
  MOVE_OPTIONS,
  ROLLBACK_OPTIONS,
  UNASSIGN_OPTIONS,
  WRITE_OPTIONS,
} from "../../operations/options/table.js";
import { listTags, type TagLogEntry, tagLog, walkTagLog } from "../../operations/tags/history.js";
import { assign, promote, unassign } from "../../operations/tags/moves.js";
import { markPublished, type Publishing, withPublishing } from "../../operations/tags/publishing.js";
import { rollback } from "../../operations/tags/rollback.js";
import { createTag, deleteTag, renameTag, type Tag } from "../../operations/tags/tags.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import { type Route, reading, writing } from "../http/route.js";
import * as shapes from "./shapes.js";

const { dryRun } = schemasFor(WRITE_OPTIONS);
const moving = { ...schemasFor(MOVE_OPTIONS), dryRun, ifMoves };

const name = z.strictObject({ name: z.string() });
const moves = z.array(shapes.tagMove);
const changedTag = shapes.tag.extend({ published: shapes.tagMove.shape.published });

/** With neither of these, a list comes whole and bare. */
const optionalPaging = {
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("Asks for a page of at most this many."),
  cursor: z.string().optional().describe("The nextCursor of the page before."),
};

function listOrPage(item: z.ZodType): z.ZodType {
  return z.union([z.array(item), z.object({ items: z.array(item), nextCursor: z.string().nullable() })]);
}

export const TAGS: readonly Route[] = [
  reading(
    {
      method: "GET",
      path: "/tags",
      summary: "List the tags with what is under each",
      query: z.object(optionalPaging),
      answer: listOrPage(shapes.tagListing),
    },
    async (store, { query: { limit, cursor } }) => {
      const tags = await listTags(store);
      if (limit === undefined && cursor === undefined) return tags;
      const rest = tags.sort(byName).filter(({ name }) => name > (cursor ?? ""));
      return pageFrom(rest, { limit }, ({ name }) => name);
    },
  ),
  writing(
    { method: "POST", path: "/tags", summary: "Create a tag", body: name, answer: changedTag, status: 201 },
    (repo, { body, writer, pushes }) => answerWithTag(repo, pushes, () => createTag(repo, body.name, writer)),
  ),
  writing(
    {
      method: "PATCH",
      path: "/tags/{tag}",
      summary: "Rename a tag",
      body: name.extend(schemasFor(GATE_OPTIONS)),
      answer: changedTag,
    },
    (repo, { params, body: { name, ...options }, writer, pushes }) =>
      answerWithTag(repo, pushes, () => renameTag(repo, params.tag, name, { ...options, ...writer })),
  ),
  writing(
    { method: "DELETE", path: "/tags/{tag}", summary: "Delete a tag", answer: changedTag },
    (repo, { params, writer, pushes }) =>
      answerWithTag(repo, pushes, () => deleteTag(repo, params.tag, writer)),
  ),
  reading(
    {
      method: "GET",
      path: "/tags/{tag}/log",
      summary: "List a tag's moves, newest first",
      query: z.strictObject({
        name: z.string().optional().describe("Only those of this prompt."),
        ...optionalPaging,
      }),
      answer: listOrPage(shapes.tagLogEntry),
    },
    (store, { params, query: { name, limit, cursor } }) =>
      limit === undefined && cursor === undefined
        ? tagLog(store, params.tag, name)
        : pageFrom(walkTagLog(store, params.tag, name), { limit, after: cursor }, cursorOf),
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
    (repo, { params, body: { refs, ...options }, writer, ...call }) =>
      answerWithMoves(repo, call, options, () =>
        assign(repo, params.tag, refs.map(unmistakable), { ...options, ...writer }),
      ),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/unassign",
      summary: "Take a prompt off a tag",
      body: name.extend({ ...schemasFor(UNASSIGN_OPTIONS), dryRun, ifMoves }),
      answer: moves,
    },
    (repo, { params, body: { name, ...options }, writer, ...call }) =>
      answerWithMoves(repo, call, options, () => unassign(repo, params.tag, name, { ...options, ...writer })),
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
    (repo, { params, body: { to, names, ...options }, writer, ...call }) =>
      answerWithMoves(repo, call, options, () =>
        promote(repo, params.tag, to, names, { ...options, ...writer }),
      ),
  ),
  writing(
    {
      method: "POST",
      path: "/tags/{tag}/rollback",
      summary: "Take a prompt a step back, or undo the tag's last move",
      body: z.strictObject({ name: z.string().optional(), ...schemasFor(ROLLBACK_OPTIONS), dryRun, ifMoves }),
      answer: moves,
    },
    (repo, { params, body: { name, ...options }, writer, ...call }) =>
      answerWithMoves(repo, call, options, () => rollback(repo, params.tag, name, { ...options, ...writer })),
  ),
];

/** A server that pushes sends its answer only once it has. */
async function outcomeOf<T>(
  repo: Repo,
  { pushes, dryRun }: { pushes: boolean; dryRun?: boolean },
  write: () => Promise<T>,
): Promise<Publishing<T>> {
  return pushes && !dryRun
    ? { result: await write(), published: true }
    : withPublishing(repo, { dryRun }, write);
}

async function answerWithTag(repo: Repo, pushes: boolean, write: () => Promise<Tag>): Promise<object> {
  const { result, published } = await outcomeOf(repo, { pushes }, write);
  return { ...result, published };
}

/** The answer is a bare list, so each move carries the warnings about the whole, and whether it is published. */
async function answerWithMoves(
  repo: Repo,
  { pushes, remarks }: { pushes: boolean; remarks: readonly Remark[] },
  { dryRun }: { dryRun?: boolean },
  move: () => Promise<TagMove[]>,
): Promise<TagMove[]> {
  const outcome = await outcomeOf(repo, { pushes, dryRun }, move);
  const ofOne = new Set(outcome.result.flatMap(({ warnings = [] }) => warnings));
  const ofAll = remarks.flatMap(({ level, message }) =>
    level === "warning" && !ofOne.has(message) ? [message] : [],
  );
  return markPublished(outcome).map((one) =>
    ofAll.length > 0 ? { ...one, warnings: [...(one.warnings ?? []), ...ofAll] } : one,
  );
}

/** The items that follow the one whose key is `after`. It reads one more than it gives. */
async function pageFrom<T>(
  all: Iterable<T> | AsyncIterable<T>,
  { limit = 100, after }: { limit?: number; after?: string },
  keyOf: (item: T) => string,
): Promise<{ items: T[]; nextCursor: string | null }> {
  const items: T[] = [];
  let hasBegun = !after;
  for await (const item of all) {
    const last = items[limit - 1];
    if (last) return { items, nextCursor: keyOf(last) };
    if (hasBegun) items.push(item);
    else hasBegun = keyOf(item) === after;
  }
  if (hasBegun) return { items, nextCursor: null };
  throw new UsageError("the cursor names nothing in this list", { hint: "start again from the first page" });
}

/** It stays good while newer moves are added, and is safe in a URL as it is. */
function cursorOf({ commit, name }: TagLogEntry): string {
  return sha256(`${commit} ${name}`).slice(0, 24);
}

/** At a terminal a bare word may also be a version or a tag of some prompt. Here it is a name. */
function unmistakable(reference: string): string {
  const { name, selector } = namedReference(reference);
  return name + (formatSelector(selector) || ":latest");
}
