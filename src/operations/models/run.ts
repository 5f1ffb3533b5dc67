import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { faultsOfCalls, type ModelAnswer } from "../../core/eval/answer.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Values } from "../../core/template/values.js";
import { answerOf } from "../../formats/providers/answer.js";
import { parseAnswer } from "../../formats/providers/parse-output.js";
import { Caller } from "./caller.js";
import type { SendOptions } from "./connection.js";
import type { Turns } from "./request.js";
import type { Subject } from "./subject.js";

export interface RunOptions extends SendOptions {
  /** In place of the prompt's own. */
  model?: string;
  /** The chat so far, after the prompt's own messages. */
  append?: Turns;
  /** Is told before the call what had to change in the request. */
  onWarning?: (warning: Problem) => void;
  caller?: Caller;
}

export interface RunResult extends ModelAnswer {
  name: string;
  version: string;
  /** As it was asked for. */
  model: string;
  /** As the server names it. */
  answeredBy: string;
  /** What `parseOutput` gives. Null where there are problems, and where the model called tools. */
  output: Json;
  /** Why an application could not use the answer. */
  problems: Problem[];
}

/** Fills a prompt, asks its model and checks the answer. An answer that is of no use is still a result. */
export async function runPrompt(
  { name, version, prompt }: Subject,
  values: Values,
  { model, append, onWarning, caller = new Caller(), ...options }: RunOptions = {},
): Promise<RunResult> {
  const call = caller.prepare(prompt, values, { model, append });
  for (const warning of call.warnings) onWarning?.(warning);
  const { model: answeredBy, ...answer } = await caller.send(call, options);
  return { name, version, model: call.model, ...answer, answeredBy, ...outputOf(prompt, answer) };
}

function outputOf(
  prompt: Prompt,
  { text, toolCalls, ending }: Omit<ModelAnswer, "model">,
): Pick<RunResult, "output" | "problems"> {
  if (ending === "refused") return { output: null, problems: [{ message: "the model refused to answer" }] };
  if (toolCalls.length > 0)
    return { output: null, problems: faultsOfCalls(toolCalls, prompt.tools).map((message) => ({ message })) };
  try {
    return { output: parseAnswer(answerOf(prompt), text) as Json, problems: [] };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { output: null, problems: [...error.problems] };
  }
}
