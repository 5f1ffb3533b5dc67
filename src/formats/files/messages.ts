import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, listIn, objectIn, ownValue, withoutAbsent } from "../../base/json.js";

const ROLES: Record<string, string> = { human: "user", ai: "assistant", model: "assistant" };
const TYPES = /^(?:system|human|ai|user|assistant|tool)$/;

/** LangChain's `human` and `ai`, and Gemini's `model`, as chat completions names them. */
export function standardRole(role: string): string {
  return ownValue(ROLES, role.trim().toLowerCase()) ?? role;
}

/** A message as chat completions, LangChain or Gemini writes it, or as a pair of role and text. */
export function isMessage(item: Json): boolean {
  if (Array.isArray(item)) return item.length === 2 && typeof item[0] === "string";
  if (!isObject(item) || "prompt" in item) return false;
  return (
    "role" in item || "placeholder" in item || item.type === "placeholder" || TYPES.test(String(item.type))
  );
}

/** What is malformed passes, for the schema to report. */
export function standardMessage(item: Json): Json {
  if (!isMessage(item)) return item;
  if (Array.isArray(item)) {
    const [role = null, content = null] = item;
    if (role === "placeholder") return { placeholder: String(content).replace(/^\{+\s*|\s*\}+$/g, "") };
    return standardMessage({ role, content });
  }
  const message = objectIn(item);
  if (message.role === undefined && TYPES.test(String(message.type))) {
    const { content, name, tool_call_id } = { ...message, ...objectIn(message.data) };
    return standardMessage(
      withoutAbsent({ role: message.type, content, name: name ?? undefined, tool_call_id }),
    );
  }
  const { parts, ...rest } = message;
  const texts = listIn(parts).map((part) => childOf(part, "text") ?? part);
  const isText =
    rest.content === undefined && texts.length > 0 && texts.every((one) => typeof one === "string");
  const standard: JsonObject = isText ? { ...rest, content: texts.join("") } : message;
  return typeof standard.role === "string" ? { ...standard, role: standardRole(standard.role) } : standard;
}

/** The messages with each of their texts changed. */
export function withTexts(messages: readonly Json[], change: (text: string) => string): Json[] {
  return messages.map((message) => {
    if (!isObject(message)) return message;
    const { content } = message;
    if (typeof content === "string") return { ...message, content: change(content) };
    if (!Array.isArray(content)) return message;
    const changed = (part: Json): Json =>
      isObject(part) && typeof part.text === "string" ? { ...part, text: change(part.text) } : part;
    return { ...message, content: content.map(changed) };
  });
}
