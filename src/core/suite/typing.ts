import type { Json, JsonObject } from "../../base/json.js";
import { isObject, mapValues, numberFrom, objectIn, ownValue, type Path } from "../../base/json.js";
import type { Input, InputType } from "../prompt/types.js";
import { valueFromText } from "../template/values.js";
import { folded } from "./columns.js";

/** How a number or boolean at a path was typed. */
export type Spelling = (value: number | boolean, path: Path) => string;

/** `1.000` is one in some countries, and a thousand in others. */
export const GROUPED_BY_POINT = /^\s*[-+]?[1-9]\d{0,2}\.\d{3}\s*$/;

const ITEM_TYPES: Partial<Record<InputType, InputType>> = {
  "list[str]": "str",
  "list[int]": "int",
  "list[float]": "float",
  "list[bool]": "bool",
};

/** A cell as its input's type means it. What does not fit stays as it is, for the check of values to refuse. */
export function typedInput(cell: Json, input: Input, path: Path, spelling: Spelling): Json {
  const { type } = input;
  if (typeof cell === "number" || typeof cell === "boolean") {
    if (type === "str") return spelling(cell, path) === String(cell) ? cell : spelling(cell, path);
    return type === "bool" ? (booleanFrom(String(cell)) ?? cell) : cell;
  }
  if (typeof cell === "string" && (type === "int" || type === "float"))
    return (type === "int" && GROUPED_BY_POINT.test(cell) ? undefined : decimalFrom(cell)) ?? cell;
  if (typeof cell === "string" && type === "bool") return booleanFrom(cell) ?? cell;
  const value = typeof cell === "string" ? (valueFromText(input, cell) as Json) : cell;
  const itemType = ITEM_TYPES[type];
  if (!itemType || !Array.isArray(value)) return value;
  return value.map((item, index) =>
    itemType === "str" && typeof item !== "object" && typeof item !== "string"
      ? spelling(item, [...path, index])
      : typedInput(item, { identifier: "", type: itemType }, [...path, index], spelling),
  );
}

/** An expected value as the answer's schema spells and types it. Where that is silent, a table's cell is JSON if it can be. */
export function typedExpected(
  cell: Json,
  schema: JsonObject,
  path: Path,
  reading: { spelling: Spelling; isTable: boolean },
): Json {
  const types = typesOf(schema);
  if (isObject(cell)) {
    const properties = objectIn(schema.properties);
    const names = Object.keys(properties);
    const typed = mapValues(cell, (child, key) => {
      const inner = objectIn(ownValue(properties, spelledAs(key, names)));
      return typedExpected(child, inner, [...path, key], reading);
    });
    return Object.fromEntries(Object.entries(typed).map(([key, child]) => [spelledAs(key, names), child]));
  }
  if (Array.isArray(cell))
    return cell.map((item, index) => typedExpected(item, objectIn(schema.items), [...path, index], reading));
  if (cell === null) return cell;
  if (typeof cell !== "string") {
    const isText = types.includes("string") && types.every((type) => type === "string" || type === "null");
    return isText ? reading.spelling(cell, path) : cell;
  }
  if (reading.isTable && cell === "null" && types.includes("null")) return null;
  if (types.includes("string") || (types.length === 0 && !reading.isTable)) return cell;
  const asNumber = types.includes("number") || types.includes("integer") ? decimalFrom(cell) : undefined;
  const asBoolean = types.includes("boolean") || /^(true|false)$/i.test(cell) ? booleanFrom(cell) : undefined;
  const value = asNumber ?? asBoolean ?? jsonFrom(cell) ?? cell;
  return typeof value === "object"
    ? typedExpected(value, schema, path, { ...reading, isTable: false })
    : value;
}

/** The one of `names` that a column stands for, or else the column itself. */
export function spelledAs(column: string, names: readonly string[]): string {
  return names.includes(column) ? column : (names.find((name) => folded(name) === folded(column)) ?? column);
}

function typesOf({ type, enum: choices, anyOf, oneOf }: JsonObject): Json[] {
  if (type !== undefined) return [type].flat();
  if (Array.isArray(choices)) return choices.map((choice) => (choice === null ? "null" : typeof choice));
  return [anyOf ?? oneOf ?? []].flat().flatMap((option) => typesOf(objectIn(option)));
}

/** Takes a decimal comma too, but not in `1,250`, which may as well be a thousand and more. */
function decimalFrom(text: string): number | undefined {
  const plain = text.trim().replace("\u2212", "-");
  const hasComma = /^[-+]?\d+,\d+$/.test(plain) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain);
  return numberFrom(hasComma ? plain.replace(",", ".") : plain);
}

function booleanFrom(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return ownValue({ true: true, yes: true, 1: true, false: false, no: false, 0: false }, word);
}

function jsonFrom(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
