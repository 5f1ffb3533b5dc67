import { z } from "zod";
import { UsageError } from "../base/errors.js";
import { asJson } from "../base/json.js";
import { count, fenced, listOf } from "../base/text.js";
import { compare } from "../core/diff/comparison.js";
import { describeCause, includeTag } from "../core/fragments/names.js";
import type { Prompt } from "../core/prompt/types.js";
import { compile } from "../core/template/compile.js";
import { chatRequest } from "../core/template/request.js";
import { hasSelector } from "../core/version/reference.js";
import type { Version } from "../core/version/version.js";
import { writeYaml } from "../core/yaml/write.js";
import { diffOf, NO_PROMPT, resolvedSide, type Side, WORKING, workingSide } from "../operations/read/diff.js";
import { describeAll, listPrompts, versionsOf } from "../operations/read/list.js";
import { findPrompt } from "../operations/read/lookup.js";
import { readStore } from "../operations/read/open-store.js";
import { describeWithPrompt, type Listed, lookUp, type Resolved } from "../operations/read/resolve.js";
import type { Store } from "../store/store.js";
import { Checkout } from "../store/worktree/checkout.js";
import { ID_OR_HANDLE, MAP } from "./arguments.js";
import { RESULTS } from "./results.js";
import { comparisonLines, versionLine } from "./text.js";
import { type Tool, tool } from "./tool.js";

const WHICH = z.strictObject({
  idOrHandle: ID_OR_HANDLE.describe("The prompt's name or id, or a reference such as triage@1.X.X"),
  version: z
    .union([z.int(), z.string()])
    .optional()
    .describe("A version's number (2), semver (1.2.0), range (1.x) or id; the latest by default"),
  tag: z.string().optional().describe("A tag such as production, in place of version"),
  key: z.string().optional().describe("Who is asking, for a tag that is split between two versions"),
  working: z.boolean().optional().describe("Reads the file in the working tree, in place of a version"),
});

const PAGE = {
  limit: z.int().min(1).optional().describe("The most to return; 200 by default"),
  offset: z.int().min(0).optional().describe("How many to skip"),
};

const PAGE_SIZE = 200;

const list = tool({
  name: "platform_list_prompts",
  title: "List prompts",
  description: "Lists the prompts by name, each with its latest version.",
  effect: "reads",
  result: RESULTS.prompts,
  schema: z.strictObject({
    search: z.string().optional().describe("Only names that contain this"),
    ...PAGE,
  }),
  async run(repo, { search = "", ...page }) {
    const all = await listPrompts(await readStore(repo), { sources: true });
    const found = all.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
    const { shown, more, total } = await pageOf(found, page);
    return {
      lines: [count(total, "prompt"), ...shown.map((version) => `- ${versionLine(version)}`), ...more],
      data: { prompts: shown, total },
    };
  },
});

const history = tool({
  name: "platform_list_prompt_versions",
  title: "List a prompt's versions",
  description: "Lists a prompt's versions, highest first, with id, bump, author, time, message and tags.",
  effect: "reads",
  result: RESULTS.versions,
  schema: z.strictObject({ idOrHandle: ID_OR_HANDLE, ...PAGE }),
  async run(repo, { idOrHandle, ...page }) {
    const { shown, more, total } = await pageOf(await versionsOf(await readStore(repo), idOrHandle), page);
    const lines = shown.map((version) => `- ${versionLine(version)}: ${savedLine(version)}`);
    return { lines: [count(total, "version"), ...lines, ...more], data: { versions: shown, total } };
  },
});

const get = tool({
  name: "platform_get_prompt",
  title: "Get a prompt",
  description:
    "Gives one version of a prompt with all its fields, and the versionId that assigning a tag takes.",
  effect: "reads",
  result: RESULTS.prompt,
  schema: WHICH,
  async run(repo, which) {
    const read = await readPrompt(await readStore(repo), which);
    const heading = "id" in read ? [versionLine(read), savedLine(read)] : [`${read.name}, the working file`];
    return {
      lines: [...heading, fenced("yaml", writeYaml(asJson(read.prompt)))],
      data: "id" in read ? { ...read, versionId: read.id } : read,
    };
  },
});

const render = tool({
  name: "platform_render_prompt",
  title: "Render a prompt",
  description: "Fills in a prompt's inputs, and gives the chat-completions request. No model is called.",
  effect: "reads",
  result: RESULTS.request,
  schema: WHICH.extend({ variables: MAP.optional().describe("Each input's value, by its name") }),
  async run(repo, { variables = {}, ...which }) {
    const { name, version, prompt } = await readPrompt(await readStore(repo), which);
    const compiled = compile(prompt, variables);
    for (const { message, hint } of compiled.warnings) repo.warn(message, hint);
    const request = chatRequest(compiled);
    return {
      lines: [`${name} ${version}`, fenced("json", JSON.stringify(request, null, 2))],
      data: { name, version, request },
    };
  },
});

