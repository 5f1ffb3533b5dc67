import { z } from "zod";
import { UsageError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { asJson, listIn } from "../base/json.js";
import { describeInput } from "../core/diff/changes.js";
import type { Prompt } from "../core/prompt/types.js";
import { schemasFor } from "../operations/options/schemas.js";
import { SAVE_OPTIONS, takeOptions } from "../operations/options/table.js";
import type { EditOptions, Written } from "../operations/prompts/write.js";
import {
  createFromFields,
  type Fields,
  hasSystemMessage,
  updateFields,
} from "../operations/prompts/write-fields.js";
import { describe } from "../operations/read/resolve.js";
import type { Repo } from "../store/repo/repo.js";
import { ID_OR_HANDLE } from "./arguments.js";
import { FIELDS } from "./fields.js";
import { RESULTS } from "./results.js";
import { changeLines, moveLines, versionLine } from "./text.js";
import { type Answer, type Tool, tool, unknownArgument } from "./tool.js";

const COMMIT_MESSAGE = z.string().describe("What changed, and why");
const SAVING = schemasFor(SAVE_OPTIONS);

/** Loose, so that a file's own fields can be written back. `revise` refuses any other. */
const UPDATE = z.looseObject({
  idOrHandle: ID_OR_HANDLE,
  commitMessage: COMMIT_MESSAGE,
  ...FIELDS,
  ...SAVING,
  baseVersionId: z.string().optional().describe("Refuses the update if this is no longer the latest version"),
});

const PREVIEW = UPDATE.extend({ commitMessage: COMMIT_MESSAGE.optional() });

const create = tool({
  name: "platform_create_prompt",
  title: "Create a prompt",
  description: "Writes a new prompt file, commits it, and saves it as 1.0.0. It needs messages or prompt.",
  effect: "adds",
  result: RESULTS.written,
  schema: z.strictObject({
    handle: z.string().optional().describe("The prompt's name, such as support/triage; else made from name"),
    ...FIELDS,
    tags: SAVING.tags,
    skipEvals: SAVING.skipEvals,
    commitMessage: COMMIT_MESSAGE.optional(),
  }),
  async run(repo, { handle: given, tags, skipEvals, commitMessage: message, ...fields }) {
    const handle = given ?? slugOf(fields.name ?? "");
    if (handle === "")
      throw new UsageError("the prompt has no name", { hint: "give handle, such as triage" });
    // A name that only stood for the handle is no title.
    const name = given === undefined && fields.name === handle ? undefined : fields.name;
    const options = { message, tags, skipEvals, commitOnly: true };
    return answerFor(
      repo,
      await createFromFields(repo, handle, { ...fields, name } as Fields, options),
      options,
    );
  },
});

const update = tool({
  name: "platform_update_prompt",
  title: "Update a prompt",
  description:
    "Edits a prompt's file, commits it, and saves the next version. Fields left out stay; null removes one. " +
    "If messages has no system message the present one is kept, unless prompt is given or null.",
  effect: "destroys",
  result: RESULTS.written,
  schema: UPDATE,
  run: (repo, args) => runUpdate(repo, args, false),
});

const preview = tool({
  name: "platform_preview_prompt_update",
  title: "Preview an update",
  description:
    "A dry run of platform_update_prompt: tells the version it would give, and why. Changes nothing.",
  effect: "reads",
  result: RESULTS.written,
  schema: PREVIEW,
  run: (repo, args) => runUpdate(repo, args, true),
});

export const WRITING: readonly Tool[] = [create, update, preview];

function slugOf(title: string): string {
  const words = (part: string): string[] => part.toLowerCase().match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [];
  const parts = title.split("/").map((part) => words(part).join("-"));
  return parts.filter(Boolean).join("/");
}

async function runUpdate(repo: Repo, args: z.infer<typeof PREVIEW>, dryRun: boolean): Promise<Answer> {
  const { idOrHandle, commitMessage: message, baseVersionId: ifNewest, ...rest } = args;
  const [saving, fields] = takeOptions(SAVE_OPTIONS, rest);
  let keptSystem = false;
  const revise = (given: JsonObject, current: Prompt): JsonObject => {
    const unknown = Object.keys(given).find(
      (key) => !Object.hasOwn(FIELDS, key) && !Object.hasOwn(current, key),
    );
    if (unknown !== undefined) throw unknownArgument(unknown, UPDATE);
    const kept = systemToKeep(given, current);
    keptSystem = kept.length > 0;
    return keptSystem ? { ...given, messages: [...kept, ...listIn(given.messages)] } : given;
  };
  const options = { ...saving, message, ifNewest, dryRun, revise, commitOnly: true };
  const written = await updateFields(repo, idOrHandle, fields as Fields, options);
  if (keptSystem) {
    repo.note("messages has no system message, so the present one is kept", "prompt: null removes it");
  }
  return answerFor(repo, written, options);
}

/** LangWatch holds the system text apart from the messages, so its callers leave it out and expect it to stay. */
function systemToKeep({ messages, prompt }: JsonObject, current: Prompt): JsonObject[] {
  const isLeftOut = messages !== undefined && prompt === undefined && !hasSystemMessage(messages);
  if (!isLeftOut || current.kind === "text") return [];
  return current.messages.filter((message) => "role" in message && message.role === "system").map(asJson);
}

async function answerFor(repo: Repo, written: Written, { dryRun = false }: EditOptions): Promise<Answer> {
  const { saved, pending, committed, tagged, commit, releases } = written;
  const latest = written.latest && (await describe(written.latest));
  const lines = saved.flatMap(({ changes, inputs, ...version }) => [
    dryRun ? `Would save ${version.name} ${version.version}` : `Saved ${versionLine(version)}`,
    ...changeLines(changes),
    `Inputs: ${inputs.map(describeInput).join(", ") || "none"}`,
  ]);
  for (const { name, next, changes } of pending) {
    const done = committed.length === 0 ? "Nothing to commit for" : dryRun ? "Would commit" : "Committed";
    const where = `Versions are made on ${repo.config.releaseBranch}`;
    lines.push(
      `${done} ${name}. ${where}, where merging and saving will bring ${next}`,
      ...changeLines(changes),
    );
  }
  if (lines.length === 0 && latest) lines.push(`No new version: the latest is ${versionLine(latest)}`);

  const outcome = saved[0] ?? pending[0];
  const isVersioned = pending.length === 0 && !(dryRun && saved.length > 0);
  return {
    lines: [...lines, ...moveLines(tagged)],
    data: {
      name: outcome?.name ?? latest?.name,
      version: saved[0]?.version ?? pending[0]?.next ?? latest?.version,
      // Only a version that exists has an id that can be assigned.
      versionId: isVersioned ? (latest?.id ?? null) : null,
      bump: outcome?.bump ?? "none",
      changes: outcome?.changes ?? [],
      saved: saved.length > 0 && !dryRun,
      releases,
      commit,
      tagged,
    },
  };
}
