import { UsageError } from "../base/errors.js";
import { isObject, sketch } from "../base/json.js";
import { compile } from "../core/template/compile.js";
import { toAISDK } from "../formats/providers/ai-sdk.js";
import { answerOf } from "../formats/providers/answer.js";
import { toAnthropic } from "../formats/providers/anthropic.js";
import { type Chat, chatOf, type Overrides, textIn } from "../formats/providers/chat.js";
import { toOpenAI } from "../formats/providers/openai.js";
import { parseAnswer } from "../formats/providers/parse-output.js";
import type { Saved } from "./reader.js";
import type { Compiled, Prompt, Warning } from "./types.js";

/** Freezes `saved` and makes a prompt of it. Its methods are closures, so they can be passed around. */
export function promptFrom(saved: Saved, warn: (warning: Warning) => void, isFallback = false): Prompt {
  const { prompt: definition, ...version } = deepFreeze(saved);
  const { name: title, ...fields } = definition;
  const answer = answerOf(definition);
  const hasVariableSchema = JSON.stringify(definition.responseFormat)?.includes("{{");

  const fill = (values: object = {}): Compiled => {
    if (!isObject(values)) {
      throw new UsageError(`the values for ${version.name} must be an object, not ${sketch(values)}`, {
        hint: "pass each input by its name",
      });
    }
    const compiled: Compiled = compile(definition, values);
    if (definition.kind === "text") compiled.text = compiled.messages.map(textIn).join("\n\n");
    return compiled;
  };
  /** A request has no place for warnings, so they go to the callback. */
  const chat = <Model>(values?: object, overrides?: Overrides<Model>): Chat<Model> => {
    const compiled = fill(values);
    for (const { message, hint } of compiled.warnings)
      warn({ kind: "remark", message, hint, reference: `${version.name}@${version.version}` });
    return chatOf(definition, compiled, overrides);
  };
  const parseOutput: Prompt["parseOutput"] = (text, values) =>
    parseAnswer(hasVariableSchema ? answerOf({ ...definition, ...fill(values) }) : answer, text);

  return Object.freeze<Prompt>({
    ...fields,
    ...(title !== undefined && { title }),
    isWorking: false,
    ...version,
    isFallback,
    compile: fill,
    toOpenAI: (values, overrides) => toOpenAI(chat(values, overrides)),
    toAnthropic: (values, overrides) => toAnthropic(chat(values, overrides)),
    toAISDK: (values, overrides) => toAISDK(chat(values, overrides), (text) => parseOutput(text, values)),
    parseOutput,
  });
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}
