import type { Json, JsonObject } from "../../base/json.js";
import { isObject, ownValue, type Path, pathText } from "../../base/json.js";
import { byText } from "../../base/text.js";
import { same } from "../prompt/canonical-json.js";
import { shape } from "./prompt-schema.generated.js";
import type { Report } from "./report.js";

/** A model parameter as the file has it, under its chat-completions name. */
export interface Setting {
  name: string;
  path: Path;
  value: Json;
}

const SPELLINGS = shape.properties?.modelParameters?.properties;

export function isParameter(key: string): boolean {
  return ownValue(SPELLINGS, key) !== undefined;
}

export function parameterName(key: string): string {
  return isParameter(key) ? key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) : key;
}

/**
 * Every parameter in the file, the response format and tools among them. Of two spellings the later one
 * counts: the top level, as in LangWatch, and there `max_tokens` over `maxTokens`.
 */
export function settingsIn(file: JsonObject): Setting[] {
  const under = (parent: Path, entries: [string, Json][]): Setting[] =>
    entries
      .sort(([a], [b]) => byText(a, b))
      .map(([key, value]) => ({ name: parameterName(key), path: [...parent, key], value }));
  const nested = isObject(file.modelParameters) ? Object.entries(file.modelParameters) : [];
  const topLevel = Object.entries(file).filter(([key]) => isParameter(key));
  return [...under(["modelParameters"], nested), ...under([], topLevel)];
}

export function readSettings(file: JsonObject, report: Report): Map<string, Setting> {
  const settings = new Map<string, Setting>();
  for (const setting of settingsIn(file)) {
    const { name, path, value } = setting;
    const other = settings.get(name);
    if (other && !same(other.value, value)) {
      const message = `${pathText(other.path)} is ignored, since ${pathText(path)} is set as well`;
      report.warn(other.path, message, "keep one of the two");
    }
    if (name === "model" || name === "messages") {
      report.error(path, `${name} is not a model parameter`, "move it to the top level");
    }
    settings.set(name, setting);
  }
  return settings;
}
