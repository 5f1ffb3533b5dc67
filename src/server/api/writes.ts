import { z } from "zod";
import { schemasFor } from "../../operations/options/schemas.js";
import { SAVE_OPTIONS, WRITE_OPTIONS } from "../../operations/options/table.js";
import { fixLine } from "../../operations/prompts/fix-line.js";
import { deletePrompt, movePrompt, type NameChanged } from "../../operations/prompts/move.js";
import { createPrompt, restore, updatePrompt, type Written } from "../../operations/prompts/write.js";
import { createFromFields, updateFields } from "../../operations/prompts/write-fields.js";
import { describeWithPrompt, lookUp } from "../../operations/read/resolve.js";
import { noteIfUnpublished } from "../../operations/tags/publishing.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { jsonObject } from "../http/input.js";
import { Reply } from "../http/replies.js";
import { type Route, writing } from "../http/route.js";
import * as shapes from "./shapes.js";

const { message, dryRun } = schemasFor(WRITE_OPTIONS);

const saving = {
  message,
  ...schemasFor(SAVE_OPTIONS),
  dryRun,
  commitOnly: z.boolean().optional().describe("Off the release branch, commits without making a version."),
};

const editing = {
  fields: jsonObject.optional().describe("Top-level fields of the file to set; null removes one."),
  text: z.string().optional().describe("The file's whole text, in place of fields."),
  ...saving,
};

const ifText = z.string().optional().describe("Refuses the edit unless the file still has this text.");

const base = z
  .string()
  .optional()
  .describe(
    "Saves the text on this older line, such as 1 or 1.4. If-Match then names that line's newest version.",
  );

const ONE_EDIT = { path: ["text"], error: "give either fields or text, not both" };

function hasOneEdit({ fields, text }: { fields?: unknown; text?: string }): boolean {
  return fields === undefined || text === undefined;
}

export const WRITES: readonly Route[] = [
  writing(
    {
      method: "POST",
      path: "/prompts",
      summary: "Create a prompt",
      body: z.strictObject({ name: z.string(), ...editing }).refine(hasOneEdit, ONE_EDIT),
      answer: shapes.written,
      edits: true,
      status: 201,
    },
    async (repo, { body: { name, fields = {}, text, ...rest }, writer, ...call }) => {
      const options = { ...rest, ...writer, message: rest.message?.trim() || `Create ${name}` };
      const write =
        text === undefined
          ? createFromFields(repo, name, fields, options)
          : createPrompt(repo, name, { text }, options);
      return present(repo, await write, { ...call, dryRun: rest.dryRun });
    },
  ),
  writing(
    {
      method: "PATCH",
      path: "/prompts/{name}",
      summary: "Change a prompt; what is left out stays",
      body: z
        .strictObject({ ...editing, ifText, base })
        .refine(hasOneEdit, ONE_EDIT)
        .refine((body) => body.base === undefined || (body.text !== undefined && body.ifText === undefined), {
          path: ["base"],
          error: "base goes with text, and without ifText",
        }),
      answer: shapes.written,
      edits: true,
      conditional: true,
    },
    async (repo, { params: { name }, body: { fields = {}, text, base: line, ...rest }, writer, ...call }) => {
      const options = { ...rest, ...writer, message: rest.message?.trim() || `Update ${name}` };
      const write =
        text === undefined
          ? updateFields(repo, name, fields, options)
          : line === undefined
            ? updatePrompt(repo, name, { text }, options)
            : fixLine(repo, name, { line, text }, options);
      return present(repo, await write, { ...call, dryRun: rest.dryRun });
    },
  ),
  writing(
    {
      method: "POST",
      path: "/prompts/{ref}/restore",
      summary: "Save an old version's text as a new version",
      body: z.strictObject(saving),
      answer: shapes.written,
      edits: true,
      conditional: true,
    },
    async (repo, { params, body, writer, ...call }) => {
      const { name, version } = await lookUp(await Store.open(repo), params.ref);
      return present(repo, await restore(repo, `${name}@${version.id}`, { ...body, ...writer }), {
        ...call,
        dryRun: body.dryRun,
      });
    },
  ),
  writing(
    {
      method: "POST",
      path: "/prompts/{name}/rename",
      summary: "Rename a prompt, keeping its id, versions and tags",
      body: z.strictObject({ to: z.string(), message, commitOnly: saving.commitOnly }),
      answer: shapes.retired,
      edits: true,
      conditional: true,
    },
    async (repo, { params, body: { to, ...options }, writer, ...call }) =>
      presentNameChange(
        repo,
        await movePrompt(repo, params.name, to, { commitOnly: false, ...options, ...writer }),
        call,
      ),
  ),
  writing(
    {
      method: "DELETE",
      path: "/prompts/{name}",
      summary: "Delete a prompt with all its versions",
      query: z.strictObject({ message, commitOnly: z.stringbool().optional() }),
      answer: shapes.retired,
      edits: true,
      conditional: true,
    },
    async (repo, { params, query, writer, ...call }) =>
      presentNameChange(
        repo,
        await deletePrompt(repo, params.name, { commitOnly: false, ...query, ...writer }),
        call,
      ),
  ),
];

async function presentNameChange(
  repo: Repo,
  result: NameChanged,
  { remarks, pushes }: { remarks: readonly Remark[]; pushes: boolean },
): Promise<object> {
  if (!pushes) await noteIfUnpublished(repo);
  return { ...result, remarks };
}

async function present(
  repo: Repo,
  { latest, retirements: _, ...result }: Written,
  { remarks, pushes, dryRun }: { remarks: readonly Remark[]; pushes: boolean; dryRun?: boolean },
): Promise<Reply> {
  if (!pushes && !dryRun) await noteIfUnpublished(repo);
  const described = latest ? await describeWithPrompt(latest) : null;
  return Reply.json({ ...result, latest: described, remarks }, described?.id);
}
