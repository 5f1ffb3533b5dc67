import { once, setMaxListeners } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { NetworkError, systemCode, UsageError } from "../base/errors.js";
import type { Remark } from "../store/repo/repo.js";
import { Clone, type CloneOptions } from "./backends/clone.js";
import { Replica, type ReplicaOptions } from "./backends/replica.js";
import { Access, isLoopback } from "./http/access.js";
import type { BackendEvents } from "./http/backend.js";
import { lettingCallersIn } from "./http/door.js";
import { ReplyCache } from "./http/replies.js";
import type { Token } from "./http/tokens.js";
import { createListener, type Served } from "./listener.js";

export const DEFAULT_PORT = 7767;

/** How long requests in flight get to finish. Kubernetes kills a process 30 seconds after SIGTERM. */
const GRACE_MS = 25_000;
/** Longer than the 60 seconds of common load balancers, which would otherwise reuse a closing connection. */
const KEEP_ALIVE_MS = 65_000;

export interface ServerOptions {
  /** The clone to serve, or the remote to follow. */
  source: CloneOptions | ReplicaOptions;
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  tokens?: readonly Token[];
  /** Whether write tokens may run and evaluate prompts. */
  models?: boolean;
  onServed?: (served: Served) => void;
  onRemark?: (remark: Remark) => void;
}

export interface RunningServer {
  url: string;
  /** Stops listening, and resolves once the requests in flight are answered. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { source, host = "127.0.0.1", port = DEFAULT_PORT, tokens = [], onServed, onRemark } = options;
  if (tokens.length === 0 && !isLoopback(host)) {
    throw new UsageError(`listening on ${host} needs tokens, as other machines could reach it`, {
      hint: "set PROMPTS_TOKENS=NAME:read:SECRET, or give --tokens FILE",
    });
  }
  const replies = new ReplyCache();
  const events: BackendEvents = { onRemark, onStore: (store) => replies.follow(store) };
  const backend = "repo" in source ? new Clone(source, events) : await Replica.open(source, events);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const modelCalls = options.models ? stopping.signal : undefined;
  const services = { backend, access: new Access(tokens, backend.writable), replies, modelCalls, onRemark };
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS });
  server.on("request", lettingCallersIn(server, createListener(services, onServed)));
  try {
    await backend.store();
    await listen(server, host, port);
  } catch (error) {
    await backend.close();
    throw error;
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      stopping.abort();
      await drain(server);
      await backend.close();
    },
  };
}

async function listen(server: Server, host: string, port: number): Promise<void> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const code = systemCode(cause);
    throw new NetworkError(
      code === "EADDRINUSE" ? `port ${port} is in use` : `cannot listen on ${host}, port ${port}: ${code}`,
      { hint: "choose another with --port; 0 takes any free one", cause },
    );
  }
}

/** A kept-alive connection would stay open after its last answer, so it is told to end, or ended once idle. */
async function drain(server: Server): Promise<void> {
  server.prependListener("request", (_, response) => response.setHeader("connection", "close"));
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const limit = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await new Promise((closed) => server.close(closed));
  clearInterval(sweep);
  clearTimeout(limit);
}

/** Resolves on the first SIGTERM or SIGINT. A second one ends the process at once, as it would by default. */
export function untilStopped(): Promise<void> {
  return new Promise((stopped) => {
    const stop = (): void => {
      process.off("SIGTERM", stop).off("SIGINT", stop);
      stopped();
    };
    process.on("SIGTERM", stop).on("SIGINT", stop);
  });
}
