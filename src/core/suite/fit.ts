import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, isObject, objectIn, ownValue, pathText } from "../../base/json.js";
import { listOf, nearest } from "../../base/text.js";
import { same } from "../prompt/canonical-json.js";
import type { Input, Prompt } from "../prompt/types.js";
import { valueChecker } from "../template/values.js";
import { cellAt, columnsNeededBy, EXPECTED, folded, headOf } from "./columns.js";
import { dataFormatOf } from "./paths.js";
import type { Case, Evaluator, FittedCase, Suite } from "./suite.js";
import { type Spelling, spelledAs, typedExpected, typedInput } from "./typing.js";

export interface Fitted {
  cases: FittedCase[];
  warnings: Problem[];
}

/** What a version's parsed output is like. */
export interface OutputShape {
  /** Empty where nothing is known. */
  schema: JsonObject;
  /** Whether the model is asked for JSON. */
  isJson: boolean;
}

type Say = (message: string, hint: string) => void;

/** The faults of many cases. One that they share is told once, at the first of them. */
class CaseProblems {
  private readonly byMessage = new Map<string, { first: Case; hint: string; others: number }>();

  of(first: Case): Say {
    return (message, hint) => {
      const known = this.byMessage.get(message);
      if (known) known.others += Number(known.first !== first);
      else if (this.byMessage.size < 50) this.byMessage.set(message, { first, hint, others: 0 });
    };
  }

  list(): Problem[] {
    return Array.from(this.byMessage, ([message, { first, hint, others }]) => ({
      file: first.file,
      line: first.line,
      message: `${first.name}${others > 0 ? ` and ${others} more` : ""}: ${message}`,
      hint,
    }));
  }
}

/** Checks every case against a version. Throws one `InvalidError` with every fault found. */
export function fitToVersion(suite: Suite, prompt: Prompt, output: OutputShape): Fitted {
  const [errors, warnings] = [new CaseProblems(), new CaseProblems()];
  const checkValues = valueChecker(prompt.inputs);
  const cases = suite.cases.map((one) => {
    const [error, warn] = [errors.of(one), warnings.of(one)];
    const evaluators = [...suite.evaluators, ...one.evaluators];
    const fitted = fitCase(one, evaluators, prompt, output, { error, warn });
    try {
      checkValues(fitted.values, []);
    } catch (thrown) {
      if (!(thrown instanceof InvalidError)) throw thrown;
      for (const problem of thrown.problems) error(problem.message, hintFor(problem, fitted.row));
    }
    if (evaluators.length === 0 && fitted.expected === undefined)
      error("there is nothing to check", "give it `expected` or `_evaluators`");
    for (const evaluator of evaluators) checkEvaluator(evaluator, fitted.row, prompt, output.schema, error);
    return fitted;
  });
  if (errors.list().length > 0) throw new InvalidError(errors.list());
  return { cases, warnings: warnings.list() };
}

/** What a row gives for these inputs, whether or not that is all that they need. */
export function valuesInRow(written: JsonObject, inputs: readonly Input[]): JsonObject {
  const names = inputs.map(({ identifier }) => identifier);
  return valuesIn(arranged(written, names, () => undefined).row, inputs, String);
}

/** The number, from 1, of the first row that gives these inputs the same values. */
export function caseWithValues(
  rows: readonly JsonObject[],
  values: JsonObject,
  inputs: readonly Input[],
): number | undefined {
  const wanted = valuesInRow(values, inputs);
  return rows.findIndex((row) => same(valuesInRow(row, inputs), wanted)) + 1 || undefined;
}

function valuesIn(row: JsonObject, inputs: readonly Input[], spelling: Spelling): JsonObject {
  const values: JsonObject = {};
  for (const input of inputs) {
    const { identifier } = input;
    const cell = ownValue(row, identifier);
    if (cell !== undefined) values[identifier] = typedInput(cell, input, [identifier], spelling);
  }
  return values;
}

