import { snakeCase } from "../../../core/provider/spellings.js";
import { without } from "./parameters.js";
import type { Fit } from "./types.js";

const SETTINGS = ["provider_options", "max_retries", "active_tools", "experimental_telemetry"];
const REASON = "only the AI SDK takes that";

/** A provider's own API refuses these. A gateway may read them. */
export const withoutAISDKFields: Fit = (given) => {
  if (given.keepPrefix) return given;
  const names = Object.keys(given.parameters).filter((name) => SETTINGS.includes(snakeCase(name)));
  const chat = without(given, names, REASON);
  let isFound = false;
  const bare = <T>(holder: T): T => {
    if (!Object.hasOwn(Object(holder), "providerOptions")) return holder;
    isFound = true;
    const { providerOptions: _, ...rest } = Object(holder);
    return rest;
  };
  const tools = chat.tools?.map((tool) =>
    bare(tool.function ? { ...tool, function: bare(tool.function) } : tool),
  );
  const messages = chat.messages.map((message) =>
    bare(Array.isArray(message.content) ? { ...message, content: message.content.map(bare) } : message),
  );
  if (!isFound) return chat;
  chat.warnings.push({
    field: "messages",
    message: `providerOptions is left out of the messages and tools, since ${REASON}`,
    hint: "write the provider's own field, such as cache_control",
  });
  return { ...chat, tools, messages };
};
