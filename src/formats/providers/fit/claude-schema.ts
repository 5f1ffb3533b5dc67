import type { Problem } from "../../../base/errors.js";
import type { Json, JsonObject } from "../../../base/json.js";
import { isEmpty, isObject, listIn, mapValues, objectIn } from "../../../base/json.js";

const FORMATS: Json[] = [
  "date-time",
  "time",
  "date",
  "duration",
  "email",
  "hostname",
  "uri",
  "ipv4",
  "ipv6",
  "uuid",
];
const SCALARS = ["string", "number", "boolean", "null"].map((type) => ({ type }));

/**
 * A schema in the part of JSON Schema that Anthropic holds a model to. As in its SDK's `jsonSchemaOutputFormat`,
 * objects are closed, and every other constraint is told to the model in the description.
 */
export function claudeSchema(schema: Json, warnings: Problem[], path = "the schema"): JsonObject {
  const { $schema: _, description, ...keywords } = objectIn(schema);
  const inner = (child: Json, name = path): JsonObject => claudeSchema(child, warnings, name);
  const { type, types } = typeOf(keywords);
  const kept: JsonObject = {};
  const told: string[] = [];

  for (const [key, value] of Object.entries(keywords)) {
    if (key === "$defs" || key === "definitions") kept[key] = mapValues(objectIn(value), inner);
    else if (key === "$ref") kept[key] = value;
    else if (keywords.$ref !== undefined || key === "type") continue;
    else if (key === compositionIn(keywords))
      kept[key === "oneOf" ? "anyOf" : key] = listIn(value).map((variant) => inner(variant));
    else if (key === "properties" && types.includes("object")) kept[key] = mapValues(objectIn(value), inner);
    else if (key === "items" && type === "array" && isObject(value)) kept[key] = inner(value);
    else if (isTaken(key, value, types)) kept[key] = value;
    else if (key !== "additionalProperties" || !types.includes("object"))
      told.push(`${key}: ${JSON.stringify(value)}`);
  }

  const warn = (message: string, hint: string) => warnings.push({ field: "response_format", message, hint });
  const isShaped = ["$ref", "anyOf", "allOf", "enum", "const"].some((key) => key in kept);
  if (!isShaped && type === undefined) {
    warn(`${path} has no type, so Claude can give no list or map there`, "give it a type");
    kept.anyOf = SCALARS;
  }
  if (types.includes("object") && keywords.$ref === undefined) {
    if (isEmpty(kept.properties) && keywords.properties === undefined && !isShaped)
      warn(
        `${path} is a map with no properties, which Claude always leaves empty`,
        "name its properties, or use a list",
      );
    Object.assign(kept, { properties: kept.properties ?? {}, additionalProperties: false });
  }
  const text = [description, told.length > 0 && `{${told.join(", ")}}`].filter(Boolean).join("\n\n");
  return { ...(!isShaped && type !== undefined && { type }), ...(text && { description: text }), ...kept };
}

/** The type as it is written or implied, and the types whose keywords are taken. */
function typeOf(schema: JsonObject): { type?: Json; types: Json[] } {
  const isComposed = compositionIn(schema) !== undefined;
  const implied = schema.properties ? "object" : schema.items ? "array" : undefined;
  const type = schema.type ?? (isComposed ? undefined : implied);
  const hasLiterals = ["enum", "const"].some((key) => key in schema && isTaken(key, schema[key] ?? null, []));
  const isTyped = type !== undefined && !hasLiterals && !(isComposed && Array.isArray(type));
  return isTyped ? { type, types: [type].flat() } : { types: [] };
}

function compositionIn(schema: JsonObject): string | undefined {
  return ["anyOf", "oneOf", "allOf"].find((key) => Array.isArray(schema[key]));
}

function isTaken(key: string, value: Json, types: Json[]): boolean {
  const isScalar = (item: Json): boolean => item === null || typeof item !== "object";
  if (key === "enum") return Array.isArray(value) && value.length > 0 && value.every(isScalar);
  if (key === "const") return isScalar(value);
  if (key === "required") return types.includes("object");
  if (key === "format") return types.includes("string") && FORMATS.includes(value);
  if (key === "minItems") return types.includes("array") && (value === 0 || value === 1);
  return key === "title";
}
