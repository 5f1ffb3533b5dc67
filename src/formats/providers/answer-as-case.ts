import type { Problem } from "../../base/errors.js";
import { isObject, type Json, type JsonObject } from "../../base/json.js";
import type { ModelAnswer } from "../../core/eval/answer.js";
import type { Prompt } from "../../core/prompt/types.js";
import { EVALUATORS_COLUMN, EXPECTED } from "../../core/suite/columns.js";
import type { OutputShape } from "../../core/suite/fit.js";
import type { Values } from "../../core/template/values.js";
import { answerOf } from "./answer.js";

export interface Answered extends Pick<ModelAnswer, "text" | "toolCalls" | "ending"> {
  output: Json;
  problems: Problem[];
}

/** Undefined for an answer that later ones can be held to. */
export function whyNoCase({ text, toolCalls, ending, problems }: Answered): string | undefined {
  const isEmpty = text.trim() === "" && toolCalls.length === 0;
  const flaw = ending !== "complete" ? ending : problems.length > 0 ? "invalid" : isEmpty && "empty";
  return flaw ? `no case was added, since the answer is ${flaw}` : undefined;
}

export function hasPlaceForAnswer({ inputs }: Prompt): boolean {
  return !inputs.some(({ identifier }) => identifier === EXPECTED);
}

/** A suite's row with these values, which expects this answer. */
export function answerAsCase(prompt: Prompt, values: Values, answered: Answered): JsonObject {
  const inputs = Object.entries(values).filter(([key]) =>
    prompt.inputs.some(({ identifier }) => identifier === key.normalize()),
  );
  return { ...(Object.fromEntries(inputs) as JsonObject), ...checksFor(prompt, answered) };
}

function checksFor(prompt: Prompt, { text, toolCalls, output }: Answered): JsonObject {
  if (toolCalls.length === 0)
    return { [EXPECTED]: answerOf(prompt).schema && typeof output === "object" ? output : text.trim() };
  return {
    [EVALUATORS_COLUMN]: toolCalls.map(({ name, arguments: given }) => ({
      tool: { name, ...(isObject(given) && { arguments: given }) },
    })),
  };
}

/** What a case's `expected` is held against. */
export function outputShapeOf(prompt: Prompt): OutputShape {
  const { schema, output } = answerOf(prompt);
  const parsed =
    output === undefined
      ? (schema ?? {})
      : { properties: { [output]: schema ?? { type: "string" } }, additionalProperties: false };
  return { schema: parsed, isJson: schema !== undefined };
}
