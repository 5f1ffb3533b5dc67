import { decodeText, toLineFeeds } from "../../base/encoding.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isObject, objectIn, ownValue } from "../../base/json.js";
import { same } from "../prompt/canonical-json.js";
import { readYaml } from "../yaml/read.js";
import { rewriteYaml, writeYaml } from "../yaml/write.js";
import { folded, isExpected } from "./columns.js";
import { isLines, readDataRows } from "./data-file.js";
import type { Table } from "./table.js";

/** Edits a file's text, and keeps its line ends and its byte-order mark. UTF-16 becomes UTF-8 with a mark. */
export function editText(bytes: Uint8Array, file: string, edit: (text: string) => string): string {
  const original = decodeText(bytes, file);
  const mark = bytes[0] === 0xef || bytes[0] === 0xfe || bytes[0] === 0xff ? "\ufeff" : "";
  return mark + edit(toLineFeeds(original)).replaceAll("\n", /\r\n?|\n/.exec(original)?.[0] ?? "\n");
}

/** A suite's own file, with these rows as its `testData`. */
export function suiteWithRows(text: string, file: string, rows: Json[]): string {
  const { value } = readYaml(text, file);
  if (value === null) return withLastLineEnded(text) + writeYaml({ testData: rows });
  return rewriteYaml(text, { ...objectIn(value), testData: rows });
}

/** A data file that is no table, with these rows. Those that it has already keep their text. */
export function dataWithRows(text: string, file: string, rows: Json[]): string {
  const { source, path, list } = readDataRows(text, file);
  if (isLines(text, file)) {
    const lines = text.split("\n");
    const written = new Map(
      list.map((row, at) => [JSON.stringify(row), lines[source.locate([at]).line - 1]]),
    );
    return rows.map((row) => `${written.get(JSON.stringify(row)) ?? JSON.stringify(row)}\n`).join("");
  }
  if (path.length > 0) return suiteWithRows(text, file, rows);
  if (!/\.jsonl?$/i.test(file))
    return source.value === null ? withLastLineEnded(text) + writeYaml(rows) : rewriteYaml(text, rows);

  const indent = /^[ \t]+/m.exec(text)?.[0] ?? "  ";
  const added = rows.slice(list.length);
  if (list.length === 0 || added.length === 0 || !same(list, rows.slice(0, list.length)))
    return `${JSON.stringify(rows, null, indent)}\n`;
  return `${text.slice(0, text.lastIndexOf("]")).trimEnd()},${JSON.stringify(added, null, indent).slice(1)}\n`;
}

/** A table with these rows. What is above its header stays, and a new column goes last. */
export function tableWithRows(
  text: string,
  { delimiter, header, records }: Table,
  rows: JsonObject[],
): string {
  const lines = text.split("\n");
  const textOf = ({ line, lastLine }: Table["header"]): string => lines.slice(line - 1, lastLine).join("\n");
  const written = new Map(records.map((record) => [JSON.stringify(record.row), record]));
  const columns = [...header.cells];
  const quoted = (cell: string): string =>
    /["\n]|^\s|\s$/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;

  const cellsOf = (row: JsonObject): string[] => {
    const cells: string[] = [];
    for (const [column, cell] of flattened(row, columns)) {
      const known = columns.includes(column)
        ? columns.indexOf(column)
        : columns.findIndex((name) => folded(name) === folded(column));
      cells[known < 0 ? columns.push(column) - 1 : known] = quoted(cell);
    }
    return cells;
  };
  const body = rows.map((row) => written.get(JSON.stringify(row)) ?? cellsOf(row));
  const rowTexts = body.map((row) =>
    Array.isArray(row)
      ? columns.map((_, at) => row[at] ?? "").join(delimiter)
      : textOf(row) + delimiter.repeat(Math.max(columns.length - row.cells.length, 0)),
  );
  const kept = header.cells.length > 0 ? [textOf(header)] : [];
  const headerText = [...kept, ...columns.slice(header.cells.length).map(quoted)].join(delimiter);
  return `${[...lines.slice(0, header.line - 1), headerText, ...rowTexts].join("\n")}\n`;
}

/** A map gets a column for each field where the header has such columns, or has none yet for `expected`. */
function flattened(row: JsonObject, columns: readonly string[], prefix = ""): [string, string][] {
  return Object.keys(row).flatMap((key): [string, string][] => {
    const [column, cell] = [prefix + key, ownValue(row, key) ?? null];
    const hasFields = columns.some((name) => folded(name).startsWith(`${folded(column)}.`));
    const isNew = prefix === "" && isExpected(key) && !columns.some(isExpected);
    if (isObject(cell) && (hasFields || isNew)) return flattened(cell, columns, `${column}.`);
    if (cell === null && prefix === "") return [];
    return [[column, typeof cell === "string" ? toLineFeeds(cell) : JSON.stringify(cell)]];
  });
}

function withLastLineEnded(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
