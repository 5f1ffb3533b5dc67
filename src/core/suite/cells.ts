// A suite's rows as a table of texts, for editing by hand.

import {
  childOf,
  isEmpty,
  isObject,
  type Json,
  type JsonObject,
  keysOf,
  objectIn,
  ownValue,
} from "../../base/json.js";
import { EVALUATORS_COLUMN, EXPECTED, folded, headOf, isExpected, NAME_COLUMN } from "./columns.js";
import type { OutputShape } from "./fit.js";
import { spelledAs, typedExpected } from "./typing.js";

/** The row's own spelling of a column, if it has that column. */
export function keyIn(row: JsonObject, column: string): string | undefined {
  return Object.hasOwn(row, column) ? column : Object.keys(row).find((key) => folded(key) === folded(column));
}

export function caseName(row: JsonObject, at: number): string {
  return String(ownValue(row, keyIn(row, NAME_COLUMN) ?? NAME_COLUMN) ?? "").trim() || `case ${at + 1}`;
}

/**
 * The columns of the rows, and those of `wanted` that they lack, with what is expected last. An expected map gets a
 * column for each field. `_name` and `_evaluators` are left out.
 */
export function columnsOf(rows: readonly JsonObject[], wanted: readonly string[]): string[] {
  const spellings = rows.flatMap((row) =>
    Object.entries(row).flatMap(([key, cell]) =>
      isSplit(key, cell) ? keysOf(cell).map((field) => `${key}.${field}`) : key,
    ),
  );
  const written = new Map<string, string>();
  for (const column of new Set(spellings))
    if (!written.has(folded(column))) written.set(folded(column), column);
  const heads = new Set(Array.from(written.keys(), headOf));
  const isLacking = (column: string): boolean =>
    !written.has(folded(column)) &&
    (column.includes(".") ? !written.has(folded(headOf(column))) : !heads.has(folded(column)));
  const all = [...written.values(), ...new Set(wanted.filter(isLacking))].filter(
    (column) => ![NAME_COLUMN, EVALUATORS_COLUMN].includes(folded(column)),
  );
  return [...all.filter((column) => !isExpected(column)), ...all.filter(isExpected)];
}

function isSplit(key: string, cell: Json | undefined): cell is JsonObject {
  return isObject(cell) && !isEmpty(cell) && folded(key) === EXPECTED;
}

export function cellIn(row: JsonObject, column: string): Json | undefined {
  const key = keyIn(row, column);
  if (key !== undefined) return isSplit(key, row[key]) ? undefined : row[key];
  const [head, field] = partsOf(row, column);
  return field === undefined ? undefined : childOf(ownValue(row, head), field);
}

/** No `cell` takes the column out of the row. A field goes into its map where the row has one. */
export function withCell(row: JsonObject, column: string, cell: Json | undefined): JsonObject {
  const key = keyIn(row, column);
  const [head, field] = partsOf(row, column);
  const map = ownValue(row, head);
  if (key !== undefined || field === undefined || !isObject(map)) return withKey(row, key ?? column, cell);
  const changed = withKey(objectIn(map), field, cell);
  return withKey(row, head, isEmpty(changed) ? undefined : changed);
}

function partsOf(row: JsonObject, column: string): [head: string, field: string | undefined] {
  const head = headOf(column);
  return [keyIn(row, head) ?? head, column === head ? undefined : column.slice(head.length + 1)];
}

function withKey(map: JsonObject, key: string, value: Json | undefined): JsonObject {
  if (value !== undefined) return { ...map, [key]: value };
  return Object.fromEntries(Object.entries(map).filter(([other]) => other !== key));
}

/** What is typed stays text, which a suite reads by its input's type. A cell that held data is JSON where it can be. */
export function cellFromText(text: string, isData: boolean): Json | undefined {
  if (text === "") return undefined;
  if (!isData) return text;
  try {
    const value: Json = JSON.parse(text);
    // A number that would be respelled, such as 1.10, stays as it is typed.
    return typeof value === "object" || JSON.stringify(value) === text ? value : text;
  } catch {
    return text;
  }
}

/**
 * What is expected of a JSON answer, typed as a table's cells are read. In a suite that is no table, `{"a":1}` would
 * otherwise be a text to match letter by letter. Cells that are as in `before` stay.
 */
export function withExpectedTyped(
  row: JsonObject,
  before: JsonObject,
  { schema, isJson }: OutputShape,
): JsonObject {
  if (!isJson) return row;
  return columnsOf([row], [])
    .filter(isExpected)
    .reduce((typed, column) => {
      const [cell, fields] = [cellIn(row, column), column.split(".").slice(1)];
      const isData = fields.length > 0 || /^\s*\{.*\}\s*$/s.test(String(cell));
      if (typeof cell !== "string" || !isData || cell === cellIn(before, column)) return typed;
      const reading = { spelling: String, isTable: true };
      return withCell(typed, column, typedExpected(cell, fields.reduce(fieldSchema, schema), [], reading));
    }, row);
}

function fieldSchema(schema: JsonObject, field: string): JsonObject {
  const properties = objectIn(schema.properties);
  return objectIn(ownValue(properties, spelledAs(field, Object.keys(properties))));
}
