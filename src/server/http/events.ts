import type { Live } from "./backend.js";
import { failureOf } from "./refusal.js";
import type { Reply } from "./replies.js";

export const EVENT_STREAM = "text/event-stream";

/** `x-accel-buffering` keeps nginx from holding the events back. */
const HEADERS = {
  "content-type": `${EVENT_STREAM}; charset=utf-8`,
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
  "x-accel-buffering": "no",
};

/** Proxies close a connection that is silent for a minute, and a model may think for longer. */
const HEARTBEAT_MS = 15_000;

/**
 * Answers with server-sent events, the last of which is `result` or `error`. The answer begins with the first
 * event, so that a request which is refused before then still gets its own status.
 */
export function streamed(work: (emit: Live["emit"]) => Promise<Reply>): Promise<Response> {
  return new Promise((begin, refuse) => {
    let sink: ReadableStreamDefaultController<Uint8Array> | undefined;
    let heartbeat: NodeJS.Timeout | undefined;
    const body = new ReadableStream<Uint8Array>({
      start: (controller) => {
        sink = controller;
      },
      cancel: () => {
        sink = undefined;
      },
    });
    const send = (text: string): void => {
      if (!heartbeat) begin(new Response(body, { headers: HEADERS }));
      heartbeat ??= setInterval(() => send(":\n\n"), HEARTBEAT_MS);
      sink?.enqueue(Buffer.from(text));
    };
    const sendEvent = (name: string, json: string): void => send(`event: ${name}\ndata: ${json}\n\n`);

    void work((name, data) => sendEvent(name, JSON.stringify(data)))
      .then(
        (reply) => sendEvent("result", reply.body.toString()),
        (thrown) => {
          if (!heartbeat) return refuse(thrown);
          const { status: _, ...error } = failureOf(thrown);
          sendEvent("error", JSON.stringify({ error }));
        },
      )
      .finally(() => {
        clearInterval(heartbeat);
        sink?.close();
      });
  });
}
