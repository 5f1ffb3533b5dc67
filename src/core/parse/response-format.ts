import type { Json, JsonObject } from "../../base/json.js";
import { isObject, type Path, pathText, sketch } from "../../base/json.js";
import type { Setting } from "./parameters.js";
import { checkPlainData } from "./plain-data.js";
import type { Report } from "./report.js";

/** Providers insist on a name, and a bare schema has none. */
const DEFAULT_NAME = "response";

const HINT = "use text, json_object, or json_schema with a `jsonSchema` beside it";

/** The chat-completions shape of a response format, however the file spells it. */
export function readResponseFormat(
  setting: Setting | undefined,
  jsonSchema: Json | undefined,
  report: Report,
): JsonObject | undefined {
  const beside = jsonSchema === undefined ? undefined : withSchema(jsonSchema, ["jsonSchema"], report);
  if (setting === undefined) return beside;

  const { value, path } = setting;
  const written = isObject(value)
    ? value
    : { type: typeof value === "string" ? value.trim().toLowerCase() : value };
  const { type, json_schema, jsonSchema: camelCase, ...rest } = written;
  const inner = json_schema ?? camelCase;
  if (type === "json_schema" && inner === undefined && rest.schema === undefined) {
    if (jsonSchema === undefined) report.error(path, "the response format json_schema has no schema", HINT);
    return beside;
  }
  if (beside) {
    report.warn(["jsonSchema"], `jsonSchema is ignored, since ${pathText(path)} does not ask for it`, HINT);
  }
  if (type === "text" || type === "json_object") return written;
  if (type === "object") return withSchema(written, path, report);
  if ((type ?? "json_schema") === "json_schema" && (inner ?? rest.schema) !== undefined) {
    return withSchema(inner ?? rest, path, report);
  }
  report.error(path, `${sketch(type ?? value)} is not a response format`, HINT);
  return undefined;
}

function withSchema(written: Json, path: Path, report: Report): JsonObject | undefined {
  const value = typeof written === "string" ? parseJson(written, path, report) : written;
  if (value === undefined) return undefined;
  const wrapped = isObject(value) && "schema" in value ? value : { schema: value };
  if (!isObject(wrapped.schema)) {
    const message = `the schema in ${pathText(path)} must be a map, not ${sketch(wrapped.schema)}`;
    report.error(path, message, "a schema starts like `type: object`");
    return undefined;
  }
  const stated = Object.entries(wrapped).filter(([, field]) => field !== null && field !== "");
  return { type: "json_schema", json_schema: { name: DEFAULT_NAME, ...Object.fromEntries(stated) } };
}

function parseJson(text: string, path: Path, report: Report): Json | undefined {
  let value: Json;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const cause = String(error instanceof Error ? error.message : error).replace(/\s+/g, " ");
    report.error(
      path,
      `${pathText(path)} is not valid JSON: ${cause}`,
      "mend the JSON, or write it as a map",
    );
    return undefined;
  }
  checkPlainData(value, report, path);
  return value;
}
