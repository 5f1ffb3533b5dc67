import type { GateRefusal } from "../../core/results/gate.js";
import { Cell } from "./cell.js";

const TOKEN_KEY = "prompts:token";

/** Kept for this tab alone. It is never a cookie, so no other site can make the browser send it. */
export const token = new Cell(sessionStorage.getItem(TOKEN_KEY));
export const needsToken = new Cell(false);

token.listeners.add((value) => {
  if (value === null) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, value);
});

/** What the server refused, or with status 0, that it did not answer. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly hint: string | null = null,
    readonly status = 0,
    /** Why a gated tag does not take the versions. */
    readonly gate?: GateRefusal[],
  ) {
    super(message);
  }

  static from(error: unknown): Failure {
    return error instanceof Failure
      ? error
      : new Failure(error instanceof Error ? error.message : String(error));
  }
}

export interface Call {
  method?: string;
  body?: object;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

async function send(path: string, { method, body, headers, signal }: Call = {}): Promise<Response> {
  const response = await fetch(path, {
    method,
    signal,
    body: body && JSON.stringify(body),
    cache: "no-cache",
    headers: {
      ...(body && { "Content-Type": "application/json" }),
      ...(token.value !== null && { Authorization: `Bearer ${token.value}` }),
      ...headers,
    },
  }).catch(() => {
    throw new Failure("the server does not answer", "check that it is still running");
  });
  if (response.ok) return response;
  if (response.status === 401) needsToken.set(true);
  throw failureIn(await response.json().catch(() => ({})), response.status);
}

function failureIn(
  { error }: { error?: { message?: string; hint?: string; gate?: GateRefusal[] } },
  status: number,
): Failure {
  const { message = `the server answered ${status}`, hint, gate } = error ?? {};
  return new Failure(message, hint, status, gate);
}

export async function request<T>(path: string, call?: Call): Promise<T> {
  return (await send(path, call)).json();
}

export async function requestText(path: string): Promise<string> {
  return (await send(path)).text();
}

/** A request with `stream`. Its result comes last, and every event before that goes to `onEvent`. */
export async function requestEvents<T, Event>(
  path: string,
  { body, signal }: Call,
  onEvent: (event: Event) => void,
): Promise<T> {
  const response = await send(path, { method: "POST", body: { ...body, stream: true }, signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  const next = async (): Promise<string | undefined> => (await reader?.read().catch(() => undefined))?.value;
  let unread = "";
  for (let piece = await next(); piece !== undefined; piece = await next()) {
    const blocks = (unread + piece).split("\n\n");
    unread = blocks.pop() ?? "";
    for (const block of blocks) {
      const [, name, json] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
      if (json === undefined) continue;
      if (name === "result") return JSON.parse(json);
      if (name === "error") throw failureIn(JSON.parse(json), response.status);
      onEvent(JSON.parse(json));
    }
  }
  throw new Failure("the connection to the server broke", "check that it is still running");
}
