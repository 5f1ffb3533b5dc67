import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, objectIn, withoutAbsent } from "../../base/json.js";
import type { Message } from "../../core/prompt/types.js";
import { isInstruction } from "../../core/template/compile.js";
import type { Provider } from "./ai-sdk-providers.js";
import { base64In, isMedia, partsOf, textIn, toolCallsOf, toolNamer } from "./fit/messages.js";
import type { Chat } from "./fit/types.js";

export function messagesOf(chat: Chat, provider: Provider): JsonObject[] {
  const nameOf = toolNamer(chat);
  const contentOf = (message: Message): Json => {
    const toolName = nameOf(message);
    const { role, tool_call_id: toolCallId = null } = message;
    if (role === "tool" && !isNative(message))
      return [{ type: "tool-result", toolCallId, toolName, output: resultOf(message) }];
    const calls = toolCallsOf(message).map(({ id, name, input, text, isCustom }) => ({
      type: "tool-call",
      toolCallId: id,
      toolName: name,
      input: isCustom && provider.host === "openai" ? text : input,
    }));
    return [...partsOf(message).map((part) => partOf(part, provider)), ...calls];
  };
  return chat.messages.flatMap(splitAtCacheMarks).map((message) => ({
    role: isInstruction(message) ? "system" : message.role,
    content: isInstruction(message) ? textIn(message) : contentOf(message),
    ...(message.providerOptions && { providerOptions: message.providerOptions }),
    ...cachingOf(takesMarkOnParts(message) ? message : { ...partsOf(message).at(-1), ...message }, provider),
  }));
}

export function cachingOf(
  { cache_control }: JsonObject,
  { keys }: Provider,
): { providerOptions?: JsonObject } {
  if (!cache_control) return {};
  if (!keys.includes("bedrock")) return { providerOptions: { anthropic: { cacheControl: cache_control } } };
  return {
    providerOptions: {
      bedrock: { cachePoint: withoutAbsent({ type: "default", ttl: objectIn(cache_control).ttl }) },
    },
  };
}

function takesMarkOnParts(message: Message): boolean {
  return !isInstruction(message) && message.role !== "tool";
}

/** The SDK's system messages are plain text, so each cached part has to end a message. */
function splitAtCacheMarks(message: Message): Message[] {
  if (!isInstruction(message) || !Array.isArray(message.content)) return [message];
  const pieces: Message[] = [];
  let content: JsonObject[] = [];
  for (const part of message.content) {
    if (content.at(-1)?.cache_control) {
      pieces.push({ role: message.role, content });
      content = [];
    }
    content.push(part);
  }
  return [...pieces, { ...message, content }];
}

/** A history may hold the SDK's own messages, as `response.messages` gives them. */
function isNative(message: Message): boolean {
  return message.tool_call_id === undefined && Array.isArray(message.content);
}

function resultOf(message: Message): JsonObject {
  const parts = partsOf(message);
  if (!parts.some(isMedia)) return { type: "text", value: textIn(message) };
  const value = parts.map((part): JsonObject => {
    if (!isMedia(part)) return { type: "text", text: part.text ?? "" };
    const kind = part.type === "image_url" ? "image" : "file";
    const url = urlOf(part);
    const inline = base64In(url);
    return inline ? { type: `${kind}-data`, ...inline } : { type: `${kind}-url`, url: url ?? null };
  });
  return { type: "content", value };
}

function urlOf({ image_url, file, input_audio }: JsonObject): Json | undefined {
  const { format, data } = objectIn(input_audio);
  return input_audio
    ? `data:audio/${format};base64,${data}`
    : (objectIn(image_url).url ?? objectIn(file).file_data);
}

function partOf(part: JsonObject, provider: Provider): JsonObject {
  const { cache_control: _, ...rest } = part;
  const caching = cachingOf(part, provider);
  const url = urlOf(part);
  if (part.type === "image_url") {
    const { detail } = objectIn(part.image_url);
    const providerOptions = {
      ...(detail && { openai: { imageDetail: detail } }),
      ...caching.providerOptions,
    };
    return { type: "image", image: url ?? null, ...(!isEmpty(providerOptions) && { providerOptions }) };
  }
  const { filename, file_id } = objectIn(part.file);
  const data = url ?? file_id;
  if (data === undefined) return { ...rest, ...caching };
  const mediaType = base64In(data)?.mediaType ?? "application/pdf";
  return { ...withoutAbsent({ type: "file", data, mediaType, filename }), ...caching };
}
