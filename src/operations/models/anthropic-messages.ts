import Anthropic from "@anthropic-ai/sdk";
import { type Json, type JsonObject, objectIn, ownValue } from "../../base/json.js";
import type { Endpoint } from "./endpoints.js";
import { Fault, wordsIn } from "./faults.js";
import { type Client, countOr, isCount, type Reply, textOr } from "./reply.js";
import { sdkOptions } from "./sdk-options.js";
import { isStream, transport } from "./transport.js";

const ENDINGS: Record<string, Reply["ending"]> = {
  max_tokens: "truncated",
  model_context_window_exceeded: "truncated",
  pause_turn: "truncated",
  refusal: "refused",
};

export function connect(endpoint: Endpoint, silenceMs: number): Client {
  const client = new Anthropic({
    ...sdkOptions(endpoint),
    fetch: transport(silenceMs),
    streamIdleTimeout: null,
    openTelemetry: false,
  });

  return async ({ betas, ...request }, reply, signal) => {
    const stream = reply.onText !== undefined;
    const body = stream ? { ...request, stream } : request;
    const headers = betas ? { "anthropic-beta": String(betas) } : {};
    // `messages.create` sends the same, but for an old model it prints a warning with every call.
    const call = client.post<unknown>("/v1/messages", { body, stream, signal, headers });
    const { data, response } = await call.withResponse();
    if (!isStream(response))
      return readWhole((response.bodyUsed ? data : await response.json()) as Json, reply);
    if (!stream) throw new Fault({ kind: "unreadable", detail: "it is a stream, and none was asked for" });
    await readStream(data as AsyncIterable<Json>, reply);
  };
}

function readWhole(body: Json, reply: Reply): void {
  const message = objectIn(body);
  if (!Array.isArray(message.content)) throw new Fault({ kind: "unreadable", detail: wordsIn(body) });
  for (const [index, block] of message.content.map(objectIn).entries())
    readBlock(index, block, JSON.stringify(block.input ?? {}), reply);
  reply.model = textOr(message.model) || undefined;
  readEnd(message, objectIn(message.usage), reply);
}

async function readStream(events: AsyncIterable<Json>, reply: Reply): Promise<void> {
  let usage: JsonObject = {};
  for await (const each of events) {
    const event = objectIn(each);
    const [index, delta] = [countOr(event.index), objectIn(event.delta)];
    if (event.type === "message_start") {
      reply.model = textOr(objectIn(event.message).model) || undefined;
      usage = objectIn(objectIn(event.message).usage);
    } else if (event.type === "content_block_start")
      readBlock(index, objectIn(event.content_block), "", reply);
    else if (delta.type === "text_delta") reply.addText(textOr(delta.text));
    // The provider's own tools stream their input too, and are no call for the application to answer.
    else if (delta.type === "input_json_delta" && reply.toolCalls.has(index))
      reply.addToCall(index, { arguments: textOr(delta.partial_json) });
    else if (event.type === "message_delta") {
      const counts = Object.entries(objectIn(event.usage)).filter(([, value]) => value !== null);
      readEnd(delta, { ...usage, ...Object.fromEntries(counts) }, reply);
    }
  }
}

function readBlock(index: number, { type, text, id, name }: JsonObject, input: string, reply: Reply): void {
  if (type === "text") reply.addText(textOr(text));
  if (type === "tool_use") reply.addToCall(index, { id: textOr(id), name: textOr(name), arguments: input });
}

function readEnd({ stop_reason, stop_details }: JsonObject, usage: JsonObject, reply: Reply): void {
  reply.ending = ownValue(ENDINGS, textOr(stop_reason)) ?? "complete";
  if (reply.ending === "refused" && reply.text === "")
    reply.addText(textOr(objectIn(stop_details).explanation));
  if (!isCount(usage.input_tokens) || !isCount(usage.output_tokens)) return;
  const cacheRead = countOr(usage.cache_read_input_tokens);
  const cacheWrite = countOr(usage.cache_creation_input_tokens);
  reply.tokens = {
    inputTokens: usage.input_tokens + cacheRead + cacheWrite,
    outputTokens: usage.output_tokens,
    cacheRead,
    cacheWrite,
    cacheWriteHour: countOr(objectIn(usage.cache_creation).ephemeral_1h_input_tokens),
  };
}
