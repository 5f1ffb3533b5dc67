import type {
  CompleteResult,
  ContentBlock,
  GetPromptResult,
  ListPromptsResult,
  PromptArgument,
  PromptMessage,
} from "@modelcontextprotocol/server";
import { asPromptsError, UsageError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { childOf, ownValue } from "../base/json.js";
import type { Input, Message } from "../core/prompt/types.js";
import { compile } from "../core/template/compile.js";
import { textOf } from "../core/template/output.js";
import { TYPE_RULES, valueFromText } from "../core/template/values.js";
import { LATEST } from "../core/version/reference.js";
import { localPrompt } from "../operations/read/lookup.js";
import { lookUp, promptOf, select } from "../operations/read/resolve.js";
import type { Store } from "../store/store.js";
import { cursorAfter, nameIn } from "./cursor.js";

const PAGE_SIZE = 500;
/** The protocol's limit. */
const MOST_COMPLETIONS = 100;

export async function listPrompts(store: Store, cursor?: string): Promise<ListPromptsResult> {
  const after = cursor ? nameIn(cursor) : "";
  const rest = (await store.ledger.names()).filter((name) => name > after);
  const page = rest.slice(0, PAGE_SIZE);
  const prompts: ListPromptsResult["prompts"] = [];
  for (const name of page) {
    try {
      const record = await store.ledger.record(name);
      if (!record || record.gone) continue;
      const latest = await select(localPrompt(store, record), LATEST);
      const { name: title, description, inputs } = await promptOf(latest);
      prompts.push({ name, title, description, arguments: inputs.map(argumentFor) });
    } catch (error) {
      store.repo.warn(asPromptsError(error).message);
    }
  }
  return { prompts, nextCursor: rest.length > page.length ? cursorAfter(page.at(-1) ?? "") : undefined };
}

export async function getPrompt(
  store: Store,
  reference: string,
  texts: Record<string, string> = {},
): Promise<GetPromptResult> {
  const prompt = await promptOf(await lookUp(store, reference));
  const values = Object.entries(texts).flatMap(([name, text]) => {
    const input = prompt.inputs.find(({ identifier }) => identifier === name.normalize());
    // Hosts send a field that was left blank as empty text.
    return text === "" && input?.optional ? [] : [[name, valueFromText(input, text)]];
  });
  const { messages, warnings } = compile(prompt, Object.fromEntries(values));
  for (const { message, hint } of warnings) store.repo.warn(message, hint);
  return { description: prompt.description, messages: messages.flatMap(messagesFor) };
}

/** The values that the prompt itself knows for an input: its default, those of a bool, and its demonstrations'. */
export async function completeArgument(
  store: Store,
  reference: string,
  { name, value: typed }: { name: string; value: string },
): Promise<CompleteResult> {
  const { inputs, demonstrations } = await promptOf(await lookUp(store, reference));
  const input = inputs.find(({ identifier }) => identifier === name.normalize());
  if (!input)
    throw new UsageError(`${reference} has no input ${name}`, { hint: "prompts/list gives its arguments" });
  const known = [
    input.default,
    ...(input.type === "bool" ? [true, false] : []),
    ...(demonstrations?.rows ?? []).map((row) => ownValue(row, input.identifier)),
  ];
  const values = [...new Set(known.map(textOf))].filter(
    (text) => text !== "" && text.toLowerCase().startsWith(typed.toLowerCase()),
  );
  const { length: total } = values;
  return {
    completion: { values: values.slice(0, MOST_COMPLETIONS), total, hasMore: total > MOST_COMPLETIONS },
  };
}

function argumentFor({ identifier, type, optional, description, default: fallback }: Input): PromptArgument {
  const isJson = type === "dict" || type === "chat_messages" || type.startsWith("list");
  const notes = [
    description,
    type !== "str" && `${TYPE_RULES[type].wanted}${isJson ? ", as JSON" : ""}`,
    fallback !== undefined && `${JSON.stringify(fallback)} by default`,
  ];
  return {
    name: identifier,
    description: notes.filter(Boolean).join("; ") || undefined,
    required: !optional,
  };
}

/** An MCP message is the user's or the assistant's, and holds one block. */
function messagesFor({ role, content, tool_calls }: Message): PromptMessage[] {
  const parts = Array.isArray(content) ? content : content ? [{ type: "text", text: content }] : [];
  return [...parts, ...(tool_calls ? [{ tool_calls }] : [])].map((part) => ({
    role: role === "assistant" ? "assistant" : "user",
    content: blockFor(part),
  }));
}

function blockFor(part: JsonObject): ContentBlock {
  if (typeof part.text === "string") return { type: "text", text: part.text };
  const url = childOf(part.image_url, "url") ?? part.image_url;
  if (typeof url !== "string") return { type: "text", text: JSON.stringify(part) };
  const [header, mimeType] = /^data:([^;,]+)[^,]*;base64,/i.exec(url) ?? [];
  // The protocol's images are bytes. One on the web is linked, as this server downloads nothing.
  if (!header || !mimeType) return { type: "resource_link", name: "image", uri: url };
  return { type: "image", mimeType, data: url.slice(header.length) };
}
