import { unescape as percentDecoded } from "node:querystring";
import type { Json, JsonObject } from "../../base/json.js";
import { isObject, ownValue, valueAt } from "../../base/json.js";
import { byText } from "../../base/text.js";
import type { Input, InputType, Prompt } from "../../core/prompt/types.js";
import { isBuiltIn } from "../../core/template/uses.js";
import { answerOf } from "../../formats/providers/answer.js";

/** `data` is what a `str` input takes: text, or anything that can be written as JSON. */
export type Plain = "text" | "int" | "number" | "bool" | "null" | "data" | "map" | "message" | "any";

/** A type, before it is written in a language. It holds only what stays the same throughout a major. */
export type Shape =
  | Plain
  | { literal: string | number | boolean }
  | { items: Shape }
  | { fields: Field[] }
  | { options: Shape[] };

export interface Field {
  name: string;
  shape: Shape;
  optional: boolean;
}

const BY_INPUT_TYPE: Record<InputType, Shape> = {
  str: "data",
  int: "int",
  float: "number",
  bool: "bool",
  image: "text",
  dict: "map",
  list: { items: "any" },
  "list[str]": { items: "text" },
  "list[float]": { items: "number" },
  "list[int]": { items: "int" },
  "list[bool]": { items: "bool" },
  chat_messages: { items: "message" },
};

const BY_SCHEMA_TYPE: Record<string, Plain> = {
  string: "text",
  integer: "int",
  number: "number",
  boolean: "bool",
  null: "null",
};

export function inputsShape({ inputs }: Prompt): { fields: Field[] } {
  return {
    fields: inputs.map((input) => ({
      name: input.identifier,
      shape: shapeOfInput(input),
      optional: input.optional === true,
    })),
  };
}

interface Route {
  steps: string[];
  optional: boolean;
}

function shapeOfInput({ type, fields = [] }: Input): Shape {
  if (type !== "str" && type !== "dict" && type !== "list") return BY_INPUT_TYPE[type];
  const routes = fields.map((field) => ({
    steps: field.replace(/\?$/, "").match(/\[\]|[^.[]+/g) ?? [],
    optional: field.endsWith("?"),
  }));
  const shape = shapeOfRoutes(routes);
  return shape === "any" ? BY_INPUT_TYPE[type] : shape;
}

/** The least that a value must have for the text to read these paths from it. */
function shapeOfRoutes(routes: Route[]): Shape {
  const firsts = new Set(routes.flatMap(({ steps: [first] }) => (first && !isBuiltIn(first) ? first : [])));
  const below = (step: string): Route[] =>
    routes
      .filter(({ steps }) => steps[0] === step)
      .map((route) => ({ ...route, steps: route.steps.slice(1) }));
  if (firsts.has("[]")) return { items: shapeOfRoutes(below("[]")) };
  if (firsts.size === 0) return "any";
  return {
    fields: [...firsts].map((name) => ({
      name,
      shape: shapeOfRoutes(below(name)),
      optional: below(name).every(({ optional }) => optional),
    })),
  };
}

/** What `parseOutput` returns. */
export function outputShape(prompt: Prompt): Shape {
  const { schema, output } = answerOf(prompt);
  const shape = schema ? shapeOfSchema(schema, schema, []) : "text";
  return output === undefined ? shape : { fields: [{ name: output, shape, optional: false }] };
}

/** What a type cannot say, such as a schema that contains itself, becomes `any`. */
function shapeOfSchema(schema: Json | undefined, root: JsonObject, within: string[]): Shape {
  if (!isObject(schema)) return "any";
  const inner = (child: Json | undefined): Shape => shapeOfSchema(child, root, within);
  const { $ref, type, properties, required, anyOf = schema.oneOf } = schema;
  if (typeof $ref === "string")
    return within.includes($ref) ? "any" : shapeOfSchema(pointedTo($ref, root), root, [...within, $ref]);

  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (Array.isArray(values)) return union(values.map(shapeOfValue));
  if (Array.isArray(type)) return union(type.map((one) => inner({ ...schema, type: one })));
  if (type === "array") return { items: inner(schema.prefixItems ? undefined : schema.items) };
  if ((type ?? "object") === "object" && isObject(properties) && Object.keys(properties).length > 0) {
    const isOptional = (name: string): boolean => !(Array.isArray(required) && required.includes(name));
    const names = Object.keys(properties).sort(byText);
    return {
      fields: names.map((name) => ({ name, shape: inner(properties[name]), optional: isOptional(name) })),
    };
  }
  if (Array.isArray(anyOf)) return union(anyOf.map(inner));
  return type === "object" ? "map" : (ownValue(BY_SCHEMA_TYPE, String(type)) ?? "any");
}

function shapeOfValue(value: Json): Shape {
  if (value === null) return "null";
  return typeof value === "object" || String(value).includes("{{hc:") ? "any" : { literal: value };
}

function union(options: Shape[]): Shape {
  const [first = "any", second] = options;
  return options.includes("any") ? "any" : second ? { options } : first;
}

function pointedTo(reference: string, root: JsonObject): Json | undefined {
  const [start, ...steps] = reference.split("/");
  const key = (step: string): string => percentDecoded(step).replaceAll("~1", "/").replaceAll("~0", "~");
  return start === "#" ? valueAt(root, steps.map(key)) : undefined;
}
