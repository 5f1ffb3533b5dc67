import { InvalidError, UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject, objectIn, sketch, withoutAbsent } from "../../base/json.js";
import type { Message, Prompt, ResponseFormat } from "../../core/prompt/types.js";
import { snakeCase, standardParameters, TOKEN_LIMITS } from "../../core/provider/spellings.js";
import { standardTools } from "../../core/provider/tools.js";
import type { Compiled } from "../../core/template/compile.js";
import { formatOfOutputs } from "./answer.js";
import { isEarlyGpt } from "./fit/gpt.js";
import type { Chat } from "./fit/types.js";

/** The model and parameters for one request, in any provider's spelling. `null` leaves one out. */
export interface Overrides<Model = string> {
  model?: Model;
  [parameter: string]: unknown;
}

export interface RequestOptions {
  /** The caller's own turns, in the shapes of chat completions. They come after the prompt's. */
  append?: readonly { role: string; content?: unknown; tool_calls?: unknown; tool_call_id?: string }[];
  /** Leaves `openai/` and its like in the model's name, for a gateway. */
  keepPrefix?: boolean;
}

export function chatOf(
  prompt: Prompt,
  compiled: Compiled,
  overrides?: Overrides<unknown>,
  options?: RequestOptions,
): Chat {
  const { model: chosen = compiled.model, ...changes } = overrides ?? {};
  if (chosen === undefined || chosen === null) throw lacking("model", "the prompt names no model");
  const model = typeof chosen === "string" ? chosen : nameOfModel(chosen);
  const own = { tools: compiled.tools, response_format: compiled.responseFormat ?? formatOfOutputs(prompt) };
  const written = { ...compiled.parameters, ...withoutAbsent(asJson(own)) };
  const { tools, response_format, ...parameters } = overridden(written, withoutAbsent(changes as JsonObject));

  // The file knows which name its model takes for the limit, also where the model's own name does not tell.
  if (
    written.max_completion_tokens &&
    parameters.max_tokens &&
    chosen === compiled.model &&
    !isEarlyGpt(model)
  ) {
    parameters.max_completion_tokens ??= parameters.max_tokens;
    delete parameters.max_tokens;
  }
  return {
    model,
    ...(typeof chosen === "object" && { modelObject: chosen }),
    messages: [...compiled.messages, ...appended(options?.append)],
    parameters,
    tools: toolsIn(tools),
    responseFormat: formatIn(response_format),
    keepPrefix: options?.keepPrefix === true,
    warnings: [...compiled.warnings],
  };
}

export function lacking(field: string, message: string): InvalidError {
  const hint = `set ${field} in the prompt's file, or in code pass { ${field}: … } after the values`;
  return new InvalidError([{ field, message, hint }]);
}

/** `openai.chat/gpt-4o` for a model of the AI SDK's. Its gateway's models have a prefix of their own. */
function nameOfModel(model: unknown): string {
  if (!isObject(model))
    throw new UsageError(`the override model must be a name, not ${sketch(model)}`, {
      hint: "such as openai/gpt-4o",
    });
  const { provider, modelId } = model;
  return provider === undefined || provider === "gateway" ? String(modelId) : `${provider}/${modelId}`;
}

/** An override takes the place of its setting, however the file spells that. */
function overridden(written: JsonObject, changes: JsonObject): JsonObject {
  const given = standardParameters(except(changes, (_, value) => value === null));
  const settings = Object.entries(changes).flatMap(([key, value]) => [
    key,
    ...Object.keys(standardParameters({ [key]: value })),
  ]);
  const replaced = new Set(settings.map(snakeCase));
  if (TOKEN_LIMITS.some((name) => replaced.has(name))) for (const name of TOKEN_LIMITS) replaced.add(name);
  if (setsThinkingBudget(given)) replaced.add("reasoning_effort");
  if (objectIn(given.metadata).user_id) replaced.add("user");

  const isReplaced = (key: string): boolean => replaced.has(snakeCase(key));
  const isOverride = (key: string): boolean => Object.hasOwn(changes, key);
  const kept = except(standardParameters(except(written, isOverride)), isReplaced);
  if (replaced.has("tools") && !given.tools)
    return { ...except(kept, (key) => key === "tool_choice"), ...given };
  return { ...kept, ...given };
}

function setsThinkingBudget({ thinkingConfig, thinking_config = thinkingConfig }: JsonObject): boolean {
  return Object.keys(objectIn(thinking_config)).some((key) => snakeCase(key) === "thinking_budget");
}

function except(map: JsonObject, isLeftOut: (key: string, value: Json) => boolean): JsonObject {
  return Object.fromEntries(Object.entries(map).filter(([key, value]) => !isLeftOut(key, value)));
}

function toolsIn(tools: Json | undefined): Chat["tools"] {
  if (tools === undefined) return undefined;
  if (Array.isArray(tools) && tools.every(isObject))
    return tools.length > 0 ? standardTools(tools) : undefined;
  throw new UsageError(`the override tools must be a list of tools, not ${sketch(tools)}`, {
    hint: "add an SDK's own tools to the request that the adapter gives",
  });
}

/** The Responses API writes a format's name and schema beside its type. A server's own type stays as it is. */
function formatIn(format: Json | undefined): ResponseFormat | undefined {
  if (format === undefined) return undefined;
  const { type, ...beside } = isObject(format) ? format : { type: format };
  const isFlat = type === "json_schema" && !isObject(beside.json_schema);
  if (isFlat) return { type, json_schema: { name: "response", ...beside } } as ResponseFormat;
  // OpenAI's `zodResponseFormat` hides its parser on the object, so that is not copied.
  return (isObject(format) ? format : { type }) as ResponseFormat;
}

function appended(messages: unknown = []): Message[] {
  if (Array.isArray(messages) && messages.every((message) => typeof message?.role === "string"))
    return messages;
  throw new UsageError("append must be a list of messages, each with a role", {
    hint: 'such as { append: [{ role: "user", content: question }] }',
  });
}
