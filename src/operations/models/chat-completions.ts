import OpenAI from "openai";
import { isObject, type Json, type JsonObject, listIn, objectIn, ownValue } from "../../base/json.js";
import type { Endpoint } from "./endpoints.js";
import { Fault, wordsIn } from "./faults.js";
import { type Client, countOr, isCount, type Reply, textOr } from "./reply.js";
import { sdkOptions } from "./sdk-options.js";
import { isStream, transport } from "./transport.js";

const ENDINGS: Record<string, Reply["ending"]> = {
  length: "truncated",
  model_length: "truncated",
  content_filter: "refused",
};

export function connect(endpoint: Endpoint, silenceMs: number): Client {
  const fetch = transport(silenceMs, endpoint.provider === "openai" ? undefined : plainHeaders(endpoint));
  const { completions } = new OpenAI({ ...sdkOptions(endpoint), fetch }).chat;
  // Mistral refuses the option, and tells the usage unasked.
  const usage = endpoint.provider === "mistral" ? {} : { stream_options: { include_usage: true } };

  return async (request, reply, signal) => {
    const body = reply.onText ? { ...request, stream: true, ...usage } : request;
    const call = completions.create(body as unknown as OpenAI.ChatCompletionCreateParams, { signal });
    const { data, response } = await call.withResponse();
    if (!isStream(response))
      return readWhole((response.bodyUsed ? data : await response.json()) as Json, reply);
    if (!reply.onText)
      throw new Fault({ kind: "unreadable", detail: "it is a stream, and none was asked for" });

    let isRefusal = false;
    for await (const chunk of data as AsyncIterable<unknown>)
      isRefusal = read(chunk as Json, reply) || isRefusal;
    if (isRefusal && reply.ending) reply.ending = "refused";
  };
}

/** The SDK adds what `OPENAI_ORG_ID`, `OPENAI_CUSTOM_HEADERS` and their like hold. No other provider may see that. */
function plainHeaders({ key }: Endpoint): () => Record<string, string> {
  return () => ({
    accept: "application/json",
    "content-type": "application/json",
    "user-agent": "git-prompts",
    ...(key !== undefined && { authorization: `Bearer ${key}` }),
  });
}

function readWhole(body: Json, reply: Reply): void {
  const isRefusal = read(body, reply);
  const [choice] = listIn(objectIn(body).choices);
  if (!isObject(objectIn(choice).message) && reply.ending !== "refused")
    throw new Fault({ kind: "unreadable", detail: wordsIn(body) });
  reply.ending = isRefusal ? "refused" : (reply.ending ?? "complete");
}

/** Reads a completion, or a chunk of one, and tells whether it holds a refusal. Only the first choice counts. */
function read(body: Json, reply: Reply): boolean {
  const { model, usage, choices, error } = objectIn(body);
  const choice = objectIn(listIn(choices).find((each) => !objectIn(each).index));
  const reason = textOr(choice.finish_reason);
  // A gateway has sent its 200 by the time that the provider behind it fails.
  if (error || choice.error || reason === "error")
    throw new Fault({ kind: "broken", detail: wordsIn(error ?? choice.error ?? "the provider failed") });

  const { content, refusal, tool_calls, function_call } = objectIn(choice.delta ?? choice.message);
  reply.addText(textIn(content) + textOr(refusal));
  for (const call of listIn(tool_calls)) readCall(objectIn(call), choice.delta === undefined, reply);
  if (function_call) readCall({ index: 0, function: function_call }, false, reply);
  if (reason) reply.ending = ownValue(ENDINGS, reason) ?? "complete";
  reply.model = textOr(model) || reply.model;
  readUsage(objectIn(usage), reply);
  return textOr(refusal) !== "";
}

/** Some reasoning models give a list of parts, with their thoughts among them. */
function textIn(content: Json | undefined): string {
  if (!Array.isArray(content)) return textOr(content);
  return content.map((part) => (objectIn(part).type === "text" ? textOr(objectIn(part).text) : "")).join("");
}

function readCall(call: JsonObject, isWhole: boolean, reply: Reply): void {
  const { name, input, arguments: given = input } = objectIn(call.function ?? call.custom);
  // Google's stream gives each call whole, and no index.
  const index =
    !isWhole && isCount(call.index) ? call.index : reply.toolCalls.size - Number(!isWhole && !name);
  const text = isObject(given) ? JSON.stringify(given) : textOr(given);
  reply.addToCall(index, { id: textOr(call.id), name: textOr(name), arguments: text });
}

function readUsage(usage: JsonObject, reply: Reply): void {
  const { prompt_tokens, completion_tokens, total_tokens, prompt_tokens_details } = usage;
  if (!isCount(prompt_tokens) || !isCount(completion_tokens)) return;
  const { cached_tokens, cache_write_tokens } = objectIn(prompt_tokens_details);
  reply.tokens = {
    inputTokens: prompt_tokens,
    // Some providers count a model's thoughts in the total alone, and bill them as output.
    outputTokens: Math.max(completion_tokens, countOr(total_tokens) - prompt_tokens),
    cacheRead: countOr(cached_tokens),
    cacheWrite: countOr(cache_write_tokens),
    cacheWriteHour: 0,
  };
}
