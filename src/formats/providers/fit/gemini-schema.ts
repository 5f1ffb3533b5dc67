import type { Json, JsonObject } from "../../../base/json.js";
import { isObject, listIn, mapValues, objectIn, valueAt, withoutAbsent } from "../../../base/json.js";

const KEYWORDS = ["description", "format", "minimum", "maximum", "minItems", "maxItems", "required"];

/** Gemini's older kind of schema, which LangChain sends. It has few keywords, and no references. */
export function openApiSchema(schema: Json, root = schema, followed: string[] = []): JsonObject {
  const { $ref, type, properties, items, oneOf, anyOf = oneOf, const: only, ...rest } = objectIn(schema);
  if (typeof $ref === "string") {
    const target = followed.includes($ref) ? undefined : valueAt(root, $ref.split("/").slice(1));
    return openApiSchema(target ?? { type: "object" }, root, [...followed, $ref]);
  }
  const inner = (child: Json): JsonObject => openApiSchema(child, root, followed);
  const types = [type ?? []].flat();
  const choices = only === undefined ? listIn(rest.enum) : [only];
  const isTextual = choices.length > 0 && choices.every((choice) => typeof choice === "string");
  return withoutAbsent({
    ...Object.fromEntries(KEYWORDS.map((key) => [key, rest[key]])),
    type: isTextual ? "string" : (types.find((each) => each !== "null") ?? types[0]),
    nullable: types.includes("null") || undefined,
    enum: isTextual ? choices : undefined,
    properties: properties && mapValues(objectIn(properties), inner),
    items: isObject(items) ? inner(items) : undefined,
    anyOf: anyOf && listIn(anyOf).map(inner),
  });
}
