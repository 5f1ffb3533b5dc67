import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isEmpty, isObject, listIn, objectIn, withoutAbsent } from "../../base/json.js";
import { standardParameters } from "../../core/provider/spellings.js";

export function isAnthropicRequest(body: JsonObject): boolean {
  const blocks = listIn(body.messages).flatMap((message) => listIn(childOf(message, "content")));
  return (
    ["system", "anthropic_version", "stop_sequences"].some((key) => key in body) ||
    blocks.some((block) => /^(?:tool_use|tool_result)$/.test(typeOf(block)) || childOf(block, "source"))
  );
}

/** A request to Anthropic's Messages API as one of chat completions. A block with no equal there stays as it is. */
export function fromAnthropicRequest(body: JsonObject): JsonObject {
  const { model, system = null, messages, tools, anthropic_version: _, ...parameters } = body;
  const opening = isEmpty(system) ? [] : [{ role: "system", content: system }];
  return withoutAbsent({
    model,
    ...standardParameters(parameters),
    messages: Array.isArray(messages) ? [...opening, ...messages.flatMap(turnsOf)] : (messages ?? opening),
    tools,
  });
}

function typeOf(block: Json): string {
  return String(childOf(block, "type"));
}

/** Each result of a tool is a message of its own there, and comes before what the user adds. */
function turnsOf(message: Json): Json[] {
  if (!isObject(message) || !Array.isArray(message.content)) return [message];
  const { content } = message;
  // Chat completions cannot say that a tool failed.
  const ofType = (type: string): JsonObject[] =>
    content.filter(isObject).filter((block) => typeOf(block) === type && !block.is_error);
  const results = ofType("tool_result").map(({ tool_use_id, content = "", cache_control }) =>
    withoutAbsent({
      role: "tool",
      tool_call_id: tool_use_id,
      content: Array.isArray(content) ? content.map(partOf) : content,
      cache_control,
    }),
  );
  const calls = ofType("tool_use").map(({ id = null, name = null, input = {} }) => ({
    id,
    type: "function",
    function: { name, arguments: JSON.stringify(input) },
  }));
  const parts = content
    .filter((block) => !/^tool_(?:use|result)$/.test(typeOf(block)) || childOf(block, "is_error"))
    .map(partOf);
  if (calls.length > 0)
    return [...results, { ...message, content: parts.length > 0 ? parts : "", tool_calls: calls }];
  return results.length > 0 && parts.length === 0 ? results : [...results, { ...message, content: parts }];
}

function partOf(block: Json): Json {
  const { type, source, ...rest } = objectIn(block);
  const { url, media_type, data, type: kind } = objectIn(source);
  const address = kind === "base64" ? `data:${media_type};base64,${data}` : url;
  if (type === "image" && address) return { type: "image_url", image_url: { url: address }, ...rest };
  return block;
}
