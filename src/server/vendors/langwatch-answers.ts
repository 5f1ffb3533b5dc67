import type { Resolved } from "../../operations/resolve.js";
import type { JsonObject } from "../../prompt/types.js";
import { type Outward, toLangWatch } from "../../vendors/index.js";
import { Reply } from "../replies.js";
import { renderable, show } from "./reading.js";

/**
 * A list, or the answer to a write, must not fail over a prompt that the client cannot render. It gets this
 * text instead, whose unknown tag makes the client's `compile` throw, and us refuse it if it is sent back.
 */
const UNRENDERABLE = "{% get_this_prompt_by_its_handle_to_see_why_it_cannot_be_rendered %}";

export async function promptObject(resolved: Resolved): Promise<Reply> {
  const { name, version } = resolved;
  return Reply.json(renderable(await translate(resolved), { name, version: version.version }), version.id);
}

export async function listed(versions: readonly Resolved[]): Promise<JsonObject[]> {
  const objects: JsonObject[] = [];
  for (const resolved of versions) objects.push(await listing(resolved));
  return objects;
}

export async function listing(resolved: Resolved): Promise<JsonObject> {
  const { shape, untranslatable } = await translate(resolved);
  if (untranslatable.length === 0) return shape;
  return { ...shape, prompt: UNRENDERABLE, messages: [{ role: "system", content: UNRENDERABLE }] };
}

async function translate(resolved: Resolved): Promise<Outward<JsonObject>> {
  const { prompt, version, isLatest } = await show(resolved);
  const project = resolved.source ?? resolved.store.repo.config.workspace;
  return toLangWatch(prompt, version, {
    isLatest,
    project,
    createdAt: resolved.record.versions[0]?.createdAt,
  });
}
