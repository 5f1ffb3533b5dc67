import { UsageError } from "../base/errors.js";
import { isObject, sketch } from "../base/json.js";
import { compile } from "../core/template/compile.js";
import { adapt } from "../formats/providers/adapters.js";
import { answerOf } from "../formats/providers/answer.js";
import { textIn } from "../formats/providers/fit/messages.js";
import { parseAnswer } from "../formats/providers/parse-output.js";
import { attributesOf } from "./attributes.js";
import type { Saved } from "./reader.js";
import { requestMethods } from "./requests.js";
import type { Compiled, Prompt, Warning } from "./types.js";

/** A replacer that drops a schema's annotations. A property of the same name has a schema for its value. */
function withoutProse(key: string, value: unknown): unknown {
  return /^(?:description|title|\$comment|examples?)$/.test(key) && !isObject(value) ? undefined : value;
}

/** Freezes `saved` and makes a prompt of it. Its methods are closures, so they can be passed around. */
export function promptFrom(saved: Saved, warn: (warning: Warning) => void, isFallback = false): Prompt {
  const { prompt: definition, ...version } = deepFreeze(saved);
  const { name: title, ...fields } = definition;
  const answer = answerOf(definition);
  const hasVariables = (json = ""): boolean => !definition.templateFormat && /\{\{\s*hc\s*:/.test(json);
  const takesValues = hasVariables(JSON.stringify(definition.responseFormat));
  // A patch may put a variable into a schema's prose, and callers that pass no values must go on working.
  const needsValues = takesValues && hasVariables(JSON.stringify(definition.responseFormat, withoutProse));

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
  const parseOutput: Prompt["parseOutput"] = (text, values) =>
    parseAnswer(
      needsValues || (takesValues && values) ? answerOf({ ...definition, ...fill(values) }) : answer,
      text,
    );
  const requests = requestMethods((name) => (values, overrides, options) => {
    const parse = (text: string): unknown => parseOutput(text, values);
    const { request, warnings } = adapt(name, definition, fill(values), { ...options, overrides, parse });
    // A request has no place for warnings, so they go to the callback.
    for (const { message, hint } of warnings)
      warn({ kind: "remark", message, hint, reference: `${version.name}@${version.version}` });
    return request;
  });

  return Object.freeze<Prompt>({
    ...fields,
    ...(title !== undefined && { title }),
    isWorking: false,
    ...version,
    isFallback,
    compile: fill,
    ...requests,
    attributes: attributesOf(version, isFallback ? "fallback" : version.isWorking ? "working" : undefined),
    parseOutput,
  });
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}
