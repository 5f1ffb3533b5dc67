import { z } from "zod";
import { count } from "../base/text.js";
import { describePlacement } from "../core/version/placement.js";
import { withEvals } from "../operations/gate/evals/with-evals.js";
import { ifMoves, schemasFor } from "../operations/options/schemas.js";
import { EVAL_OPTIONS, GATE_OPTIONS, MOVE_OPTIONS, WRITE_OPTIONS } from "../operations/options/table.js";
import { readStore } from "../operations/read/open-store.js";
import { listTags } from "../operations/tags/history.js";
import { assign } from "../operations/tags/moves.js";
import { noteIfUnpublished } from "../operations/tags/publishing.js";
import { createTag, deleteTag, renameTag } from "../operations/tags/tags.js";
import { ID_OR_HANDLE } from "./arguments.js";
import { progressText } from "./evals.js";
import { RESULTS } from "./results.js";
import { moveLines } from "./text.js";
import { type Tool, tool } from "./tool.js";

const TAG = z.string().describe("The tag's name, such as production");
const NEW_NAME = z.string().describe("The new name: lower-case letters, digits, '.', '_' and '-'");

export const TAGS: readonly Tool[] = [
  tool({
    name: "platform_list_prompt_tags",
    title: "List tags",
    description:
      "Lists the tags, with the version that each prompt has under them. latest is built in, and not listed.",
    effect: "reads",
    result: RESULTS.tags,
    schema: z.strictObject({}),
    async run(repo) {
      const tags = await listTags(await readStore(repo));
      await noteIfUnpublished(repo);
      const lines = tags.flatMap((tag) => [
        `${tag.name}${tag.protected ? " (protected)" : ""}: ${count(tag.prompts.length, "prompt")}`,
        ...tag.prompts.map(
          (prompt) => `- ${prompt.name} ${describePlacement(prompt)} (versionId ${prompt.id})`,
        ),
      ]);
      return { lines: [count(tags.length, "tag"), ...lines], data: { tags } };
    },
  }),
  tool({
    name: "platform_assign_prompt_tag",
    title: "Assign a tag",
    description:
      "Points a tag to a version of a prompt, which changes what the tag's callers get once it is published.",
    effect: "destroys",
    result: RESULTS.moves,
    schema: z.strictObject({
      idOrHandle: ID_OR_HANDLE,
      tag: TAG,
      versionId: z.string().describe("The version's id; a semver such as 1.2.0, or another tag, also works"),
      weight: z
        .int()
        .optional()
        .describe("Makes it the candidate for this percentage of keys, from 0 to 100"),
      ...schemasFor({ ...MOVE_OPTIONS, ...EVAL_OPTIONS, dryRun: WRITE_OPTIONS.dryRun }),
      ifMoves,
    }),
    async run(repo, { idOrHandle, tag, versionId, ...options }, { signal, onProgress }) {
      const moves = await withEvals(
        repo,
        options,
        () => assign(repo, tag, [`${idOrHandle}:${versionId}`], options),
        (run) => run({ signal, onProgress: (progress) => onProgress(progressText(progress)) }),
      );
      const dryRun = options.dryRun
        ? [
            `A dry run: nothing has moved. To confirm it, give ifMoves: ${JSON.stringify(moves.map(({ tag, name, from, to }) => ({ tag, name, from, to })))}`,
          ]
        : [];
      return { lines: [...moveLines(moves), ...dryRun], data: { ...moves[0], moves } };
    },
  }),
  tool({
    name: "platform_create_prompt_tag",
    title: "Create a tag",
    description: "Adds a tag with no prompt under it. production and staging exist from the start.",
    effect: "adds",
    result: RESULTS.tag,
    schema: z.strictObject({ name: NEW_NAME }),
    run: async (repo, { name }) => ({
      data: await createTag(repo, name),
      lines: [`Created the tag ${name}`],
    }),
  }),
  tool({
    name: "platform_rename_prompt_tag",
    title: "Rename a tag",
    description: "Renames a tag, with its versions and history. Callers of the old name then fail.",
    effect: "destroys",
    result: RESULTS.tag,
    schema: z.strictObject({ tag: TAG, name: NEW_NAME, ...schemasFor(GATE_OPTIONS) }),
    run: async (repo, { tag, name, ...options }) => ({
      data: await renameTag(repo, tag, name, options),
      lines: [`Renamed the tag ${tag} to ${name}`],
    }),
  }),
  tool({
    name: "platform_delete_prompt_tag",
    title: "Delete a tag",
    description: "Deletes a tag and all its assignments. Its callers then fail; the versions stay.",
    effect: "destroys",
    result: RESULTS.tag,
    schema: z.strictObject({ tag: TAG }),
    run: async (repo, { tag }) => ({
      data: await deleteTag(repo, tag),
      lines: [`Deleted the tag ${tag}. Its history stays in git.`],
    }),
  }),
];
