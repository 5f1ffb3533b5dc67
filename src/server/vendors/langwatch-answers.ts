import type { JsonObject } from "../../base/json.js";
import { type Outward, toLangWatch, UNRENDERABLE } from "../../formats/vendors.js";
import { show } from "../../operations/export/export.js";
import type { Resolved } from "../../operations/read/resolve.js";
import { Reply } from "../http/replies.js";
import { renderable } from "./reading.js";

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
