import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isObject } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import type { Message, Prompt, ResponseFormat, Tool } from "../../core/prompt/types.js";
import type { Compiled } from "../../core/template/compile.js";
import { formatOfOutputs } from "./answer.js";

/** The model and parameters for one request, by their chat-completions names. `null` leaves one out. */
export interface Overrides<Model = string> {
  model?: Model;
  [parameter: string]: unknown;
}

/** What every adapter starts from: a chat-completions request, taken apart. */
export interface Chat<Model = string> {
  model: Model | string;
  messages: Message[];
  parameters: JsonObject;
  tools?: Tool[];
  responseFormat?: ResponseFormat;
}

export function chatOf<Model>(prompt: Prompt, compiled: Compiled, overrides?: Overrides<Model>): Chat<Model> {
  const all: Overrides<Model | string> = {
    model: compiled.model,
    tools: compiled.tools,
    response_format: compiled.responseFormat ?? formatOfOutputs(prompt),
    ...compiled.parameters,
  };
  for (const [name, value] of Object.entries(overrides ?? {})) {
    if (value === null) delete all[name];
    else if (value !== undefined) all[name] = value;
  }
  const { model, tools, response_format, ...parameters } = all;
  if (model === undefined) throw lacking("model", "the prompt names no model");
  return {
    model,
    messages: compiled.messages,
    parameters: parameters as JsonObject,
    tools: tools as Tool[] | undefined,
    responseFormat: response_format as ResponseFormat | undefined,
  };
}

/** Another provider's prefix stays: a gateway needs it, and the provider itself will name the mistake. */
export function withoutPrefix(model: string, provider: string): string {
  return model.startsWith(`${provider}/`) ? model.slice(provider.length + 1) : model;
}

export function lacking(field: string, message: string): InvalidError {
  const hint = `set ${field} in the prompt's file, or in code pass { ${field}: … } after the values`;
  return new InvalidError([{ field, message, hint }]);
}

export function unsupported(sdk: string, fields: readonly string[], what = listOf(fields)): InvalidError {
  const nulls = fields.map((field) => `${field}: null`).join(", ");
  const hint = `change the prompt's file, or in code pass { ${nulls} } after the values to go without`;
  return new InvalidError([
    { field: fields[0], message: `${sdk} has nothing that stands for ${what}`, hint },
  ]);
}

export function refuseAny(sdk: string, parameters: JsonObject, lacks: readonly string[]): void {
  const asked = lacks.filter((name) => name in parameters);
  if (asked.length > 0) throw unsupported(sdk, asked);
}

export function unfitMessage(sdk: string, what: string): InvalidError {
  const hint = "messages take the shapes of chat completions: text, images, files and tool calls";
  return new InvalidError([{ field: "messages", message: `${sdk} cannot take ${what}`, hint }]);
}

/** Earlier turns come from a model's answers, whose content is null beside tool calls. */
export function partsOf({ content, refusal }: Message): JsonObject[] {
  if (Array.isArray(content)) return content;
  const text = content || refusal;
  return text ? [{ type: "text", text }] : [];
}

export function textIn(message: Message): string {
  return partsOf(message)
    .map(({ text }) => text ?? "")
    .join("\n");
}

export function objectAt(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}

export interface ToolCall {
  id: string;
  name: string;
  input: Json;
}

export function toolCallsOf(sdk: string, { tool_calls, function_call }: Message): ToolCall[] {
  if (function_call) throw unfitMessage(sdk, "function_call, which tool_calls has replaced");
  return (Array.isArray(tool_calls) ? tool_calls : []).map(objectAt).map((call) => {
    const { name, arguments: written } = objectAt(call.function);
    try {
      const input = typeof written === "string" ? JSON.parse(written || "{}") : (written ?? {});
      return { id: String(call.id), name: String(name), input };
    } catch {
      throw unfitMessage(sdk, `the call of ${name}, whose arguments are not JSON`);
    }
  });
}

/** The name in `{ type: function, function: { name } }`. */
export function chosenTool(choice: Json | undefined): Json | undefined {
  return objectAt(objectAt(choice).function).name;
}

export function base64In(url: string): { mediaType: string; data: string } | undefined {
  const [head, mediaType] = /^data:([^;,]+)[^,]*;base64,/i.exec(url) ?? [];
  return head && mediaType ? { mediaType, data: url.slice(head.length) } : undefined;
}

export const NO_ARGUMENTS: JsonObject = { type: "object", properties: {} };