function fitCase(
  { spellings, ...one }: Case,
  evaluators: readonly Evaluator[],
  { inputs }: Prompt,
  output: OutputShape,
  { error, warn }: Record<"error" | "warn", Say>,
): FittedCase {
  const isTable = dataFormatOf(one.file) === "table";
  const needed = evaluators.flatMap(columnsNeededBy).map(headOf);
  const names = [...inputs.map(({ identifier }) => identifier), EXPECTED, ...needed];
  const { row, writtenAs } = arranged(one.row, names, error);
  const spelling: Spelling = (value, [head = "", ...rest]) =>
    ownValue(spellings, pathText([writtenAs.get(String(head)) ?? head, ...rest])) ?? String(value);

  const values = valuesIn(row, inputs, spelling);
  for (const [column, cell] of Object.entries(row)) {
    // An evaluator's text gets a number as it was typed.
    const isRespelled = typeof cell === "number" && spelling(cell, [column]) !== String(cell);
    if (isRespelled) row[column] = spelling(cell, [column]);
    const unfilled = names.includes(column) ? [] : names.filter((name) => !Object.hasOwn(row, name));
    const meant = nearest(column, unfilled);
    if (meant) warn(`nothing reads the column ${column}`, `did you mean ${meant}?`);
    if (column === "evaluators" && !names.includes(column))
      warn("nothing reads the column evaluators", "a case's own evaluators go under _evaluators");
  }

  const written = ownValue(row, EXPECTED) ?? undefined;
  if (written === undefined || needed.includes(EXPECTED)) return { ...one, row, values };
  const isData =
    typeof written === "object" || (isTable && output.isJson && /^\{.*\}$/s.test(String(written)));
  const expected = isData
    ? typedExpected(written, output.schema, [EXPECTED], { spelling, isTable })
    : (typeof written === "string" ? written : spelling(written, [EXPECTED])).trim();
  if (isObject(expected) && isEmpty(expected)) return { ...one, row, values };
  for (const field of Object.keys(objectIn(expected)))
    checkField(`expected.${field}`, field, output.schema, error);
  return { ...one, row: { ...row, [EXPECTED]: expected }, values, expected };
}

/** Gives columns the spelling of the names that they stand for, and makes `user.name` a field of `user`. */
function arranged(
  written: JsonObject,
  names: readonly string[],
  error: Say,
): { row: JsonObject; writtenAs: Map<string, string> } {
  const row: JsonObject = {};
  const writtenAs = new Map<string, string>();
  for (const [column, cell] of Object.entries(written)) {
    const [head = "", ...fields] = column.split(".");
    const name = spelledAs(head, names);
    // Beside a column that is spelled just right, a similar one is a column of its own.
    const isTheName =
      names.includes(name) && (name === head || fields.length > 0 || !Object.hasOwn(written, name));
    const isPlaced = place(row, isTheName ? [name, ...fields] : [column], cell);
    if (!isPlaced) error(`${column} and another column both give ${name}`, "keep one of them");
    if (isTheName) writtenAs.set(name, head);
  }
  return { row, writtenAs };
}

function place(map: JsonObject, [key = "", ...rest]: string[], cell: Json): boolean {
  const taken = ownValue(map, key);
  if (key === "__proto__" || (taken !== undefined && (rest.length === 0 || !isObject(taken)))) return false;
  const inner = { ...objectIn(taken) };
  map[key] = rest.length === 0 ? cell : inner;
  return rest.length === 0 || place(inner, rest, cell);
}

function hintFor({ message, field = "" }: Problem, row: JsonObject): string {
  if (!message.startsWith("missing"))
    return "write a number as 1250.5, a boolean as true or false, and a list or map in a cell as JSON";
  return columnHint(field, row);
}

function columnHint(column: string, row: JsonObject): string {
  const columns = Object.keys(row);
  const slip = nearest(
    column,
    columns.filter((other) => folded(other) !== folded(column)),
  );
  return slip ? `rename ${slip} to ${column}` : `give it ${column}; it has ${listOf(columns) || "no value"}`;
}

function checkEvaluator(
  evaluator: Evaluator,
  row: JsonObject,
  { tools = [] }: Prompt,
  outputSchema: JsonObject,
  error: Say,
): void {
  for (const column of columnsNeededBy(evaluator)) {
    if ((cellAt(row, column) ?? null) === null)
      error(`${evaluator.name} needs the column ${column}`, columnHint(column, row));
  }
  const { output } = evaluator;
  if (output !== undefined) checkField(`output: ${output}`, headOf(output), outputSchema, error);
  // A vendor's own tools have no name here.
  const names = tools.map((tool) => tool.function?.name ?? "");
  if (evaluator.kind === "tool" && !names.includes(evaluator.tool) && !names.includes(""))
    error(
      `the prompt has no tool ${evaluator.tool}`,
      names.length > 0 ? `it has ${listOf(names)}` : "it has none",
    );
}

function checkField(mention: string, field: string, schema: JsonObject, error: Say): void {
  const fields = Object.keys(objectIn(schema.properties));
  if (schema.additionalProperties === false && !schema.patternProperties && !fields.includes(field))
    error(`${mention} names no field of the prompt's output`, `its fields are ${listOf(fields)}`);
}
