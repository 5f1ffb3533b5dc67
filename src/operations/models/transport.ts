import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { type Failure, Fault, wordsIn } from "./faults.js";

/** A stream wraps each token in a few hundred bytes. */
const MOST_MEGABYTES = 50;

/** A certificate or a name that is wrong stays wrong. */
const LASTING_CODES = /CERT|SSL|TLS|SIGNATURE|EPROTO|ENOTFOUND/;

export type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;

/**
 * The `fetch` that the SDKs are given. Unlike Node's own it follows no redirect, bounds a reply's size and a
 * silence, and takes far less memory. Every failure is a `Fault`.
 */
export function transport(
  silenceMs: number,
  headersFor = (headers: Headers) => Object.fromEntries(headers),
): Fetch {
  return async (address, init = {}) => {
    const headers = headersFor(init.headers instanceof Headers ? init.headers : new Headers(init.headers));
    const response = await post(new URL(String(address)), headers, init, silenceMs);
    const status = response.statusCode ?? 0;
    const isOk = status >= 200 && status < 300;
    if (isOk && response.headers["content-type"]?.includes("event-stream")) return streamed(response);

    const chunks: Buffer[] = [];
    for await (const chunk of chunksOf(response)) chunks.push(chunk);
    const body = Buffer.concat(chunks).toString();
    if (!isOk) throw new Fault(refusal(response, status, body));
    if (!/^\s*\{/.test(body)) throw new Fault({ kind: "unreadable", detail: body.trim() || "it is empty" });
    return new Response(body, { headers: { "content-type": "application/json" } });
  };
}

function post(
  url: URL,
  headers: Record<string, string>,
  { body, signal }: RequestInit,
  silenceMs: number,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const send = url.protocol === "https:" ? httpsRequest : httpRequest;
    const request = send(url, { method: "POST", headers, timeout: silenceMs, signal: signal ?? undefined });
    let response: IncomingMessage | undefined;
    request.on("response", (incoming) => {
      response = incoming;
      resolve(incoming);
    });
    request.on("timeout", () => {
      (response ?? request).destroy(
        new Fault({ kind: "hung", detail: `sent nothing for ${silenceMs / 1000} s` }),
      );
    });
    request.on("error", (error) => reject(faultOf(error, "unreachable")));
    request.end(body);
  });
}

async function* chunksOf(response: IncomingMessage): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of response) {
      size += chunk.length;
      if (size > MOST_MEGABYTES * 1e6) throw new Fault({ kind: "oversized", detail: `${MOST_MEGABYTES} MB` });
      yield chunk;
    }
  } catch (error) {
    throw faultOf(error as Error, "broken");
  }
}

function streamed(response: IncomingMessage): Response {
  const chunks = chunksOf(response);
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void response.destroy(),
  });
  return new Response(body, { headers: { "content-type": "text/event-stream" } });
}

export function isStream(response: Response): boolean {
  return response.headers.get("content-type") === "text/event-stream";
}

function faultOf(error: NodeJS.ErrnoException, kind: "unreachable" | "broken"): Fault {
  if (error instanceof Fault) return error;
  const { code = "", message } = error;
  if (code === "ECONNRESET" || code === "EPIPE")
    return new Fault({ kind: "broken", detail: "the connection was closed" });
  const detail = code === "ECONNREFUSED" ? "nothing listens there" : message || code;
  return new Fault({ kind, detail, isLasting: LASTING_CODES.test(code) });
}

function refusal({ headers, statusMessage = "" }: IncomingMessage, status: number, body: string): Failure {
  return {
    kind: "status",
    status,
    detail: messageIn(body) || statusMessage,
    waitMs: waitIn(String(headers["retry-after-ms"]), String(headers["retry-after"])),
    // OpenAI answers 429 also to an account that has run out of credit.
    isLasting: status === 429 && body.includes('"insufficient_quota"'),
  };
}

function messageIn(body: string): string {
  try {
    return wordsIn(JSON.parse(body));
  } catch {
    // A proxy's page of HTML says no more than its status does.
    return /^\s*</.test(body) ? "" : body;
  }
}

/** `Retry-After` is seconds or a date (RFC 9110, 10.2.3). OpenAI and Azure add a header in milliseconds. */
function waitIn(milliseconds: string, retryAfter: string): number | undefined {
  const isNumber = (text: string): boolean => /^\d+(\.\d+)?$/.test(text);
  if (isNumber(milliseconds)) return Number(milliseconds);
  if (isNumber(retryAfter)) return Number(retryAfter) * 1000;
  const date = Date.parse(retryAfter);
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}
