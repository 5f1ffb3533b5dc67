import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { createApp } from "./app.js";
import type { Services } from "./http/context.js";
import { type Reply, replyKey } from "./http/replies.js";

/** One answered request. It holds no header and no query, since either may carry a secret. */
export interface Served {
  method: string;
  path: string;
  status: number;
  milliseconds: number;
  /** The token's name. */
  caller: string | null;
}

/** Repeats the answer to a read while nothing has changed, and hands every other request to the app. */
export function createListener(services: Services, onServed?: (served: Served) => void): RequestListener {
  const { backend, access, replies } = services;
  const app = getRequestListener(createApp(services).fetch);

  return (request, response) => {
    const began = performance.now();
    const { method = "", url = "", headers } = request;
    const caller = access.identify(headers);
    const log = (): void =>
      onServed?.({
        method,
        path: url.split("?", 1)[0] ?? "",
        status: response.statusCode,
        milliseconds: performance.now() - began,
        caller: caller?.name ?? null,
      });
    const pass = (): void => void app(request, response).finally(log);

    const key = replyKey(url, headers);
    if (method !== "GET" || !caller || !replies.has(key) || access.isForeign(headers)) return pass();
    backend.store().then((store) => {
      const reply = replies.get(store, key);
      if (!reply) return pass();
      repeat(reply, request, response);
      log();
    }, pass);
  };
}

function repeat(reply: Reply, request: IncomingMessage, response: ServerResponse): void {
  if (reply.isHeld(request.headers["if-none-match"])) response.writeHead(304, { etag: reply.etag }).end();
  else response.writeHead(200, reply.headers).end(reply.body);
}
