import type { Json, JsonObject } from "../../base/json.js";
import { isObject, objectIn, ownValue, withoutAbsent } from "../../base/json.js";
import { INPUT_TYPES, type InputType } from "../../core/prompt/types.js";
import { inputTypeOf } from "./picoschema.js";
import { type StatedInput, textIn } from "./texts.js";

/** A declared input, output or parameter, as Prompty and others write them. */
export type Property = JsonObject & { name: string };

type Bare = "default" | "description";

const KINDS: Record<string, string> = { float: "number", int: "integer", bool: "boolean", list: "array" };
const MARKS = ["kind", "type", "default", "description", "required", "example", "sample"];

/** From a list of names or of maps, or from a map by name. `bare` is what a value alone stands for there. */
export function propertiesIn(declared: Json | undefined, bare: Bare = "description"): Property[] {
  if (isObject(declared) && Array.isArray(declared.properties))
    return propertiesIn(declared.properties, bare);
  const entries: JsonObject[] = Array.isArray(declared)
    ? declared.map((item) => (isObject(item) ? item : { name: item }))
    : Object.entries(objectIn(declared)).map(([name, value]): JsonObject => {
        if (isObject(value) && MARKS.some((mark) => mark in value)) return { ...value, name };
        return /^(?:string|number|integer|boolean|array|object)$/.test(String(value))
          ? { name, kind: value }
          : { name, [bare]: value };
      });
  return entries.flatMap((entry) => {
    const name = textIn(entry.name ?? entry.identifier);
    return name === undefined ? [] : { ...entry, name };
  });
}

export function kindOf({ kind, type }: JsonObject): string | undefined {
  const word = textIn(kind ?? type)?.toLowerCase();
  return word && (ownValue(KINDS, word) ?? word);
}

export function statedInputs(declared: Json | undefined, bare?: Bare): StatedInput[] {
  return propertiesIn(declared, bare).map((property) => {
    const kind = kindOf(property) ?? null;
    const ours = INPUT_TYPES.find((type) => type === kind);
    const type: InputType = kind === "thread" ? "chat_messages" : (ours ?? inputTypeOf({ type: kind }));
    const isThread = type === "chat_messages";
    const required = property.required ?? property.is_required;
    const optional = typeof required === "boolean" ? !required : property.optional;
    return {
      identifier: property.name,
      type,
      description: textIn(property.description),
      default: isThread && !Array.isArray(property.default) ? undefined : (property.default ?? undefined),
      optional: typeof optional === "boolean" ? optional : undefined,
    };
  });
}

/** The JSON Schema of a map with these properties. A strict one requires them all. */
export function schemaWith(properties: readonly Property[], isStrict: boolean): JsonObject {
  const required = properties.filter((one) => isStrict || one.required === true).map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(properties.map((one) => [one.name, schemaOf(one, isStrict)])),
    ...(required.length > 0 && { required }),
    ...(isStrict && { additionalProperties: false }),
  };
}

function schemaOf(property: JsonObject, isStrict: boolean): JsonObject {
  const { description, enumValues, items, properties } = property;
  return withoutAbsent({
    type: kindOf(property),
    description,
    enum: enumValues ?? property.enum,
    items: isObject(items) ? schemaOf(items, isStrict) : undefined,
    ...(properties ? schemaWith(propertiesIn(properties), isStrict) : {}),
  });
}
