import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isEmpty, isObject, listIn, type Path, pathText, sketch } from "../../base/json.js";
import { figure } from "../../base/limits.js";
import { nearest } from "../../base/text.js";
import type { Report } from "../parse/report.js";
import { readYaml, type YamlFile } from "../yaml/read.js";
import { EVALUATORS_COLUMN, folded, isExpected, NAME_COLUMN } from "./columns.js";
import { type EvaluatorRules, readEvaluators } from "./evaluators.js";
import { Fields } from "./fields.js";
import { type Case, SUITE_LIMITS } from "./suite.js";

/** The rows of a suite or a data file, with the place of each. */
export interface Rows {
  file: string;
  source: YamlFile;
  /** Where the list is in the source. */
  path: Path;
  list: Json[];
}

export const HOW_TO_ADD_A_CASE =
  "list cases under `testData:`, as in `- { ticket: I was billed twice, expected: billing }`";

export function readCases(
  rows: Rows,
  report: Report,
  rules: EvaluatorRules,
  hasSharedCheck: boolean,
): Case[] {
  const { list, path } = rows;
  if (list.length > SUITE_LIMITS.cases) {
    const message = `a suite has at most ${figure(SUITE_LIMITS.cases)} cases, and this is one more`;
    report.refuse([...path, SUITE_LIMITS.cases], message, "keep a sample of them");
  }
  const cases: Case[] = [];
  const lineByName = new Map<string, number>();
  const unchecked: { name: string; at: Path }[] = [];
  for (const [index, written] of list.entries()) {
    const at = [...path, index];
    if (written === null) continue;
    if (!isObject(written)) {
      report.error(at, `a case must be a map of columns, not ${sketch(written)}`, HOW_TO_ADD_A_CASE);
      continue;
    }
    const one = readCase(written, `case ${cases.length + 1}`, rows, at, report, rules);
    const first = lineByName.get(one.name);
    if (first === undefined) lineByName.set(one.name, one.line);
    else report.error(at, `the case on line ${first} is called ${sketch(one.name)} too`, "change one _name");
    if (!hasSharedCheck && !hasOwnCheck(written)) unchecked.push({ name: one.name, at });
    cases.push(one);
  }
  const hint = "add `expected` to each case, or `evaluators` to the suite";
  if (list.every((row) => row === null)) report.error(path, "the suite has no case", HOW_TO_ADD_A_CASE);
  else if (cases.length > 0 && unchecked.length === cases.length)
    report.error(unchecked[0]?.at ?? path, "the suite has nothing to check", hint);
  else for (const { name, at } of unchecked) report.error(at, `${name} has nothing to check`, hint);
  return cases;
}

/** Whether a prompt's own `testData` and `evaluators` are a suite, and not just sample values. */
export function hasSomethingToCheck(prompt: Json): boolean {
  return !isEmpty(childOf(prompt, "evaluators")) || listIn(childOf(prompt, "testData")).some(hasOwnCheck);
}

function hasOwnCheck(row: Json): boolean {
  return Object.entries(isObject(row) ? row : {}).some(([column, cell]) =>
    isExpected(column)
      ? cell !== null && !(isObject(cell) && isEmpty(cell))
      : folded(column) === EVALUATORS_COLUMN && !isEmpty(cell) && cell !== "[]",
  );
}

function readCase(
  written: JsonObject,
  numbered: string,
  { file, source }: Rows,
  at: Path,
  report: Report,
  rules: EvaluatorRules,
): Case {
  const one: Case = { name: numbered, row: {}, evaluators: [], file, line: source.locate(at).line };
  for (const [column, cell] of Object.entries(written)) {
    const path = [...at, column];
    const special = column.startsWith("_") ? nearest(column, [NAME_COLUMN, EVALUATORS_COLUMN]) : undefined;
    if (special === undefined) one.row[column] = cell;
    else if (folded(column) !== special)
      report.error(path, `unknown column ${column}`, `did you mean ${special}?`);
    else if (special === EVALUATORS_COLUMN)
      one.evaluators = readEvaluators(listInCell(cell, path, report), path, report, rules);
    else
      one.name =
        Fields.of({ [column]: cell }, [column], at, report)
          ?.text(column)
          ?.trim() || numbered;
  }
  const spellings = respelled(one.row, [], (path) => source.textAt([...at, ...path]));
  return spellings.length > 0 ? { ...one, spellings: Object.fromEntries(spellings) } : one;
}

/** A table's cell holds its evaluators as YAML or JSON. */
function listInCell(cell: Json, path: Path, report: Report): Json {
  if (typeof cell !== "string") return cell;
  try {
    return readYaml(cell, "").value;
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    const hint = "write them as in `[{ string: { contains: refund } }]`";
    report.error(path, `${EVALUATORS_COLUMN} cannot be read: ${error.problems[0]?.message}`, hint);
    return null;
  }
}

function respelled(value: Json, path: Path, textAt: (path: Path) => string | undefined): [string, string][] {
  if (typeof value === "string" || value === null) return [];
  if (typeof value !== "object") {
    const typed = textAt(path) ?? String(value);
    return typed === String(value) ? [] : [[pathText(path), typed]];
  }
  const children = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return children.flatMap(([key, child]) => respelled(child, [...path, key], textAt));
}
