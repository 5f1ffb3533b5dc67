import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, listIn, objectIn, withoutAbsent } from "../../base/json.js";
import type { Message, ResponseFormat } from "../../core/prompt/types.js";
import { tokenLimitIn } from "../../core/provider/spellings.js";
import type { StandardTool } from "../../core/provider/tools.js";
import { isInstruction } from "../../core/template/compile.js";
import { withoutAISDKFields } from "./fit/ai-sdk-fields.js";
import { withMostCacheMarks } from "./fit/cache-marks.js";
import { fitGpt } from "./fit/gpt.js";
import { partsOf, textIn, toolCallsOf, withMediaAsUser, withoutSpeakers } from "./fit/messages.js";
import { adjusted, fitted, modelName, TITLES, withParametersOf } from "./fit/parameters.js";
import { NO_ARGUMENTS, toolName, withFunctionsAsTools, withToolsOf } from "./fit/tools.js";
import type { Chat, Fit } from "./fit/types.js";

type Content =
  | string
  | ({ type: "input_text"; text: string } | { type: "input_image"; image_url: string; detail: "auto" })[];
type Schema = Record<string, unknown>;

/** For `responses.create`. Parameters that are not named here are in it all the same. */
export interface ResponsesRequest {
  model: string;
  input: (
    | { role: "system" | "developer" | "user" | "assistant"; content: Content }
    | { type: "function_call"; call_id: string; name: string; arguments: string }
    | { type: "function_call_output"; call_id: string; output: Content }
  )[];
  temperature?: number;
  max_output_tokens?: number;
  tools?: { type: "function"; name: string; description?: string; parameters: Schema; strict: boolean }[];
  text?: {
    format?:
      | { type: "text" }
      | { type: "json_object" }
      | { type: "json_schema"; name: string; strict?: boolean; schema: Schema };
  };
}

const API = TITLES.responses;
const LEAST_TOKENS = 16;
const LOGPROBS = "message.output_text.logprobs";

export function toResponses(given: Chat): ResponsesRequest {
  const chat = fitted(
    given,
    withoutAISDKFields,
    withFunctionsAsTools,
    withParametersOf("responses"),
    withToolsOf("openai", API),
    fitGpt,
    withLeastTokens,
    withMostCacheMarks(0, API),
    withMediaAsUser((message) => isInstruction(message) || message.role === "assistant"),
    withoutSpeakers(API),
  );
  const { max_tokens: _, max_completion_tokens: __, ...others } = chat.parameters;
  const { reasoning_effort: effort, verbosity, logprobs, tool_choice, ...rest } = others;
  return withoutAbsent({
    model: modelName(chat, ["openai"]),
    input: itemsOf(chat.messages),
    max_output_tokens: tokenLimitIn(chat.parameters),
    ...rest,
    ...(logprobs && { include: [...new Set([...listIn(rest.include), LOGPROBS])] }),
    reasoning: merged(rest.reasoning, { effort }),
    text: merged(rest.text, { verbosity, format: formatOf(chat.responseFormat) }),
    tools: chat.tools?.map(toolOf),
    tool_choice: tool_choice && choiceOf(tool_choice),
  }) as unknown as ResponsesRequest;
}

const withLeastTokens: Fit = (chat) => {
  const name = chat.parameters.max_completion_tokens === undefined ? "max_tokens" : "max_completion_tokens";
  const isTooLow = Number(chat.parameters[name]) < LEAST_TOKENS;
  return isTooLow ? adjusted(chat, name, LEAST_TOKENS, `${API} takes no less`) : chat;
};

function merged(given: Json | undefined, added: Record<string, Json | undefined>): Json | undefined {
  const all = { ...objectIn(given), ...withoutAbsent(added) };
  return isEmpty(all) ? undefined : all;
}

/** A call and its result are items of their own, beside the messages. */
function itemsOf(messages: Message[]): JsonObject[] {
  const customCalls = new Set<Json>();
  return messages.flatMap((message): JsonObject[] => {
    const { role, tool_call_id: call_id = null } = message;
    if (role === "tool") {
      const type = customCalls.has(call_id) ? "custom_tool_call_output" : "function_call_output";
      return [{ type, call_id, output: contentOf(message) }];
    }
    if (role !== "assistant") return [{ role, content: contentOf(message) }];
    const calls = toolCallsOf(message).map(({ id, name, text, isCustom }): JsonObject => {
      if (!isCustom) return { type: "function_call", call_id: id, name, arguments: text };
      customCalls.add(id);
      return { type: "custom_tool_call", call_id: id, name, input: text };
    });
    const content = textIn(message);
    return content ? [{ role, content }, ...calls] : calls;
  });
}

function contentOf(message: Message): Json {
  return Array.isArray(message.content) ? partsOf(message).map(partOf) : textIn(message);
}

/** A part that is not of chat completions is taken to be of this API. */
function partOf(part: JsonObject): JsonObject {
  const { type, image_url, file, ...rest } = part;
  if (type === "text") return { type: "input_text", ...rest };
  if (type === "file") return { type: "input_file", ...objectIn(file), ...rest };
  if (type !== "image_url") return part;
  const { url = null, detail = "auto" } = objectIn(image_url);
  return { type: "input_image", image_url: url, detail, ...rest };
}

function toolOf(tool: StandardTool): JsonObject {
  const { function: declared, custom, ...rest } = tool;
  // This API is strict unless told otherwise, and chat completions is not.
  if (declared) return { ...rest, parameters: NO_ARGUMENTS, strict: false, ...declared };
  if (!custom) return asJson(tool);
  const { grammar, ...format } = objectIn(custom.format);
  return { ...rest, ...custom, ...(grammar && { format: { ...format, ...objectIn(grammar) } }) };
}

function choiceOf(choice: Json): Json {
  const { type = null, allowed_tools } = objectIn(choice);
  const name = toolName(choice);
  if (name !== undefined) return { type, name };
  if (!allowed_tools) return choice;
  const { mode = "auto", tools } = objectIn(allowed_tools);
  return { type, mode, tools: listIn(tools).map(choiceOf) };
}

function formatOf(format: ResponseFormat | undefined): Json | undefined {
  return format?.type === "json_schema"
    ? { type: format.type, strict: false, ...format.json_schema }
    : format;
}
