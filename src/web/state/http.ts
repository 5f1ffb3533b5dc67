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
}

async function send(path: string, { method, body, headers }: Call = {}): Promise<Response> {
  const response = await fetch(path, {
    method,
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
  const answer: { error?: { message?: string; hint?: string; gate?: GateRefusal[] } } = await response
    .json()
    .catch(() => ({}));
  const { message = `the server answered ${response.status}`, hint, gate } = answer.error ?? {};
  throw new Failure(message, hint, response.status, gate);
}

export async function request<T>(path: string, call?: Call): Promise<T> {
  return (await send(path, call)).json();
}

export async function requestText(path: string): Promise<string> {
  return (await send(path)).text();
}
