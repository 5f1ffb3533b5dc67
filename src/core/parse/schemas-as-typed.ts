import type { Json, JsonObject } from "../../base/json.js";
import { isObject, listIn, mapValues, type Path, pathText } from "../../base/json.js";
import type { Report } from "./report.js";

/** The fields that may hold a JSON Schema, in each spelling. */
const HOLDS_SCHEMAS = /^(?:tools|functions|outputs|modelParameters|response_?format|jsonSchema)$/i;
const BOUND =
  /^(?:(?:exclusiveM|m)(?:in|ax)imum|multipleOf|(?:min|max)(?:Length|Items|Properties|Contains))$/;
const SAMPLE = /^(?:const|default|enum|examples)$/;

/** Undoes, or else reports, what reading a file does to its schemas: huge numbers turn to text, and keys move. */
export function withSchemasAsTyped(file: JsonObject, report: Report): JsonObject {
  return mapValues(file, (value, key) => (HOLDS_SCHEMAS.test(key) ? restored(value, [key], report) : value));
}

function restored(value: Json, path: Path, report: Report): Json {
  if (Array.isArray(value)) return value.map((item, index) => restored(item, [...path, index], report));
  if (typeof value === "string" && /^(?:jsonSchema|json_schema)$/.test(String(path.at(-1)))) {
    restored(parsed(value), path, report);
  }
  if (!isObject(value)) return value;
  if (isObject(value.properties)) checkOrder(value.properties, [...path, "properties"], report);
  const isNumeric = [value.type].flat().some((type) => type === "integer" || type === "number");
  return mapValues(value, (child, key) => {
    const place = [...path, key];
    if (BOUND.test(key) && !isObject(child)) return asNumber(child);
    if (!isNumeric || !SAMPLE.test(key)) return restored(child, place, report);
    const inexact = [child, ...listIn(child)].find((one) => asNumber(one) !== one);
    if (inexact !== undefined) {
      const message = `${inexact} is too large for JSON to hold exactly, and is sent as ${asNumber(inexact)}`;
      report.warn(place, message, "for an exact id, use `type: string`");
    }
    return Array.isArray(child) ? child.map(asNumber) : asNumber(child);
  });
}

function asNumber(value: Json): Json {
  return typeof value === "string" && /^[-+]?\d{16,300}$/.test(value) ? Number(value) : value;
}

/** The reader of the response format reports text that is not JSON. */
function parsed(text: string): Json {
  try {
    const value: Json = JSON.parse(text);
    return isObject(value) ? value : null;
  } catch {
    return null;
  }
}

/** A model answers in the order of the properties. */
function checkOrder(properties: JsonObject, path: Path, report: Report): void {
  const sent = Object.keys(properties);
  const [first = ""] = sent;
  if (sent.length < 2 || !/^(?:0|[1-9]\d*)$/.test(first)) return;
  if (report.keysOf(path)?.every((key, at) => key === sent[at])) return;
  const message = `${pathText(path)} is sent with ${first} first: names that are numbers go to the front, in rising order`;
  report.warn(path, message, `to keep the order as written, use a name such as n${first}`);
}
