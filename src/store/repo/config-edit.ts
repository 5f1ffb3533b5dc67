import { join } from "node:path";
import { decodeText } from "../../base/encoding.js";
import type { Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isObject, mapValues, ownValue, type Path } from "../../base/json.js";
import { readYaml, type YamlFile } from "../../core/yaml/read.js";
import { rewriteYaml, writeYaml } from "../../core/yaml/write.js";
import { CONFIG_FILE } from "./config.js";
import { readIfExists } from "./local-files.js";
import type { Repo } from "./repo.js";

export interface Setting {
  path: readonly string[];
  value: string | string[];
}

/** The config's text with these settings made, and all else as it was typed. */
export function configWith(repo: Repo, settings: readonly Setting[]): string {
  const text = configText(repo);
  const yaml = readYaml(text, CONFIG_FILE);
  const edited = settings.reduce<JsonObject>(
    (config, { path, value }) => withValue(config, path, value),
    asObject(asTyped(yaml, yaml.value, [])),
  );
  if (yaml.value !== null) return rewriteYaml(text, edited);

  // There is nothing to edit, but there may be comments to keep.
  const written = text.replace(/[^\r\n]$/, "$&\n") + writeYaml(edited);
  return text.includes("\r\n") ? written.replace(/\r?\n/g, "\r\n") : written;
}

/** Where a setting stands in the config, for a message about it. */
export function placeInConfig(repo: Repo, path: Path): Pick<Problem, "file" | "line" | "column"> {
  return { file: CONFIG_FILE, ...readYaml(configText(repo), CONFIG_FILE).locate(path) };
}

function configText(repo: Repo): string {
  const bytes = readIfExists(join(repo.root, CONFIG_FILE));
  return bytes ? decodeText(bytes, CONFIG_FILE) : "";
}

/** The range `1.10` must not come back as the number 1.1 where its map is written anew. */
function asTyped(yaml: YamlFile, value: Json, path: Path): Json {
  if (Array.isArray(value)) return value.map((item, index) => asTyped(yaml, item, [...path, index]));
  if (isObject(value)) return mapValues(value, (item, key) => asTyped(yaml, item, [...path, key]));
  const typed = typeof value === "number" ? yaml.textAt(path) : undefined;
  return typed === undefined || typed === String(value) ? value : typed;
}

function withValue(parent: JsonObject, [key = "", ...rest]: readonly string[], value: Json): JsonObject {
  return {
    ...parent,
    [key]: rest.length > 0 ? withValue(asObject(ownValue(parent, key)), rest, value) : value,
  };
}

function asObject(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}