const diff = tool({
  name: "platform_diff_prompt",
  title: "Compare two versions",
  description: "Tells what changed between two versions of a prompt, the bump it earns, and what it breaks.",
  effect: "reads",
  result: RESULTS.diff,
  schema: z.strictObject({
    idOrHandle: ID_OR_HANDLE,
    from: z.string().optional().describe("A semver, range, tag or version id; the latest by default"),
    to: z.string().optional().describe("The same; the working file by default"),
  }),
  async run(repo, { idOrHandle, from, to }) {
    const store = await readStore(repo);
    const sideAt = (selector: string): Promise<Side> => versionSideOf(store, `${idOrHandle}@${selector}`);
    const found = await findPrompt(store, idOrHandle);
    const after = to === undefined ? await workingSide(store, idOrHandle, found) : await sideAt(to);
    const isNew = !found && from === undefined;
    const before = isNew ? { ...after, version: null, prompt: NO_PROMPT } : await sideAt(from ?? "latest");
    const data = diffOf(before, after);
    const verdict = data.bump === "none" ? "no changes" : data.bump;
    const cause = data.editedFragments ? `, ${describeCause(data.editedFragments)}` : "";
    const heading = `${data.name} ${data.from ?? "nothing"} → ${data.to}: ${verdict}${cause}`;
    return { lines: [heading, ...comparisonLines(compare(before.prompt, after.prompt))], data };
  },
});

export const READING: readonly Tool[] = [list, get, history, diff, render];

async function readPrompt(
  store: Store,
  { idOrHandle, version, tag, key, working }: z.infer<typeof WHICH>,
): Promise<Side | (Version & { prompt: Prompt })> {
  const choices = [hasSelector(idOrHandle), version !== undefined, tag !== undefined, working];
  if (choices.filter(Boolean).length > 1) {
    throw new UsageError("the version is chosen in more than one way", {
      hint: "give only one of version, tag, working, or a suffix on idOrHandle",
    });
  }
  if (working) {
    const { fragments, ...side } = await workingSide(
      store,
      idOrHandle.normalize("NFC"),
      await findPrompt(store, idOrHandle),
    );
    noteFragments(store, fragments);
    return side;
  }
  const suffix = version ?? tag;
  const resolved = await lookUp(store, suffix === undefined ? idOrHandle : `${idOrHandle}:${suffix}`, {
    key,
  });
  if (!choices.some(Boolean)) await noteBranchEdits(store, resolved);
  noteFragments(store, resolved.version.source?.fragments);
  return describeWithPrompt(resolved);
}

/** The text is given whole, and an update that rewrites it would part it from its fragments. */
function noteFragments({ repo }: Store, fragments: Side["fragments"]): void {
  if (!fragments) return;
  const names = fragments.map(({ name }) => name);
  repo.note(
    `part of this text comes from ${listOf(names.map(includeTag))}`,
    "write the include in an update to keep it; platform_get_fragment gives its text",
  );
}

async function versionSideOf(store: Store, reference: string): Promise<Side> {
  return resolvedSide(await lookUp(store, reference));
}

/** Off the release branch an update makes no version, so an edit made from the latest would undo the one before. */
async function noteBranchEdits(store: Store, latest: Resolved): Promise<void> {
  const { repo } = store;
  if (repo.git.location.root === undefined || (await (await Checkout.of(store)).releases())) return;
  // A file that cannot be read is no reason to withhold the version.
  const file = await workingSide(store, latest.name, latest).catch(() => undefined);
  if (file?.version !== WORKING || diffOf(await resolvedSide(latest), file).bump === "none") return;
  repo.note(`this branch's file differs from ${latest.version.version}`, "working: true reads the file");
}

async function pageOf(
  all: readonly Listed[],
  { limit = PAGE_SIZE, offset = 0 }: { limit?: number; offset?: number },
): Promise<{ shown: Version[]; more: string[]; total: number }> {
  const end = offset + limit;
  const more = end < all.length ? [`and ${all.length - end} more, from offset ${end}`] : [];
  return { shown: await describeAll(all.slice(offset, end)), more, total: all.length };
}

function savedLine({ bump, author, createdAt, message }: Version): string {
  return `${bump} by ${author.name} at ${createdAt}, ${JSON.stringify(message)}`;
}
