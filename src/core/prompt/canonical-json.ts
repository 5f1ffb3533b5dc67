import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject, ownValue } from "../../base/json.js";
import { byText } from "../../base/text.js";
import { FIELD_ORDER } from "./field-order.js";
import type { Prompt } from "./types.js";

const LEADING_KEYS = ["role", "identifier", "id", "type", "name", "description", "strict"];

/** What a value is, as far as the order of its keys goes. Only `properties` keep theirs. */
export type Place = "prompt" | "data" | "schemaHolder" | "schema" | "properties";

const PLACES: Partial<Record<Place, Record<string, Place>>> = {
  prompt: { outputs: "schema", responseFormat: "schemaHolder", tools: "schemaHolder" },
  schemaHolder: {
    function: "schemaHolder",
    json_schema: "schemaHolder",
    parameters: "schema",
    schema: "schema",
  },
  schema: { properties: "properties" },
};

export function placeOf(parent: Place, key: string): Place {
  return (
    ownValue(PLACES[parent], key) ?? (parent === "schema" || parent === "properties" ? "schema" : "data")
  );
}

/** The bytes that are stored and hashed. */
export function canonicalJson(prompt: Prompt): string {
  return `${JSON.stringify(inOrder(asJson(prompt), "prompt"), null, 2)}\n`;
}

/** Whether two values have the same canonical JSON. */
export function same(a: Json | undefined, b: Json | undefined, place: Place = "data"): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  return a === b || JSON.stringify(inOrder(a, place)) === JSON.stringify(inOrder(b, place));
}

export function inOrder(value: JsonObject, place: Place): JsonObject;
export function inOrder(value: Json, place: Place): Json;
export function inOrder(value: Json, place: Place): Json {
  if (Array.isArray(value)) return value.map((item) => inOrder(item, place));
  if (!isObject(value)) return value;
  const entries = Object.entries(value);
  if (place !== "properties") {
    const leading = place === "prompt" ? FIELD_ORDER : LEADING_KEYS;
    const rank = (key: string): number => (leading.includes(key) ? leading.indexOf(key) : leading.length);
    entries.sort(([a], [b]) => rank(a) - rank(b) || byText(a, b));
  }
  return Object.fromEntries(entries.map(([key, child]) => [key, inOrder(child, placeOf(place, key))]));
}
