import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type JsonObject, listIn, objectIn } from "../../src/base/json.js";
import { type Answer, anthropicWire, chatWire } from "./model-wire.js";

/** What a scripted model received. */
export interface Received {
  /** Counts the requests, from 1. */
  number: number;
  protocol: "chat" | "anthropic";
  path: string;
  headers: IncomingHttpHeaders;
  body: JsonObject;
  model: string;
  /** The text of all its messages, a line or more for each. */
  text: string;
  /** The text of its last message. */
  last: string;
  /** The requests under way when it came, itself included. */
  atOnce: number;
}

/** What it does about one request. A string stands for `{ text }`. */
export interface Step extends Answer {
  delayMs?: number;
  /** Between the events of a stream. */
  gapMs?: number;
  /** Refuses, with `text` as the message. It asks for a retry at once, unless there are `headers`. */
  status?: number;
  headers?: Record<string, string>;
  /** Sent as it is, in place of an answer. */
  raw?: string;
  /**
   * `reset` drops the connection at once, and `hang` never answers. The others come after the text: `break` drops
   * the connection, `stall` goes silent, `unfinished` ends the stream cleanly, and `error` sends an error in it.
   */
  fault?: "reset" | "hang" | "break" | "stall" | "unfinished" | "error";
}

/** One step for all requests, a list of steps whose last one repeats, or a function. */
export type Script =
  string | Step | (string | Step)[] | ((request: Received) => string | Step | Promise<string | Step>);

export const OPENAI_KEY = "sk-openai-0123456789";
export const ANTHROPIC_KEY = "sk-ant-9876543210";

export type ModelServer = Awaited<ReturnType<typeof listenAsModel>>;

/** A model on loopback that speaks chat completions and Anthropic's Messages. It stops when the test ends. */
export async function startModel(script: Script = "OK"): Promise<ModelServer> {
  const { onTestFinished } = await import("vitest");
  const model = await listenAsModel(script);
  onTestFinished(model.close);
  return model;
}

/** The same outside a test, for whoever closes it. */
export async function listenAsModel(script: Script) {
  const requests: Received[] = [];
  let atOnce = 0;
  const server = createServer(async (request, response) => {
    const arrival = { path: request.url ?? "", headers: request.headers, atOnce: ++atOnce };
    response.on("close", () => atOnce--);
    const body = await json(request).catch(() => undefined);
    if (body === undefined) return void response.destroy();
    const received = describe(requests.length + 1, body as JsonObject, arrival);
    requests.push(received);
    const step = await stepFor(model.script, received);
    await perform(typeof step === "string" ? { text: step } : step, received, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  const model = {
    /** May be replaced at any time. */
    script,
    requests,
    host,
    url: `http://${host}/v1`,
    /** Sends `openai/…` and `anthropic/…` here, each by its own protocol. */
    env: {
      OPENAI_BASE_URL: `http://${host}/v1`,
      OPENAI_API_KEY: OPENAI_KEY,
      ANTHROPIC_BASE_URL: `http://${host}`,
      ANTHROPIC_API_KEY: ANTHROPIC_KEY,
    },
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return model;
}

function describe(
  number: number,
  body: JsonObject,
  arrival: Pick<Received, "path" | "headers" | "atOnce">,
): Received {
  const texts = [body.system ?? [], ...listIn(body.messages).map((message) => objectIn(message).content)]
    .map((content) =>
      typeof content === "string"
        ? content
        : listIn(content)
            .map((part) => objectIn(part).text ?? "")
            .join("\n"),
    )
    .filter(Boolean);
  const protocol = arrival.path.includes("/v1/messages") ? "anthropic" : "chat";
  const model = String(body.model);
  return { ...arrival, number, protocol, body, model, text: texts.join("\n"), last: texts.at(-1) ?? "" };
}

function stepFor(script: Script, request: Received) {
  if (typeof script === "function") return script(request);
  return Array.isArray(script) ? script[Math.min(request.number, script.length) - 1] : script;
}

async function perform(step: Step, { protocol, body, model }: Received, response: ServerResponse) {
  const { delayMs, status, headers, raw, fault } = step;
  if (delayMs) await sleep(delayMs);
  if (fault === "hang") return;
  if (fault === "reset") return void response.destroy();
  const type = { "content-type": "application/json" };
  if (status !== undefined || raw !== undefined) {
    response.writeHead(status ?? 200, { ...type, ...(headers ?? { "retry-after": "0" }) });
    return void response.end(raw ?? JSON.stringify({ error: { message: step.text ?? "scripted failure" } }));
  }

  const wire = (protocol === "chat" ? chatWire : anthropicWire)({ model, ...step }, body);
  const whole = JSON.stringify(wire.whole);
  const [start, end, error] = body.stream
    ? [wire.start, wire.end, wire.error]
    : [[whole.slice(0, -10)], [whole.slice(-10)], ""];
  response.writeHead(200, body.stream ? { "content-type": "text/event-stream" } : type);
  if (!fault && !step.gapMs) return void response.end([...start, ...end].join(""));
  for (const event of start) {
    await new Promise((resolve) => response.write(event, resolve));
    await sleep(step.gapMs ?? 1);
  }
  if (fault === "break") response.destroy();
  else if (fault !== "stall") response.end(fault === "error" ? error : fault ? "" : end.join(""));
}
