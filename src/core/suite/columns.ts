import type { Json, JsonObject } from "../../base/json.js";
import { ownValue, valueAt } from "../../base/json.js";
import type { Evaluator } from "./suite.js";

export const EXPECTED = "expected";
export const NAME_COLUMN = "_name";
export const EVALUATORS_COLUMN = "_evaluators";

const MENTION = /\{\{\s*([\p{L}_][\p{L}\p{M}\p{N}_.-]*)\s*\}\}/gu;

/** What two spellings of one column share: `Customer Name` and `customer_name`. */
export function folded(column: string): string {
  return column
    .normalize()
    .toLowerCase()
    .replace(/[\s\u200b]+|(?<!^)[_-]/g, "");
}

/** `expected` for `expected.queue`. */
export function headOf(column: string): string {
  return column.split(".", 1)[0] ?? "";
}

export function isExpected(column: string): boolean {
  return folded(headOf(column)) === EXPECTED;
}

export function cellAt(row: JsonObject, column: string): Json | undefined {
  return ownValue(row, column) ?? valueAt(row, column.split("."));
}

/** Puts a row's cell in the place of each `{{ column }}`, in one pass, so no cell is read as a template. */
export function fillColumns(text: string, row: JsonObject, quote = (cell: string) => cell): string {
  return text.replace(MENTION, (mention, column: string) => {
    const cell = cellAt(row, column);
    return cell === undefined ? mention : quote(typeof cell === "string" ? cell : JSON.stringify(cell));
  });
}

export function columnsIn(text: string): string[] {
  return Array.from(text.matchAll(MENTION), ([, column = ""]) => column);
}

/** The columns that an evaluator cannot do without. */
export function columnsNeededBy(evaluator: Evaluator): string[] {
  switch (evaluator.kind) {
    case "string":
      return Object.values(evaluator.string).flatMap(columnsIn);
    case "rubric":
      return columnsIn(evaluator.rubric);
    case "llm":
      return columnsIn(evaluator.prompt).filter((column) => column !== "completion");
    case "uses":
      return evaluator.metric === "similarity" || evaluator.metric === "groundedness" ? [EXPECTED] : [];
    case "tool":
      return columnsIn(JSON.stringify(evaluator.arguments ?? {}));
    default:
      return [];
  }
}
