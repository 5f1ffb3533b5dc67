import type { JsonObject } from "../../base/json.js";
import { type Path, pathText } from "../../base/json.js";
import { itemsOf } from "./lists.js";
import type { Report } from "./report.js";

export interface ReadMessage {
  message: JsonObject;
  /** Where the file has its content, or its placeholder's name. */
  path: Path;
}

export function readMessages(file: JsonObject, report: Report): ReadMessage[] {
  const messages = itemsOf(file.messages, ["messages"]).map(({ item, path }) =>
    readMessage(item, path, report),
  );
  if (file.prompt !== undefined) {
    const system = messages.find(({ message }) => message.role === "system");
    if (system === undefined) {
      messages.unshift({ message: { role: "system", content: file.prompt }, path: ["prompt"] });
    } else if (system.message.content !== file.prompt) {
      const message = "prompt is short for the system message, but messages has a different one";
      report.error(["prompt"], message, "keep one of the two");
    }
  }
  if (file.kind === "text" && (messages.length > 1 || typeof messages[0]?.message.content !== "string")) {
    report.error(["kind"], "a text prompt has exactly one message, of plain text", "remove `kind: text`");
  }
  return messages;
}

function readMessage(item: JsonObject, path: Path, report: Report): ReadMessage {
  const { type, ...message } = item;
  const field = pathText(path);
  if (type === "placeholder" && message.name !== undefined) {
    return { message: { placeholder: message.name }, path: [...path, "name"] };
  }
  if (message.placeholder !== undefined) {
    if ("role" in message || "content" in message) {
      report.error(path, `${field} is both a placeholder and a message`, "make them two items of the list");
    }
    return { message, path: [...path, "placeholder"] };
  }
  if (message.role === undefined) {
    report.error(path, `${field} has no role`, "add `role: system`, `role: user` or `role: assistant`");
  }
  if (message.content === undefined && !message.tool_calls && !message.function_call) {
    report.error(path, `${field} has no content`, "add `content:`, in line with `role:`");
  }
  return { message: { content: "", ...message }, path: [...path, "content"] };
}
