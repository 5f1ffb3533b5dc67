import { InvalidError } from "../../base/errors.js";
import { isObject, type Json } from "../../base/json.js";
import { faultsOfCalls, type ModelAnswer } from "../../core/eval/answer.js";
import { textOf } from "../../core/eval/judge-question.js";
import type { CheckResult } from "../../core/eval/result.js";
import { cellAt } from "../../core/suite/columns.js";
import type { Evaluator, FittedCase } from "../../core/suite/suite.js";
import type { Answer } from "../../formats/providers/answer.js";
import { parseAnswer } from "../../formats/providers/parse-output.js";
import type { Side } from "./plan.js";

/** An answer that is fit to be checked. */
export interface Reading {
  answer: ModelAnswer;
  /** Trimmed. */
  text: string;
  /** As an application would parse it. Where the prompt declares no output, the JSON that the answer is, if any. */
  output: Json | undefined;
}

/** Or else the check that it fails, whatever the evaluators would say. */
export function readingOf(
  answer: ModelAnswer,
  { suite, answer: shape, tools }: Side,
  one: FittedCase,
): Reading | { unfit: CheckResult } {
  const evaluators = [...suite.evaluators, ...one.evaluators];
  const text = answer.text.trim();
  const unfit = (name: string, reason: string) => ({ unfit: { name, passed: false, reason } });
  if (answer.ending === "refused") return unfit("complete", `the model refused${text && `: ${text}`}`);
  if (answer.ending === "truncated")
    return unfit("complete", "the answer was cut off at the token limit; raise max_tokens, or ask for less");
  const [fault] = faultsOfCalls(answer.toolCalls, tools);
  if (fault) return unfit("arguments", fault);
  // Saying nothing is the surest way past checks that only forbid.
  const onlyForbids =
    one.expected === undefined && evaluators.every(({ kind, not }) => not || kind === "limit");
  if (onlyForbids && text === "" && answer.toolCalls.length === 0)
    return unfit("complete", 'the answer is empty; if it should be, give the case `expected: ""`');

  const isDeclared = shape.schema !== undefined || shape.output !== undefined;
  // A call of a tool comes before the answer that the outputs describe.
  const isWantedCall =
    answer.toolCalls.length > 0 && evaluators.some(({ kind, not }) => kind === "tool" && !not);
  try {
    return { answer, text, output: parseAnswer(isDeclared ? shape : ANY_JSON, text) as Json };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    if (!isDeclared || isWantedCall) return { answer, text, output: undefined };
    const [call] = text === "" ? answer.toolCalls : [];
    return unfit("outputs", call ? `the model called ${call.name}, and gave no answer` : error.message);
  }
}

const ANY_JSON: Answer = { schema: {} };

/** What an evaluator looks at: the answer or one field of it. Nothing where the answer lacks that field. */
export function viewOf({ output: field }: Evaluator, { text, output }: Reading) {
  if (field === undefined) return { what: "the answer", text, value: output ?? null };
  const value = isObject(output) ? cellAt(output, field) : undefined;
  return value === undefined ? undefined : { what: field, text: textOf(value).trim(), value };
}

export type View = NonNullable<ReturnType<typeof viewOf>>;
