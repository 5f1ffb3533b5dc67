import type { Placement } from "../../core/version/placement.js";
import type { Oid, Person } from "../../git/model/types.js";
import type { TagEvent } from "../../store/ledger/records.js";
import { placementOf } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { movesOfRename } from "../gate/arrivals.js";
import { requireLocalPrompt } from "../read/lookup.js";
import type { Tag } from "./tags.js";

export interface TagListing extends Tag {
  protected: boolean;
  prompts: (Placement & { name: string })[];
}

export async function listTags(store: Store): Promise<TagListing[]> {
  const listings: TagListing[] = [];
  const assigned = new Map((await store.assignments()).map(({ tag, assignments }) => [tag, assignments]));
  for (const { name, id, createdAt } of (await store.ledger.tags()).tags) {
    const prompts: TagListing["prompts"] = [];
    for (const assignment of assigned.get(name)?.values() ?? []) {
      const record = await store.ledger.trace(assignment.name, assignment.promptId).catch(() => undefined);
      if (record && !record.gone) prompts.push({ name: record.name, ...placementOf(assignment) });
    }
    listings.push({
      name,
      id,
      createdAt,
      protected: store.repo.config.protectedTags.includes(name),
      prompts,
    });
  }
  return listings;
}

export interface TagLogEntry {
  tag: string;
  name: string;
  /** `delete` where the prompt left the tag by being deleted. A `rename` is listed only where it skipped evals. */
  action: Exclude<TagEvent["action"], "tidy"> | "delete";
  from: Placement | null;
  to: Placement | null;
  /** The reason that was given, or the message of the save that moved the tag. */
  message: string | null;
  /** The reason that was given for skipping evals. */
  skippedEvals?: string;
  author: Person;
  createdAt: string;
  /** On the tag's branch. Prompts that moved together share it. */
  commit: Oid;
}

/** Who moved what, newest first. */
export async function tagLog(store: Store, tagName: string, name?: string): Promise<TagLogEntry[]> {
  const entries: TagLogEntry[] = [];
  for await (const entry of walkTagLog(store, tagName, name)) entries.push(entry);
  return entries;
}

/** The same, reading no more history than the caller takes. */
export async function* walkTagLog(store: Store, tagName: string, name?: string): AsyncGenerator<TagLogEntry> {
  const tag = await store.tag(tagName);
  const only = name === undefined ? undefined : await requireLocalPrompt(store, name);
  await deepenIfShallow(store.repo);

  for await (const { event, step } of tag.history()) {
    const { action, at: createdAt } = event;
    const skips = new Map(
      event.gate?.flatMap(({ promptId, skipped }) => (skipped ? [[promptId, skipped]] : [])),
    );
    const isSkippingRename = action === "rename" && skips.size > 0;
    for (const move of isSkippingRename ? await movesOfRename(tag, step.oid) : event.moves) {
      if ((action === "tidy" && move.to) || (only && move.promptId !== only.id)) continue;
      const skippedEvals = skips.get(move.promptId);
      const [from = null, to = null] = [move.from, move.to].map((side) => side && placementOf(side));
      const author = { name: step.author.name, email: step.author.email };
      yield {
        tag: tagName,
        name: move.name,
        action: action === "tidy" ? "delete" : action,
        from,
        to,
        message: event.message ?? null,
        ...(skippedEvals && { skippedEvals }),
        author,
        createdAt,
        commit: step.oid,
      };
    }
  }
}
