import type { JsonObject } from "../../base/json.js";
import { ownValue } from "../../base/json.js";
import type { Demonstrations, Message, Prompt } from "../prompt/types.js";
import { textOf } from "./output.js";

type Column = Demonstrations["columns"][number];

/** A user turn and an assistant turn for each row. Cells are data, never templates. */
export function exampleTurns({ demonstrations, outputs = [] }: Prompt): Message[] {
  const { columns = [], rows = [] } = demonstrations ?? {};
  const answerNames = new Set(["output", "expected_output", ...outputs.map((output) => output.identifier)]);
  const named = columns.filter(({ id, name = id }) => answerNames.has(id) || answerNames.has(name));
  const answers = named.length > 0 && named.length < columns.length ? named : columns.slice(-1);
  const questions = columns.filter((column) => !answers.includes(column));
  return rows.flatMap((row) => [
    { role: "user", content: turn(questions, row) },
    { role: "assistant", content: turn(answers, row) },
  ]);
}

function turn(columns: Column[], row: JsonObject): string {
  const label = ({ id, name = id }: Column): string => (columns.length > 1 ? `${name}: ` : "");
  const cell = ({ id, name = id }: Column): string => textOf(ownValue(row, id) ?? ownValue(row, name));
  return columns.map((column) => label(column) + cell(column)).join("\n");
}
