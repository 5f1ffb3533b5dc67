import { asJson, objectIn } from "../../../base/json.js";
import { count } from "../../../base/text.js";
import type { Fit } from "./types.js";

/** Keeps the first `most` of Anthropic's `cache_control` marks, in the order in which it reads a request. */
export function withMostCacheMarks(most: number, api: string): Fit {
  return (chat) => {
    let marks = chat.parameters.cache_control && most > 0 ? 1 : 0;
    const limited = <T extends object>(holder: T): T => {
      const { cache_control, ...rest } = objectIn(asJson(holder));
      return cache_control && ++marks > most ? (rest as T) : holder;
    };
    const tools = chat.tools?.map((tool) =>
      limited(tool.function ? { ...tool, function: limited(tool.function) } : tool),
    );
    const messages = chat.messages.map((message) =>
      limited(
        Array.isArray(message.content) ? { ...message, content: message.content.map(limited) } : message,
      ),
    );
    if (marks <= most) return chat;
    chat.warnings.push({
      field: "messages",
      message: `cache_control is left out in ${count(marks - most, "place")}, since ${api} takes ${most ? `${most} at most` : "none"}`,
      hint: "remove it from the prompt's file or the history",
    });
    return { ...chat, tools, messages };
  };
}
