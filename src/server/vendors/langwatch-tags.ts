import { z } from "zod";
import { createTag, deleteTag, renameTag } from "../../operations/tags/tags.js";
import { assignTag } from "../../operations/vendors/langwatch.js";
import { type Route, reading, writing } from "../http/route.js";

const named = z.object({ name: z.string() });

export const TAGS: readonly Route[] = [
  reading({ method: "GET", path: "/tags", summary: "List the tags" }, async ({ ledger }) =>
    (await ledger.tags()).tags.map(({ id, name, createdAt }) => ({ id, name, createdAt })),
  ),
  writing(
    { method: "POST", path: "/tags", summary: "Create a tag", body: named, status: 201 },
    (repo, { body, writer }) => createTag(repo, body.name, writer),
  ),
  writing(
    { method: "PUT", path: "/tags/{tag}", summary: "Rename a tag", body: named },
    (repo, { params, body, writer }) => renameTag(repo, params.tag, body.name, writer),
  ),
  writing(
    { method: "DELETE", path: "/tags/{tag}", summary: "Delete a tag", status: 204 },
    (repo, { params, writer }) => deleteTag(repo, params.tag, writer),
  ),
  writing(
    {
      method: "PUT",
      path: "/{id+}/tags/{tag}",
      summary: "Assign a tag",
      body: z.object({ versionId: z.string() }),
    },
    (repo, { params, body, writer }) => assignTag(repo, { ...params, ...body }, writer),
  ),
];
