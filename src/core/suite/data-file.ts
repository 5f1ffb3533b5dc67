import { decodeText, toLineFeeds } from "../../base/encoding.js";
import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { childOf, objectIn, sketch, valueAt } from "../../base/json.js";
import { checkPlainData } from "../parse/plain-data.js";
import { Report } from "../parse/report.js";
import { readYaml, type YamlFile } from "../yaml/read.js";
import { type Rows, readCases } from "./cases.js";
import { dataFormatOf } from "./paths.js";
import { type Case, SUITE_LIMITS, type SuiteSettings } from "./suite.js";

/** A data file's text, the same whatever encoding and line ends it was saved with. */
export function dataText(bytes: Uint8Array, file: string): string {
  const refuse = (message: string, hint: string, line?: number): never => {
    throw new InvalidError([{ file, ...(line && { line }), message, hint }]);
  };
  if (bytes.length > SUITE_LIMITS.dataBytes)
    refuse(`the file is larger than ${SUITE_LIMITS.dataBytes / 1e6} MB`, "keep a sample of the cases");
  const opening = String.fromCharCode(...bytes.subarray(0, 40));
  if (opening.startsWith("PK\x03\x04") || opening.startsWith("\xd0\xcf\x11\xe0"))
    refuse("this is a workbook or an archive, not text", 'export the sheet as "CSV UTF-8"');
  if (opening.startsWith("version https://git-lfs"))
    refuse("this is a Git LFS pointer, not the cases", "`git lfs pull` fetches the file of the checkout");

  // DOS programs end a file with Ctrl+Z.
  const whole = toLineFeeds(decodeText(bytes, file));
  const text = whole.endsWith("\x1a") ? whole.slice(0, -1) : whole;
  const marker = text.search(/^(?:<{7}|>{7}) /m);
  if (marker >= 0 && /^={7}$/m.test(text)) {
    const hint = "finish the merge: keep the rows you want, and remove the markers";
    refuse("the file has git conflict markers", hint, text.slice(0, marker).split("\n").length);
  }
  return text;
}

/** The rows of a data file that is no table. */
export function readDataRows(text: string, file: string): Rows {
  if (isLines(text, file)) return readLines(text, file);
  const source = readYaml(text, file);
  const { value } = source;
  const inner = childOf(value, "testData");
  if (Array.isArray(inner)) return { file, source, path: ["testData"], list: inner };
  if (Array.isArray(value) || value === null) return { file, source, path: [], list: value ?? [] };
  const message = `a data file holds a list of cases, not ${sketch(value)}`;
  return new Report(file, source).refuse([], message, "make the list the whole file");
}

/** People give either ending to either form of JSON. */
export function isLines(text: string, file: string): boolean {
  const format = dataFormatOf(file);
  return format === "lines"
    ? !/^\s*\[/.test(text)
    : format === "json" && /^\s*\{.*\}[ \t]*\n\s*\{/.test(text);
}

/** Rows that have a line each, and no finer place. */
export function rowsOnLines(file: string, list: Json[], lines: number[], textAt?: YamlFile["textAt"]): Rows {
  const source: YamlFile = {
    value: list,
    locate: ([index]) => ({ line: lines[Number(index)] ?? 1, column: 1 }),
    textAt: (path) => textAt?.(path),
    keysAt: (path) => Object.keys(objectIn(valueAt(list, path))),
  };
  return { file, source, path: [], list };
}

/** A number that `JSON.parse` would round or respell. */
const FRAGILE_NUMBER = /[:,[]\s*-?(?:\d{16}|\d+\.\d*0\b|[\d.]+e)/i;

function readLines(text: string, file: string): Rows {
  const list: Json[] = [];
  const lines: number[] = [];
  const exact = new Map<number, YamlFile>();
  const rows = rowsOnLines(file, list, lines, ([index, ...path]) => exact.get(Number(index))?.textAt(path));
  const report = new Report(file, rows.source);
  for (const [index, written] of text.split("\n").entries()) {
    const line = written.trim();
    if (line === "") continue;
    const at = lines.push(index + 1) - 1;
    try {
      list[at] = JSON.parse(line);
      if (FRAGILE_NUMBER.test(line)) exact.set(at, readYaml(line, file));
    } catch (error) {
      const cause = error instanceof InvalidError ? error.problems[0]?.message : "it is not JSON";
      report.error(
        [at],
        `this line cannot be read: ${cause}`,
        "write each case as one JSON object on one line",
      );
    }
    list[at] = exact.get(at)?.value ?? list[at] ?? null;
    checkPlainData(list[at], report, [at]);
  }
  report.throwIfInvalid();
  return rows;
}

/** The cases in a data file's rows. Throws one `InvalidError` with every fault found. */
export function readDataCases(rows: Rows, { judge, evaluators }: SuiteSettings): Case[] {
  const report = new Report(rows.file, rows.source);
  // A digest takes a table as text, so it would miss the files that such a command names.
  const noCommand =
    dataFormatOf(rows.file) === "table"
      ? { message: "a table cannot hold a command", hint: "put it under `evaluators` in the suite" }
      : undefined;
  const cases = readCases(rows, report, { judge, noCommand }, evaluators.length > 0);
  report.throwIfInvalid();
  return cases;
}
