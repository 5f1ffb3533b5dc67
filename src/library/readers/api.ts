import { NetworkError, NotFoundError, type PromptsError, UsageError } from "../../base/errors.js";
import { isObject } from "../../base/json.js";

export type Send = (
  url: URL,
  init: { headers: Record<string, string>; signal: AbortSignal },
) => Promise<{ status: number; text(): Promise<string> }>;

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
    if (token && typeof token !== "string") throw new UsageError("the option token must be text");
    if (token && /[^ -~]/.test(token.trim()))
      throw new UsageError("the token has a character that no header can carry");
    if (token) this.headers.authorization = `Bearer ${token.trim()}`;
  }

  async get(path: string): Promise<object> {
    const { status, body } = await this.exchange(new URL(path, this.base));
    if (status === 200 && isObject(body)) return body;

    throw this.failure(status, Object(Object(body).error));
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

  /** Only the server's own word on the request is an answer. Its bad config or disk, or a proxy's page, is an outage. */
  private failure(status: number, { code, message, hint }: Record<string, unknown>): PromptsError {
    // Gateways have a `code` and a `message` too, but only ours always has a `hint`.
    if (typeof message !== "string" || (hint !== null && typeof hint !== "string"))
      return this.outage(`it answered ${status}, but not as a prompts server does`);
    switch (`${status} ${code}`) {
      case "400 usage":
        return new UsageError(message, { hint: hint ?? undefined });
      case "401 unauthorized":
      case "403 forbidden":
        return new UsageError(`${this.base.origin} refused the request: ${message}`, {
          hint: "check the option token",
        });
      case "404 not_found":
        return new NotFoundError(message, { hint: hint ?? undefined });
      default:
        return this.outage(`it answered ${status}: ${message}`);
    }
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
