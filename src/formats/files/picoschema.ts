import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, listIn, objectIn, ownValue, sketch, withoutAbsent } from "../../base/json.js";
import type { InputType } from "../../core/prompt/types.js";
import { refuse } from "./texts.js";

const SCALARS = ["string", "number", "integer", "boolean", "null"];
const HINT = "write `name: string, what it is`, or `tags(array): string`";

/** `onNamed` hears of each schema that the app's code defines, which here takes any value. */
export function fromPicoschema(schema: Json, onNamed: (name: string) => void): JsonObject {
  if (isObject(schema) && [...SCALARS, "any", "object", "array"].includes(String(schema.type))) return schema;
  if (isObject(schema) && isObject(schema.properties)) return { ...schema, type: "object" };
  return read(schema, onNamed);
}

function read(pico: Json, onNamed: (name: string) => void): JsonObject {
  if (typeof pico === "string") {
    const { word, description } = described(pico);
    if (word.endsWith("[]"))
      return withoutAbsent({ type: "array", items: read(word.slice(0, -2), onNamed), description });
    if (!SCALARS.includes(word) && word !== "any") onNamed(word);
    return withoutAbsent({ type: SCALARS.includes(word) ? word : undefined, description });
  }
  if (!isObject(pico)) return refuse(`${sketch(pico)} is not a type of Picoschema`, HINT);
  const properties: [string, Json][] = [];
  const required: string[] = [];
  let additionalProperties: Json = false;
  for (const [key, value] of Object.entries(pico)) {
    const [, name = "", mark, inBrackets] = /^([^(]*?)(\?)?(?:\((.*)\))?$/s.exec(key) ?? [];
    if (key === "(*)") additionalProperties = read(value, onNamed);
    else if (name === "") refuse(`${sketch(key)} is not a field of Picoschema`, HINT);
    else {
      const property = inBrackets === undefined ? read(value, onNamed) : compound(inBrackets, value, onNamed);
      properties.push([name, mark ? nullable(property) : property]);
      if (!mark) required.push(name);
    }
  }
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    additionalProperties,
  };
}

/** `array, the tags` in `tags(array, the tags): string` */
function compound(inBrackets: string, value: Json, onNamed: (name: string) => void): JsonObject {
  const { word, description } = described(inBrackets);
  const about = withoutAbsent({ description });
  if (word === "array") return { type: "array", items: read(value, onNamed), ...about };
  if (word === "object") return { ...read(value, onNamed), ...about };
  if (word === "enum" && Array.isArray(value)) return { enum: value, ...about };
  return refuse(`Picoschema has (array), (object) and (enum) with a list, but not (${word})`, HINT);
}

function described(text: string): { word: string; description?: string } {
  const [word = "", ...rest] = text.split(",");
  return { word, description: rest.join(",").replace(/^ +/, "") || undefined };
}

function nullable(schema: JsonObject): JsonObject {
  if (typeof schema.type === "string") return { ...schema, type: [schema.type, "null"] };
  return Array.isArray(schema.enum) ? { ...schema, enum: [...new Set([...schema.enum, null])] } : schema;
}

const INPUT_TYPES: Record<string, InputType> = {
  integer: "int",
  number: "float",
  boolean: "bool",
  object: "dict",
  array: "list",
};
const LIST_TYPES: Record<string, InputType> = {
  string: "list[str]",
  integer: "list[int]",
  number: "list[float]",
  boolean: "list[bool]",
};

/** The nearest of our types to a JSON Schema. */
export function inputTypeOf(schema: Json): InputType {
  const { type = null, items } = objectIn(schema);
  const [only, second] = listIn([type].flat()).filter((one) => one !== "null");
  const ofItems = only === "array" ? ownValue(LIST_TYPES, String(childOf(items, "type"))) : undefined;
  return (second === undefined && (ofItems ?? ownValue(INPUT_TYPES, String(only)))) || "str";
}
