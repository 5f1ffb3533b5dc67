import type { Json, JsonObject } from "../../../base/json.js";
import { isObject, listIn, objectIn } from "../../../base/json.js";
import type { Message } from "../../../core/prompt/types.js";
import { isInstruction } from "../../../core/template/compile.js";
import type { Chat, Fit } from "./types.js";

/** Earlier turns come from a model's answers, whose content is null beside tool calls. */
export function partsOf({ content, refusal }: Message): JsonObject[] {
  if (Array.isArray(content)) return content.map(standardPart);
  const text = content || refusal;
  return text ? [{ type: "text", text }] : [];
}

function standardPart(part: Json): JsonObject {
  if (!isObject(part)) return { type: "text", text: String(part ?? "") };
  if (part.type === "refusal") return { type: "text", text: part.refusal ?? "" };
  if (part.type !== "image_url" || typeof part.image_url !== "string") return part;
  return { ...part, image_url: { url: part.image_url } };
}

export function textIn(message: Message): string {
  return partsOf(message)
    .map(({ text }) => text ?? "")
    .join("\n");
}

export function isMedia({ type }: JsonObject): boolean {
  return type === "image_url" || type === "file" || type === "input_audio";
}

export function base64In(url: Json | undefined): { mediaType: string; data: string } | undefined {
  if (typeof url !== "string") return undefined;
  const [head, type] = /^data:([^;,]+)[^,]*;base64,/i.exec(url) ?? [];
  if (!head || !type) return undefined;
  return { mediaType: type.toLowerCase().replace("image/jpg", "image/jpeg"), data: url.slice(head.length) };
}

export interface ToolCall {
  id: string;
  name: string;
  /** What the model wrote: JSON for a function, and any text for a custom tool. */
  text: string;
  /** For APIs whose tools take only objects. Text that is no JSON object stands under `input`. */
  input: JsonObject;
  isCustom: boolean;
  written: JsonObject;
}

export function toolCallsOf({ tool_calls }: Message): ToolCall[] {
  return listIn(tool_calls)
    .map(objectIn)
    .map((written) => {
      const isCustom = isObject(written.custom);
      const {
        name,
        input,
        args,
        arguments: given = input ?? args,
      } = objectIn(written.custom ?? written.function ?? written);
      const text = typeof given === "string" ? given : JSON.stringify(given ?? {});
      const parsed = isCustom ? undefined : objectFrom(text || "{}");
      return {
        id: String(written.id),
        name: String(name),
        text,
        input: parsed ?? { input: text },
        isCustom,
        written,
      };
    });
}

function objectFrom(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A function that names the tool whose result a message holds. Call it with each message in turn. */
export function toolNamer({ warnings }: Chat): (message: Message) => string {
  const names = new Map<Json | undefined, string>();
  return (message) => {
    for (const { id, name } of toolCallsOf(message)) names.set(id, name);
    const { tool_call_id: id, name } = message;
    const known = names.get(id) ?? name;
    if (typeof known === "string") return known;
    if (id !== undefined) {
      const hint = "keep the assistant's message with the call in the history";
      warnings.push({ field: "messages", message: `the result of ${id} has no call before it`, hint });
    }
    return "unknown";
  };
}

/** A blank part's cache mark moves to the part before it, where the cached text then ends. */
export const withoutBlanks: Fit = (chat) => {
  const messages: Message[] = [];
  for (const message of chat.messages) {
    const all = partsOf(message);
    const parts: JsonObject[] = [];
    const markEarlier = (cache_control: Json | undefined): void => {
      const [part, earlier] = [parts.at(-1), messages.at(-1)];
      if (cache_control && part) parts[parts.length - 1] = { ...part, cache_control };
      else if (cache_control && earlier) messages[messages.length - 1] = { ...earlier, cache_control };
    };
    for (const part of all) {
      if (part.type !== "text" || /\S/.test(String(part.text ?? ""))) parts.push(part);
      else markEarlier(part.cache_control);
    }
    if (parts.length === 0 && message.role !== "tool" && toolCallsOf(message).length === 0)
      markEarlier(message.cache_control);
    else if (parts.length === all.length) messages.push(message);
    else messages.push({ ...message, content: parts.length > 0 ? parts : "" });
  }
  return { ...chat, messages };
};

/** Moves images and files out of messages that may hold only text, into a user's message after them. */
export function withMediaAsUser(holdsOnlyText: (message: Message) => boolean): Fit {
  return (chat) => {
    const messages: Message[] = [];
    const media: JsonObject[] = [];
    const addMedia = () => media.length > 0 && messages.push({ role: "user", content: media.splice(0) });
    for (const message of chat.messages) {
      // Nothing may come between the results of calls that were made together.
      if (message.role !== "tool" && !isInstruction(message)) addMedia();
      const parts = holdsOnlyText(message) ? partsOf(message) : [];
      const text = parts.filter((part) => !isMedia(part));
      media.push(...parts.filter(isMedia));
      messages.push(
        text.length === parts.length ? message : { ...message, content: text.length > 0 ? text : "" },
      );
    }
    addMedia();
    return { ...chat, messages };
  };
}

export function isInstructionOrResult(message: Message): boolean {
  return isInstruction(message) || message.role === "tool";
}

/** A caller may add turns to the request afterwards, so none is made up. */
export function needingTurn(api: string): Fit {
  return (chat) => {
    if (chat.messages.every(isInstruction) && !chat.parameters.messages) {
      chat.warnings.push({
        field: "messages",
        message: `the request has no user's message, which ${api} needs`,
        hint: "add one to the prompt's file, or in code pass { append: [message] } after the overrides",
      });
    }
    return chat;
  };
}

export function withoutSpeakers(api: string): Fit {
  return (chat) => {
    const isNamed = ({ role, name }: Message): boolean => name !== undefined && role !== "tool";
    if (!chat.messages.some(isNamed)) return chat;
    const message = `a message's name is left out, since ${api} has no place for it`;
    chat.warnings.push({ field: "messages", message, hint: "name the speaker in the message's text" });
    const unnamed = ({ name: _, ...rest }: Message): Message => rest as Message;
    return { ...chat, messages: chat.messages.map((each) => (isNamed(each) ? unnamed(each) : each)) };
  };
}

export function warnOfPrefill({ model, warnings }: Chat): void {
  const message = `the last message is the assistant's, which ${model} refuses`;
  warnings.push({ field: "messages", message, hint: "end with a user's message" });
}
