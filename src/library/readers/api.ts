import {
  ConflictError,
  InvalidError,
  NetworkError,
  NotFoundError,
  type PromptsError,
  UsageError,
} from "../../base/errors.js";
import { isObject, ownValue } from "../../base/json.js";

export type Send = (
  url: URL,
  init: { headers: Record<string, string>; signal: AbortSignal },
) => Promise<{ status: number; text(): Promise<string> }>;

/** A code that is not here, such as `storage`, tells of the server's trouble and not of the prompt. */
const ERROR_BY_CODE: Record<string, (message: string, hint?: string) => PromptsError> = {
  usage: (message, hint) => new UsageError(message, { hint }),
  not_found: (message, hint) => new NotFoundError(message, { hint }),
  conflict: (message, hint) => new ConflictError(message, { hint }),
  invalid: (message, hint) => new InvalidError([{ message, hint }]),
};

/** Calls `/api/v1`, and tells the server's answers from its absence. */
export class Api {
  readonly base: URL;
  private readonly headers: Record<string, string> = { accept: "application/json" };
  private readonly calls = new Set<AbortController>();

  constructor(
    { url, token }: { url: string; token?: string },
    private readonly timeoutMs: number,
    private readonly send: Send,
  ) {
    this.base = baseOf(url);
    if (token && /[^ -~]/.test(token.trim()))
      throw new UsageError("the token has a character that no header can carry");
    if (token) this.headers.authorization = `Bearer ${token.trim()}`;
  }

  async get(path: string): Promise<object> {
    const { status, body } = await this.exchange(new URL(path, this.base));
    if (status === 200 && isObject(body)) return body;

    const { code, message, hint } = Object(Object(body).error);
    const said = typeof message === "string" ? `: ${message}` : "";
    if (status === 401 || status === 403) {
      throw new UsageError(`${this.base.origin} refused the request${said}`, {
        hint: "check the option token",
      });
    }
    const refusal = status < 500 && status !== 429 && said ? ownValue(ERROR_BY_CODE, code) : undefined;
    throw (
      refusal?.(message, hint ?? undefined) ??
      this.outage(`it answered ${status}${said || ", but not as a prompts server does"}`)
    );
  }

  outage(words: string, cause?: unknown): NetworkError {
    return new NetworkError(`could not read from ${this.base.origin}: ${words}`, {
      hint: "check the option url, and that `prompts serve` is running there",
      cause,
    });
  }

  close(): void {
    for (const call of this.calls) call.abort();
  }

  private async exchange(url: URL): Promise<{ status: number; body: unknown }> {
    const call = new AbortController();
    const deadline = AbortSignal.timeout(this.timeoutMs);
    const abort = (): void => call.abort();
    deadline.addEventListener("abort", abort);
    this.calls.add(call);
    try {
      const response = await this.send(url, { headers: this.headers, signal: call.signal });
      return { status: response.status, body: jsonIn(await response.text()) };
    } catch (error) {
      const { message, code } = Object(Object(error).cause ?? error);
      const ended = deadline.aborted ? `no answer for ${this.timeoutMs / 1000} s` : "the client was closed";
      throw this.outage(call.signal.aborted ? ended : message || code, error);
    } finally {
      deadline.removeEventListener("abort", abort);
      this.calls.delete(call);
    }
  }
}

function baseOf(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UsageError("the option url must be an http(s) URL with no password in it", {
      hint: "give the address that `prompts serve` prints; a token goes in the option token, a git URL in git",
    });
  }
  return new URL(url.origin + url.pathname.replace(/(\/api\/v1)?\/*$/, "/api/v1/"));
}

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
