import type { Json, JsonObject } from "../../base/json.js";
import {
  childOf,
  isEmpty,
  isObject,
  numberFrom,
  ownValue,
  type Path,
  pathText,
  sketch,
  valueAt,
} from "../../base/json.js";
import { nearest } from "../../base/text.js";
import { isKeyedTool } from "../provider/tools.js";
import type { Report } from "./report.js";

/** The part of JSON Schema that schemas/ uses, with references resolved. */
export interface Shape {
  type?: string | string[];
  enum?: string[];
  minimum?: number;
  maximum?: number;
  items?: Shape;
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | true;
}

interface SchemaError {
  keyword: string;
  instancePath: string;
  params: { missingProperty?: string };
}

export interface Validator {
  (value: Json): boolean;
  errors?: SchemaError[] | null;
}

const TYPE_NAMES: Record<string, string> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map",
};

/** Fields in which `""` or `[]` says something. */
const MAY_BE_EMPTY = new Set(["content", "text", "default"]);

/**
 * Reads a value as its schema means it: `"0.7"` is a number where one is wanted, `1.10` is text where text
 * is, and empty fields go. Unknown fields stay, with a warning.
 */
export function tidy(value: Json, shape: Shape, report: Report, path: Path = []): Json {
  if (Array.isArray(value)) {
    const { items } = shape;
    return items ? value.map((item, index) => tidy(item, items, report, [...path, index])) : value;
  }
  if (isObject(value)) return tidyFields(value, shape, report, path);
  if (value === null) return value;
  const types = [shape.type].flat();
  if (typeof value !== "string") return types.includes("string") ? report.textOf(value, path) : value;
  const word = value.trim().toLowerCase();
  if (types.includes("number") || types.includes("integer")) return numberFrom(word) ?? value;
  if (types.includes("boolean") && (word === "true" || word === "false")) return word === "true";
  return shape.enum?.includes(word) ? word : value;
}

function tidyFields(object: JsonObject, shape: Shape, report: Report, path: Path): JsonObject {
  if (!shape.properties && !shape.additionalProperties) return object;
  // An empty map is all that Gemini's `google_search` needs.
  if (path.at(-2) === "tools" && isKeyedTool(object)) return object;
  const tidied: JsonObject = {};
  for (const [key, written] of Object.entries(object)) {
    const field = shapeOf(shape, key);
    const value = field ? tidy(written, field, report, [...path, key]) : written;
    if (field && MAY_BE_EMPTY.has(key)) {
      if (value !== null || field.type) tidied[key] = value ?? "";
    } else if (!isEmpty(value)) {
      tidied[key] = value;
      if (!field) warnOfUnknown(key, shape, report, [...path, key]);
    }
  }
  return tidied;
}

function shapeOf(shape: Shape | undefined, key: string | number): Shape | undefined {
  if (typeof key === "number") return shape?.items;
  const others = shape?.additionalProperties;
  return ownValue(shape?.properties, key) ?? (others === true ? undefined : others);
}

function warnOfUnknown(key: string, shape: Shape, report: Report, path: Path): void {
  const meant = nearest(key, Object.keys(shape.properties ?? {}));
  // Providers have many short parameters that differ by a letter or two, such as min_p and top_a.
  if (shape.additionalProperties && (meant === undefined || key.length < 6)) return;
  const message = `unknown field ${pathText(path)}`;
  if (meant) report.warn(path, `${message}; did you mean ${meant}?`, `rename it to ${meant}`);
  else report.warn(path, message, "it is kept, but has no effect");
}

/** Reports what the schema's validator finds, in the file's own terms. */
export function checkSchema(value: Json, validate: Validator, root: Shape, report: Report): void {
  if (validate(value)) return;
  const errors = new Map(validate.errors?.map((error) => [error.instancePath, error]));
  for (const [pointer, { params }] of errors) {
    const path = pathFrom(pointer, value);
    const field = pathText(path);
    const { missingProperty } = params;
    if (missingProperty) {
      report.error(path, `${field} has no ${missingProperty}`, `add \`${missingProperty}:\` to it`);
      continue;
    }
    const shape = path.reduce<Shape | undefined>(shapeOf, root) ?? {};
    const found = valueAt(value, path);
    report.error(path, `${field} must be ${expected(shape)}, not ${sketch(found)}`, hintFor(found, shape));
  }
}

function pathFrom(pointer: string, root: Json): Path {
  let parent: Json | undefined = root;
  return pointer
    .split("/")
    .slice(1)
    .map((step) => {
      const key = Array.isArray(parent) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~");
      parent = childOf(parent, key);
      return key;
    });
}

function expected({ type = [], enum: choices, minimum, maximum }: Shape): string {
  if (choices) return `one of ${choices.join(", ")}`;
  const names = [type].flat().map((name) => TYPE_NAMES[name]);
  if (minimum === undefined) return names.join(" or ");
  return maximum === undefined
    ? `${names[0]} of at least ${minimum}`
    : `${names[0]} from ${minimum} to ${maximum}`;
}

function hintFor(found: Json | undefined, shape: Shape): string {
  const types = [shape.type].flat();
  if (typeof found === "string") {
    const meant = nearest(found, shape.enum ?? []) ?? shape.enum?.find((word) => found.startsWith(word));
    if (meant) return `did you mean ${meant}?`;
    if (/^-?\d+,\d+$/.test(found)) return "write numbers without a comma: 0.7, or 1000";
  }
  if (typeof found === "object" && found !== null && types.includes("string")) {
    return "if this is text, put it in quotes";
  }
  if (types.includes("array")) return "start each item on a line of its own with `- `";
  if (types.includes("object")) return "write it as `key: value` lines";
  return "correct the value, or remove the field";
}
