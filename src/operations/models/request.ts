import { InvalidError, type Problem } from "../../base/errors.js";
import { asJson, type JsonObject, listIn, objectIn } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import type { Message, Prompt } from "../../core/prompt/types.js";
import { providerOf } from "../../core/provider/models.js";
import { tokenLimitIn } from "../../core/provider/spellings.js";
import { hostOf, standardTools, toolLabel } from "../../core/provider/tools.js";
import { type Compiled, isInstruction } from "../../core/template/compile.js";
import { toAnthropic } from "../../formats/providers/anthropic.js";
import { chatOf, type RequestOptions } from "../../formats/providers/chat.js";
import type { Chat } from "../../formats/providers/fit/types.js";
import { toOpenAI } from "../../formats/providers/openai.js";
import type { Endpoint } from "./endpoints.js";

export type Turns = NonNullable<RequestOptions["append"]>;

/** For Anthropic's API, which has no default. Every model of theirs can give this many. */
const DEFAULT_TOKEN_LIMIT = 4096;

/** What the adapter gives an application, less `stream`, which is the caller's choice. */
export function requestFor(
  prompt: Prompt,
  compiled: Compiled,
  { model, append = [] }: { model: string; append?: Turns },
  { provider }: Endpoint,
): { request: JsonObject; warnings: Problem[] } {
  const messages = withUserTurn(compiled.messages, append);
  const chat = chatOf(prompt, { ...compiled, messages }, { model }, { append });
  const adapted = provider === "anthropic" ? toAnthropic(withTokenLimit(chat)) : toOpenAI(chat);
  const { stream: _, stream_options: __, ...request } = asJson(adapted);
  requireTools(chat, request);
  const name = provider === undefined ? model : withoutProvider(model);
  return { request: { ...request, model: name }, warnings: chat.warnings };
}

export function withoutProvider(model: string): string {
  return providerOf(model) === undefined ? model : model.slice(model.indexOf("/") + 1);
}

/** A model answers a user. Where nobody speaks as one, the last of the opening instructions does. */
function withUserTurn(messages: Message[], append: Turns): Message[] {
  if (messages.some(({ role }) => role === "user") || append[0]?.role === "user") return messages;
  const opening = messages.findIndex((message) => !isInstruction(message));
  const last = (opening < 0 ? messages.length : opening) - 1;
  return messages.map((message, index) => (index === last ? { ...message, role: "user" } : message));
}

function withTokenLimit(chat: Chat): Chat {
  if (tokenLimitIn(chat.parameters) !== undefined) return chat;
  chat.warnings.push({
    field: "max_tokens",
    message: `max_tokens is sent as ${DEFAULT_TOKEN_LIMIT}, since ${chat.model} needs one and the prompt sets none`,
    hint: "set max_tokens in the prompt's file",
  });
  return { ...chat, parameters: { ...chat.parameters, max_tokens: DEFAULT_TOKEN_LIMIT } };
}

/** An adapter leaves out a tool that its API cannot run. An answer without it would say nothing of the prompt. */
function requireTools({ tools = [], model }: Chat, request: JsonObject): void {
  const sent = standardTools(listIn(request.tools).map(objectIn)).map(toolLabel);
  const lost = tools.filter((tool) => hostOf(tool) !== undefined && !sent.includes(toolLabel(tool)));
  if (lost.length === 0) return;
  throw new InvalidError([
    {
      field: "tools",
      message: `${model} cannot be called with ${listOf(lost.map(toolLabel))}, which its chat API does not have`,
      hint: "choose a model whose API has the tool, or set PROMPTS_MODEL_URL to a gateway and name a model of its own",
    },
  ]);
}
