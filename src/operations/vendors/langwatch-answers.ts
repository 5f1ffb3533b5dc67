import type { JsonObject } from "../../base/json.js";
import { type Language, type Outward, toLangWatch, UNRENDERABLE } from "../../formats/vendors.js";
import { show } from "../export/export.js";
import type { Resolved } from "../read/resolve.js";
import { renderable } from "./reading.js";

export async function promptObject(resolved: Resolved, language?: Language): Promise<JsonObject> {
  const { name, version } = resolved;
  return renderable(await translate(resolved, language), { name, version: version.version });
}

export async function listed(versions: readonly Resolved[], language?: Language): Promise<JsonObject[]> {
  const objects: JsonObject[] = [];
  for (const resolved of versions) objects.push(await listing(resolved, language));
  return objects;
}

export async function listing(resolved: Resolved, language?: Language): Promise<JsonObject> {
  const { shape, untranslatable } = await translate(resolved, language);
  if (untranslatable.length === 0) return shape;
  return { ...shape, prompt: UNRENDERABLE, messages: [{ role: "system", content: UNRENDERABLE }] };
}

async function translate(resolved: Resolved, language?: Language): Promise<Outward<JsonObject>> {
  const { prompt, version, isLatest } = await show(resolved);
  const project = resolved.source ?? resolved.store.repo.config.workspace;
  return toLangWatch(prompt, version, {
    isLatest,
    project,
    language,
    createdAt: resolved.record.versions[0]?.createdAt,
  });
}
