import type { Json, JsonObject } from "../../base/json.js";
import {
  isEmpty,
  isObject,
  listIn,
  mapValues,
  ownValue,
  type Path,
  pathText,
  withoutAbsent,
} from "../../base/json.js";
import { isKeyedTool } from "../provider/tools.js";
import type { Setting } from "./parameters.js";
import type { Report } from "./report.js";

/** The maps in a list, with their places. The schema has already reported whatever else is there. */
export function itemsOf(list: Json | undefined, path: Path): { item: JsonObject; path: Path }[] {
  return listIn(list).flatMap((item, index) => (isObject(item) ? [{ item, path: [...path, index] }] : []));
}

/** A check to call with each name of a list in turn. */
export function duplicateCheck(noun: string, report: Report): (name: Json | undefined, path: Path) => void {
  const seen = new Set<Json>();
  return (name, path) => {
    if (typeof name !== "string") return;
    if (seen.has(name)) report.error(path, `duplicate ${noun} ${name}`, "remove or rename one of the two");
    seen.add(name);
  };
}

export function readTools(setting: Setting | undefined, report: Report): JsonObject[] {
  const checkName = duplicateCheck("tool", report);
  return itemsOf(setting?.value, setting?.path ?? []).map(({ item, path }) => {
    const { type = "function", input_schema, ...rest } = item;
    if (type !== "function" || isKeyedTool(item)) return item;
    const tool =
      "function" in item ? item : { function: withoutAbsent({ parameters: input_schema, ...rest }) };
    const name = isObject(tool.function) ? tool.function.name : undefined;
    if (name === undefined && tool !== item)
      report.error(path, `${pathText(path)} has no name`, "add `name:` to it");
    checkName(name, path);
    return { ...tool, type };
  });
}

export function readOutputs(outputs: Json | undefined, report: Report): JsonObject[] {
  const checkName = duplicateCheck("output", report);
  return itemsOf(outputs, ["outputs"]).map(({ item, path }) => {
    checkName(item.identifier, path);
    return { type: item.json_schema ? "json_schema" : "str", ...item };
  });
}

export function readDemonstrations(written: Json | undefined, report: Report): JsonObject | undefined {
  if (!isObject(written)) return undefined;
  const { inline, ...table } = written;
  const listed = isObject(inline) ? inline.columnTypes : table.columns;
  const columns = listIn(listed).map((column, index): JsonObject => {
    const fields = isObject(column) ? column : { id: column };
    const id = fields.id ?? fields.name ?? "";
    if (id === "")
      report.error(["demonstrations", "columns", index], "this column has no id", "add `id:` to it");
    return { ...fields, id };
  });
  const rows = isObject(inline)
    ? rowsFromRecords(inline.records, columns)
    : itemsOf(table.rows, ["demonstrations", "rows"]).map(({ item, path }) =>
        mapValues(item, (cell, key) => report.asTyped(cell, [...path, key])),
      );
  if (rows.length > 0 && columns.length < 2) {
    const message = "demonstrations need a column for what is asked and one for the answer";
    report.error(["demonstrations"], message, "add `columns: [input, output]`");
  }
  return isEmpty(columns) ? undefined : { ...table, columns, rows };
}

/** LangWatch's server keeps a list of values for each column, under the column's id or its name. */
function rowsFromRecords(records: Json | undefined, columns: JsonObject[]): JsonObject[] {
  const rows: JsonObject[] = [];
  if (!isObject(records)) return rows;
  for (const { id, name } of columns) {
    if (typeof id !== "string") continue;
    const cells = ownValue(records, id) ?? (typeof name === "string" ? ownValue(records, name) : undefined);
    if (!Array.isArray(cells)) continue;
    for (const [index, cell] of cells.entries()) rows[index] = { ...rows[index], [id]: cell };
  }
  return rows;
}
