import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, objectIn, ownValue, withoutAbsent } from "../../base/json.js";
import type { Message } from "../../core/prompt/types.js";
import { tokenLimitIn } from "../../core/provider/spellings.js";
import type { StandardTool } from "../../core/provider/tools.js";
import { isInstruction } from "../../core/template/compile.js";
import { lacking } from "./chat.js";
import { withoutAISDKFields } from "./fit/ai-sdk-fields.js";
import { fitClaude } from "./fit/claude.js";
import { claudeSchema } from "./fit/claude-schema.js";
import { base64In, needingTurn, partsOf, toolCallsOf } from "./fit/messages.js";
import { fitted, modelName, stopsOf, TITLES } from "./fit/parameters.js";
import { NO_ARGUMENTS, toolName, withoutIdleToolSettings } from "./fit/tools.js";
import type { Chat } from "./fit/types.js";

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

const BASE64 = /^[a-z\d+/]*={0,2}$/i;
const CHOICES: Record<string, string> = { required: "any" };

export function toAnthropic(given: Chat): AnthropicRequest {
  if (tokenLimitIn(given.parameters) === undefined)
    throw lacking("max_tokens", `${TITLES.anthropic} needs max_tokens, and the prompt sets none`);
  const chat = fitted(
    given,
    withoutAISDKFields,
    fitClaude,
    withoutIdleToolSettings,
    needingTurn(TITLES.anthropic),
  );
  return withoutAbsent({
    model: modelName(chat, ["anthropic"]),
    system: unlessEmpty(chat.messages.filter(isInstruction).flatMap(blocksOf)),
    messages: turnsOf(chat.messages.filter((message) => !isInstruction(message))),
    ...anthropicSettings(chat),
  }) as unknown as AnthropicRequest;
}

/** All of a request but its model and messages, for a chat that fits Claude. */
export function anthropicSettings(chat: Chat): JsonObject {
  const { max_tokens: _, max_completion_tokens: __, stop: ___, ...others } = chat.parameters;
  const { reasoning_effort: effort, user, tool_choice, parallel_tool_calls, ...rest } = others;
  return withoutAbsent({
    max_tokens: tokenLimitIn(chat.parameters),
    stop_sequences: stopsOf(chat),
    ...rest,
    tools: chat.tools?.map((tool) => toolOf(tool, chat)),
    tool_choice: choiceOf(tool_choice, parallel_tool_calls),
    metadata: user === undefined ? undefined : { user_id: user },
    output_config: unlessEmpty(
      withoutAbsent({ ...objectIn(rest.output_config), effort, format: formatOf(chat) }),
    ),
  });
}

function unlessEmpty(value: Json): Json | undefined {
  return isEmpty(value) ? undefined : value;
}

/** The results of calls that were made together must come in one turn, and before all else in it. */
function turnsOf(messages: Message[]): JsonObject[] {
  const turns: { role: string; content: JsonObject[] }[] = [];
  for (const message of messages) {
    const role = message.role === "tool" ? "user" : message.role;
    const [last, content] = [turns.at(-1), blocksOf(message)];
    if (last?.role === role) last.content.push(...content);
    else turns.push({ role, content });
  }
  const rank = ({ type }: JsonObject): number => Number(type !== "tool_result");
  for (const { content } of turns) content.sort((a, b) => rank(a) - rank(b));
  return turns;
}

function blocksOf(message: Message): JsonObject[] {
  const { role, tool_call_id = null, cache_control } = message;
  const content = partsOf(message).map(blockOf);
  const calls = toolCallsOf(message).map(({ id, name, input }) => ({ type: "tool_use", id, name, input }));
  const blocks: JsonObject[] =
    role === "tool" ? [{ type: "tool_result", tool_use_id: tool_call_id, content }] : [...content, ...calls];
  return cache_control ? blocks.with(-1, { ...blocks.at(-1), cache_control }) : blocks;
}

/** A part that is not of chat completions is taken to be Anthropic's own. */
export function blockOf(part: JsonObject): JsonObject {
  const { type, image_url, file, ...rest } = part;
  if (type === "image_url") return { type: "image", source: sourceOf(objectIn(image_url).url), ...rest };
  if (type !== "file" || file === undefined) return part;
  const { file_data, file_id } = objectIn(file);
  return { type: "document", source: file_id ? { type: "file", file_id } : sourceOf(file_data), ...rest };
}

function sourceOf(url: Json = null): JsonObject {
  const inline = base64In(url);
  if (!inline) return { type: "url", url };
  if (!inline.mediaType.startsWith("text/") || !BASE64.test(inline.data))
    return { type: "base64", media_type: inline.mediaType, data: inline.data };
  const bytes = Uint8Array.from(atob(inline.data), (character) => character.charCodeAt(0));
  return { type: "text", media_type: "text/plain", data: new TextDecoder().decode(bytes) };
}

function toolOf(tool: StandardTool, { warnings }: Chat): JsonObject {
  const { type: _, function: declared, ...rest } = tool;
  if (!declared) return asJson(tool);
  const { parameters = NO_ARGUMENTS, ...named } = declared;
  const schema = { type: "object", ...parameters };
  const input_schema = named.strict ? claudeSchema(schema, warnings, `the tool ${named.name}`) : schema;
  return { ...named, input_schema, ...rest };
}

function choiceOf(choice: Json | undefined, parallel: Json | undefined): Json | undefined {
  const name = toolName(choice);
  const chosen = typeof choice === "string" ? { type: ownValue(CHOICES, choice) ?? choice } : choice;
  const translated = name === undefined ? chosen : { type: "tool", name };
  if (parallel !== false || choice === "none") return translated;
  return { type: "auto", ...objectIn(translated), disable_parallel_tool_use: true };
}

function formatOf({ responseFormat, warnings }: Chat): Json | undefined {
  if (responseFormat?.type !== "json_schema") return undefined;
  const { schema, description } = responseFormat.json_schema;
  return {
    type: "json_schema",
    schema: claudeSchema(description ? { description, ...schema } : schema, warnings),
  };
}
