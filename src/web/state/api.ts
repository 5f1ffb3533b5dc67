import type { Prompt } from "../../core/prompt/types.js";
import type { ExpectedMove, TagMove } from "../../core/version/placement.js";
import type { Proposal } from "../../operations/checkout/propose.js";
import type { NameChanged } from "../../operations/prompts/move.js";
import type { SaveResult } from "../../operations/prompts/save.js";
import type { TagListing, TagLogEntry } from "../../operations/tags/history.js";
import type { AssignOptions } from "../../operations/tags/moves.js";
import type { Tag } from "../../operations/tags/tags.js";
import type { Detail, Overview, Workspace } from "../../server/page/shapes.js";
import type { Base } from "./draft.js";
import { request, requestText } from "./http.js";
import { withQuery } from "./router.js";

export interface Saving {
  message: string;
  commitOnly: boolean;
}

export type Saved = Pick<SaveResult, "saved" | "releases"> & { review?: Proposal };
export type NameChange = Pick<NameChanged, "recorded"> & { review?: Proposal };

/** A move is either a dry run, or the confirming of one. */
export type Moving = Pick<AssignOptions, "weight" | "allowBreaking" | "message" | "skipEvals"> &
  ({ dryRun: true } | { ifMoves: ExpectedMove[] });

/** A path whose every `${value}` is one percent-encoded segment. */
function path(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

function post<T>(to: string, body: object): Promise<T> {
  return request(to, { method: "POST", body });
}

function ifUnchanged({ versions: [latest] }: Detail): Record<string, string> {
  return { "If-Match": latest?.id ?? "*" };
}

/** A version's id stands for its content for good. */
const contents = new Map<string, Prompt>();

async function prompt(name: string, id: string): Promise<Prompt> {
  const content =
    contents.get(id) ?? (await request<{ prompt: Prompt }>(path`/api/v1/prompts/${name}@${id}`)).prompt;
  contents.set(id, content);
  return content;
}

const comparables = new Map<string, Prompt>();

/** A version as `save` and `diff` compare it. The parser is large, so it loads only when it is needed. */
async function comparable(name: string, id: string): Promise<Prompt> {
  const known = comparables.get(id);
  if (known) return known;
  const [{ comparableFrom }, file] = await Promise.all([
    import("../../core/parse/comparable.js"),
    requestText(path`/api/v1/prompts/${name}@${id}/file`),
  ]);
  const content = await comparableFrom(file, () => prompt(name, id));
  comparables.set(id, content);
  return content;
}

export const api = {
  fingerprint: (): Promise<string> => request("/ui/api/fingerprint"),
  workspace: (): Promise<Workspace> => request("/ui/api/workspace"),
  overview: (query: Record<string, string | undefined>): Promise<Overview> =>
    request(withQuery("/ui/api/prompts", query)),
  compareFiles: (): Promise<number> => request("/ui/api/files"),
  detail: (name: string): Promise<Detail> => request(path`/ui/api/prompts/${name}`),
  prompt,
  comparable,

  create: (
    name: string,
    text: string,
    saving: Saving | { dryRun: true; commitOnly: boolean },
  ): Promise<Saved> => post("/api/v1/prompts", { name, text, ...saving }),
  update: (name: string, text: string, base: Base, saving: Saving): Promise<Saved> =>
    request(path`/api/v1/prompts/${name}`, {
      method: "PATCH",
      body: { text, ...saving, ifText: saving.commitOnly ? base.text : undefined },
      headers: { "If-Match": base.version?.id ?? "*" },
    }),
  restore: (name: string, id: string, saving: Saving): Promise<Saved> =>
    post(path`/api/v1/prompts/${name}@${id}/restore`, saving),
  saveFile: (name: string, { message }: Saving): Promise<Saved> =>
    post(path`/ui/api/prompts/${name}/save`, { message }),
  rename: (shown: Detail, to: string, commitOnly: boolean): Promise<NameChange> =>
    request(path`/api/v1/prompts/${shown.name}/rename`, {
      method: "POST",
      body: { to, commitOnly },
      headers: ifUnchanged(shown),
    }),
  remove: (shown: Detail, commitOnly: boolean): Promise<NameChange> =>
    request(withQuery(path`/api/v1/prompts/${shown.name}`, { commitOnly: String(commitOnly) }), {
      method: "DELETE",
      headers: ifUnchanged(shown),
    }),

  tags: (): Promise<TagListing[]> => request("/api/v1/tags"),
  tagLog: (tag: string, name?: string): Promise<TagLogEntry[]> =>
    request(withQuery(path`/api/v1/tags/${tag}/log`, { name })),
  createTag: (name: string): Promise<Tag> => post("/api/v1/tags", { name }),
  renameTag: (tag: string, name: string, skipEvals?: string): Promise<Tag> =>
    request(path`/api/v1/tags/${tag}`, { method: "PATCH", body: { name, skipEvals } }),
  deleteTag: (tag: string): Promise<Tag> => request(path`/api/v1/tags/${tag}`, { method: "DELETE" }),

  assign: (tag: string, name: string, version: string, moving: Moving): Promise<TagMove[]> =>
    post(path`/api/v1/tags/${tag}/assign`, { refs: [`${name}@${version}`], ...moving }),
  unassign: (tag: string, name: string, moving: Moving): Promise<TagMove[]> =>
    post(path`/api/v1/tags/${tag}/unassign`, { name, ...moving }),
  promote: (tag: string, to: string, names: string[], moving: Moving): Promise<TagMove[]> =>
    post(path`/api/v1/tags/${tag}/promote`, { to, names, ...moving }),
  rollback: (tag: string, name: string, moving: Moving): Promise<TagMove[]> =>
    post(path`/api/v1/tags/${tag}/rollback`, { name, ...moving }),
};
