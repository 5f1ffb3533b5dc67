import { type Json, type JsonObject, objectIn } from "../../src/base/json.js";

/** What a scripted model says, whatever the protocol. */
export interface Answer {
  text?: string;
  /** The pieces in which it is streamed. By default they are its words. */
  pieces?: string[];
  toolCalls?: { name: string; arguments: Json }[];
  ending?: "truncated" | "refused";
  /** By default 10 in and 5 out. With null the server does not tell. */
  usage?: { inputTokens: number; outputTokens: number } | null;
  /** The name that it answers by. */
  model?: string;
}

/** An answer as one body, and as the events of a stream. */
interface Wire {
  whole: object;
  start: string[];
  end: string[];
  error: string;
}

const USAGE = { inputTokens: 10, outputTokens: 5 };

function piecesOf({ text = "", pieces }: Answer) {
  return pieces ?? text.split(/(?<= )/).filter(Boolean);
}

function halves(value: Json) {
  const text = JSON.stringify(value);
  return [text.slice(0, text.length >> 1), text.slice(text.length >> 1)];
}

export function chatWire(answer: Answer, request: JsonObject): Wire {
  const { model, ending, toolCalls = [], usage: tokens = USAGE } = answer;
  const field = ending === "refused" ? "refusal" : "content";
  const finish_reason = ending === "truncated" ? "length" : toolCalls.length > 0 ? "tool_calls" : "stop";
  const usage = tokens && { prompt_tokens: tokens.inputTokens, completion_tokens: tokens.outputTokens };
  const callOf = (index: number, name: string, text: string) => ({
    id: `call_${index}`,
    type: "function",
    function: { name, arguments: text },
  });
  const calls = toolCalls.map((call, index) => callOf(index, call.name, JSON.stringify(call.arguments)));
  const text = piecesOf(answer).join("");
  const message = {
    role: "assistant",
    content: null,
    [field]: text === "" && calls.length > 0 ? null : text,
    ...(calls.length > 0 && { tool_calls: calls }),
  };

  const event = (data: object) =>
    `data: ${JSON.stringify({ object: "chat.completion.chunk", model, ...data })}\n\n`;
  const delta = (delta: object, finish_reason: string | null = null) =>
    event({ choices: [{ index: 0, delta, finish_reason }] });
  return {
    whole: { object: "chat.completion", model, choices: [{ index: 0, message, finish_reason }], usage },
    start: [
      delta({ role: "assistant", content: "" }),
      ...piecesOf(answer).map((piece) => delta({ [field]: piece })),
      ...toolCalls.flatMap((call, index) => [
        delta({ tool_calls: [{ index, ...callOf(index, call.name, "") }] }),
        ...halves(call.arguments).map((half) =>
          delta({ tool_calls: [{ index, function: { arguments: half } }] }),
        ),
      ]),
    ],
    end: [
      delta({}, finish_reason),
      ...(objectIn(request.stream_options).include_usage ? [event({ choices: [], usage })] : []),
      "data: [DONE]\n\n",
    ],
    error: `data: ${JSON.stringify({ error: { message: "Overloaded" } })}\n\n`,
  };
}

export function anthropicWire(answer: Answer): Wire {
  const { model, ending, toolCalls = [], usage: tokens = USAGE } = answer;
  const plain = toolCalls.length > 0 ? "tool_use" : "end_turn";
  const stop_reason = ending ? { truncated: "max_tokens", refused: "refusal" }[ending] : plain;
  const usage = tokens && { input_tokens: tokens.inputTokens, output_tokens: tokens.outputTokens };
  const message = { id: "msg_0", type: "message", role: "assistant", model };
  const calls = toolCalls.map(({ name, arguments: input }, index) => ({
    type: "tool_use",
    id: `call_${index}`,
    name,
    input,
  }));

  const event = (type: string, data: object = {}) =>
    `event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
  const block = (index: number, content_block: object, deltas: object[]) => [
    event("content_block_start", { index, content_block }),
    ...deltas.map((delta) => event("content_block_delta", { index, delta })),
    event("content_block_stop", { index }),
  ];
  const texts = piecesOf(answer).map((text) => ({ type: "text_delta", text }));
  const inputs = (input: Json) =>
    halves(input).map((partial_json) => ({ type: "input_json_delta", partial_json }));
  return {
    whole: {
      ...message,
      content: [{ type: "text", text: piecesOf(answer).join("") }, ...calls],
      stop_reason,
      usage,
    },
    start: [
      event("message_start", {
        message: { ...message, content: [], usage: usage && { ...usage, output_tokens: 1 } },
      }),
      ...block(0, { type: "text", text: "" }, texts),
      ...calls.flatMap((call, index) => block(index + 1, { ...call, input: {} }, inputs(call.input))),
    ],
    end: [
      event("message_delta", {
        delta: { stop_reason },
        usage: usage && { input_tokens: null, output_tokens: usage.output_tokens },
      }),
      event("message_stop"),
    ],
    error: event("error", { error: { type: "overloaded_error", message: "Overloaded" } }),
  };
}
