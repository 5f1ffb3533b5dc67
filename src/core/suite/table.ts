import { CsvError, parse } from "csv-parse/sync";
import { InvalidError, type Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { count } from "../../base/text.js";
import { RESERVED_KEY } from "../yaml/value.js";
import { EVALUATORS_COLUMN, EXPECTED, folded, headOf, NAME_COLUMN } from "./columns.js";
import { GROUPED_BY_POINT } from "./typing.js";

/** One row of a table. A cell with line breaks makes it span several lines. */
export interface TableRecord {
  cells: string[];
  line: number;
  lastLine: number;
}

export interface Table {
  delimiter: string;
  header: TableRecord;
  /** The rows below the header that are not empty. An empty cell is left out of `row`. */
  records: (TableRecord & { row: JsonObject })[];
  warnings: Problem[];
}

const DELIMITERS = [",", ";", "\t", "|"];
/** How far down the header is looked for. */
const OPENING_LINES = 50;

/** Reads CSV or TSV as people save it. The header is the row with the most of the `known` columns. */
export function readTable(text: string, file: string, known: readonly string[]): Table {
  const { delimiter, line } = findHeader(text, file, known);
  const lines = text.split("\n");
  const [header = { cells: [], line, lastLine: line }, ...below] = recordsOf(
    lines.slice(line - 1).join("\n"),
    { file, delimiter, line },
  );
  header.cells = header.cells.map((cell) => cell.trim());
  const errors = headerFaults(header, file);
  const warnings = rowsAbove(lines.slice(0, line - 1), delimiter, header, file);
  const width = header.cells.findLastIndex(Boolean) + 1;

  const records: Table["records"] = [];
  for (const record of below) {
    const { cells } = record;
    // Files that were joined repeat their header.
    if (!cells.some((cell) => cell.trim()) || header.cells.every((name, at) => name === (cells[at] ?? "")))
      continue;
    const place = { file, line: record.line };
    // A first column without a name is an index, as data frames write one.
    const stray = cells.findIndex((cell, at) => at > 0 && cell.trim() !== "" && !header.cells[at]);
    if (stray >= 0) {
      const message = `cell ${stray + 1} of this row has no column in the header on line ${line}`;
      const hint = `put a text that holds ${JSON.stringify(delimiter)} in double quotes, or name the column`;
      errors.push({ ...place, message, hint });
    } else if (isTotal(cells)) {
      const message = "this row looks like a total, and is read as a case";
      warnings.push({ ...place, message, hint: "if it is no case, remove it" });
    } else if (cells.length < width) {
      const message = `this row has ${count(cells.length, "cell")}, and the header ${width}`;
      warnings.push({
        ...place,
        message,
        hint: "if it is no case, remove it; a text of several lines needs quotes",
      });
    }
    const filled = header.cells.flatMap((name, at) => (name && cells[at] ? [[name, cells[at]]] : []));
    if (filled.length > 0) records.push({ ...record, row: Object.fromEntries(filled) });
  }
  if (errors.length > 0) throw new InvalidError(errors.slice(0, 20));
  warnings.push(...mixedNumbers(records, header, file));
  return { delimiter, header, records, warnings: warnings.slice(0, 20) };
}

function findHeader(
  text: string,
  file: string,
  known: readonly string[],
): { delimiter: string; line: number } {
  const names = new Set(
    [EXPECTED, NAME_COLUMN, EVALUATORS_COLUMN, ...known].map((name) => folded(headOf(name))),
  );
  const delimiters = /\.tsv$/i.test(file) ? ["\t", ...DELIMITERS] : DELIMITERS;
  const candidates = text.split("\n", OPENING_LINES).flatMap((written, index) =>
    delimiters.map((delimiter) => {
      const cells = roughCells(written, delimiter);
      const score = cells.filter((cell) => names.has(folded(headOf(cell)))).length;
      return { delimiter, line: index + 1, score, width: cells.length };
    }),
  );
  const best = Math.max(...candidates.map(({ score }) => score));
  const [found] = candidates
    .filter(({ score, width }) => score === best && width > 0)
    // A row of data may hold a column's name too, so the first of equals wins. With no name to go by, a title
    // is told by having one cell.
    .sort(
      (a, b) =>
        (best > 0 ? 0 : Math.min(b.width, 2) - Math.min(a.width, 2)) || a.line - b.line || b.width - a.width,
    );
  return found ?? { delimiter: delimiters[0] ?? ",", line: 1 };
}

/** The filled cells of one line, near enough to tell a header by. */
function roughCells(line: string, delimiter: string): string[] {
  const cells = line.slice(0, 10_000).split(delimiter);
  return cells.map((cell) => cell.replaceAll('"', "").trim()).filter(Boolean);
}

function headerFaults({ cells, line }: TableRecord, file: string): Problem[] {
  const names = cells.filter(Boolean);
  if (names.includes("__proto__")) return [{ file, line, ...RESERVED_KEY }];
  const twin = names.find((name, at) => names.indexOf(name) < at);
  return twin ? [{ file, line, message: `the header has ${twin} twice`, hint: "rename one of the two" }] : [];
}

/** A title is passed over without a word, but not what may be a case. */
function rowsAbove(lines: string[], delimiter: string, header: TableRecord, file: string): Problem[] {
  const width = Math.max(header.cells.filter(Boolean).length, 2);
  const at = lines.findIndex((line) => roughCells(line, delimiter).length >= width);
  const message = `this row is above the header on line ${header.line}, so it is no case`;
  return at < 0 ? [] : [{ file, line: at + 1, message, hint: "move it below the header, or remove it" }];
}

const TOTAL = /^(?:(?:grand |sub-?)?totals?|totale|totaal|sum|summe|gesamt|average):?$/i;

/** A spreadsheet's total has that word, and else only figures. */
function isTotal(cells: readonly string[]): boolean {
  const [word = "", other] = cells.filter((cell) => /\p{L}/u.test(cell));
  return other === undefined && TOTAL.test(word.trim());
}

/** In a column that has decimal commas, a point is likely to part thousands. */
function mixedNumbers(records: readonly TableRecord[], header: TableRecord, file: string): Problem[] {
  return header.cells.flatMap((column, at) => {
    const having = (pattern: RegExp): TableRecord | undefined =>
      records.find(({ cells }) => pattern.test(cells[at] ?? ""));
    const record = having(/^-?\d+,\d+$/) && having(GROUPED_BY_POINT);
    if (!record) return [];
    const message = `${column} has decimal commas, but the point in ${record.cells[at]} is read as a decimal too`;
    return { file, line: record.line, message, hint: "if it parts thousands, remove it" };
  });
}

interface Reading {
  file: string;
  delimiter: string;
  /** Of the text's first line. */
  line: number;
}

/** Quotes are read by the standard where that works. Otherwise one in the midst of a cell is text: `5" nail`. */
function recordsOf(text: string, reading: Reading, isLenient = false): TableRecord[] {
  const { file, delimiter } = reading;
  const records: TableRecord[] = [];
  let { line } = reading;
  const unclosed = (): InvalidError => {
    const hint = 'close it; within a quoted text, write a quote as ""';
    return new InvalidError([{ file, line, message: "a quote in this row is never closed", hint }]);
  };
  const keep = (cells: string[]): null => {
    // Such a cell has swallowed the rows up to the next quote.
    if (isLenient && cells.some((cell) => cell.startsWith('"') && cell.includes("\n"))) throw unclosed();
    const lastLine = cells.reduce((last, cell) => last + cell.split("\n").length - 1, line);
    records.push({ cells: isLenient ? cells.map((cell) => cell.trim()) : cells, line, lastLine });
    line = lastLine + 1;
    return null;
  };
  try {
    const quoting = isLenient ? { relax_quotes: true, ltrim: true } : { trim: true };
    parse(text, { delimiter, record_delimiter: "\n", relax_column_count: true, on_record: keep, ...quoting });
    return records;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (isLenient || error.code === "CSV_QUOTE_NOT_CLOSED") throw unclosed();
    return recordsOf(text, reading, true);
  }
}
