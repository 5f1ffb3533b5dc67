import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, ownValue, withoutAbsent } from "../../base/json.js";
import type { Message, ResponseFormat, Tool } from "../../core/prompt/types.js";
import { isInstruction } from "../../core/template/compile.js";
import {
  base64In,
  type Chat,
  chosenTool,
  lacking,
  NO_ARGUMENTS,
  objectAt,
  partsOf,
  refuseAny,
  toolCallsOf,
  unfitMessage,
  unsupported,
  withoutPrefix,
} from "./chat.js";

type Text = { type: "text"; text: string };
type ImageType = "image/jpeg" | "image/png" | "image/gif" | "image/webp";
type Block =
  | Text
  | {
      type: "image";
      source: { type: "url"; url: string } | { type: "base64"; media_type: ImageType; data: string };
    }
  | { type: "tool_use"; id: string; name: string; input: unknown }
  | { type: "tool_result"; tool_use_id: string; content: Text[] };

/** For `messages.create`. Parameters that are not named here are in it all the same. */
export interface AnthropicRequest {
  model: string;
  max_tokens: number;
  system?: Text[];
  messages: { role: "user" | "assistant"; content: Block[] }[];
  stop_sequences?: string[];
  tools?: { name: string; description?: string; input_schema: { type: "object"; [key: string]: unknown } }[];
  output_config?: { format?: { type: "json_schema"; schema: Record<string, unknown> } };
}

const SDK = "Anthropic's API";
const LACKS = [
  "frequency_penalty",
  "presence_penalty",
  "seed",
  "n",
  "logit_bias",
  "logprobs",
  "top_logprobs",
];
const CHOICES: Record<string, string> = { required: "any" };

export function toAnthropic({ model, messages, parameters, tools, responseFormat }: Chat): AnthropicRequest {
  refuseAny(SDK, parameters, LACKS);
  const { max_tokens, max_completion_tokens, stop, reasoning_effort, user, ...others } = parameters;
  const { tool_choice, parallel_tool_calls, ...rest } = others;
  const limit = max_completion_tokens ?? max_tokens;
  if (limit === undefined) throw lacking("max_tokens", `${SDK} needs max_tokens, and the prompt sets none`);

  return withoutAbsent({
    model: withoutPrefix(model, "anthropic"),
    max_tokens: limit,
    system: unlessEmpty(messages.filter(isInstruction).flatMap(blocksOf)),
    messages: turnsOf(messages.filter((message) => !isInstruction(message))),
    stop_sequences: stop === undefined ? undefined : [stop].flat(),
    ...rest,
    tools: tools?.map(toolOf),
    tool_choice: choiceOf(tool_choice, parallel_tool_calls),
    metadata: merged(rest.metadata, { user_id: user }),
    output_config: merged(rest.output_config, { effort: reasoning_effort, format: formatOf(responseFormat) }),
  }) as unknown as AnthropicRequest;
}

function unlessEmpty(value: Json): Json | undefined {
  return isEmpty(value) ? undefined : value;
}

function merged(given: Json | undefined, added: Record<string, Json | undefined>): Json | undefined {
  return unlessEmpty({ ...objectAt(given), ...withoutAbsent(added) });
}

/** The results of calls that were made together must come in one turn. */
function turnsOf(messages: Message[]): JsonObject[] {
  const turns: { role: string; content: JsonObject[] }[] = [];
  for (const message of messages) {
    if (message.role === "function") throw unfitMessage(SDK, "the role function, which tool has replaced");
    const role = message.role === "tool" ? "user" : message.role;
    const [last, content] = [turns.at(-1), blocksOf(message)];
    if (last?.role === role) last.content.push(...content);
    else if (content.length > 0) turns.push({ role, content });
  }
  return turns;
}

function blocksOf(message: Message): JsonObject[] {
  const { role, tool_call_id = null, cache_control } = message;
  const content = partsOf(message).map(blockOf);
  const blocks: JsonObject[] =
    role === "tool"
      ? [{ type: "tool_result", tool_use_id: tool_call_id, content }]
      : [...content, ...toolCallsOf(SDK, message).map((call) => ({ type: "tool_use", ...call }))];
  return cache_control && blocks.length > 0 ? blocks.with(-1, { ...blocks.at(-1), cache_control }) : blocks;
}

/** A part that is not of chat completions is taken to be Anthropic's own. */
function blockOf(part: JsonObject): JsonObject {
  const { type, image_url, file, ...rest } = part;
  if (type === "image_url") return { type: "image", source: sourceOf(objectAt(image_url).url), ...rest };
  if (type === "file") return { type: "document", source: sourceOf(objectAt(file).file_data), ...rest };
  return part;
}

function sourceOf(url: Json | undefined): JsonObject {
  if (typeof url !== "string") throw unfitMessage(SDK, "an image or a file that has neither data nor a URL");
  const inline = base64In(url);
  return inline ? { type: "base64", media_type: inline.mediaType, data: inline.data } : { type: "url", url };
}

function toolOf(tool: Tool): JsonObject {
  const { type: _, function: declared, ...rest } = tool;
  if (!declared) return asJson(tool);
  const { parameters = NO_ARGUMENTS, ...named } = declared;
  return { ...named, input_schema: { type: "object", ...parameters }, ...rest };
}

function choiceOf(choice: Json | undefined, parallel: Json | undefined): Json | undefined {
  const name = chosenTool(choice);
  const chosen = typeof choice === "string" ? { type: ownValue(CHOICES, choice) ?? choice } : choice;
  const translated = name === undefined ? chosen : { type: "tool", name };
  if (parallel !== false || choice === "none") return translated;
  return { type: "auto", ...objectAt(translated), disable_parallel_tool_use: true };
}

function formatOf(format: ResponseFormat | undefined): Json | undefined {
  if (format?.type === "json_object") throw unsupported(SDK, ["response_format"], "JSON with no schema");
  if (format?.type !== "json_schema") return undefined;
  const { schema, description } = format.json_schema;
  return { type: "json_schema", schema: description ? { description, ...schema } : schema };
}
