import { setTimeout as sleep } from "node:timers/promises";
import { NetworkError, UsageError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { childOf, shortened } from "../../base/json.js";

const ATTEMPTS = 5;
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 120_000;
const TIMEOUT_MS = 60_000;
/** Anything shorter stands in for a key, and hiding it would garble the words that hold it. */
const SHORTEST_KEY = 4;

/** The service answered, and will not give this one thing. Asking again would not help. */
export class RefusedError extends NetworkError {}

/** The service answered 500 every time, which may be for this one thing or for all. */
export class FailingError extends NetworkError {}

export interface Access {
  vendor: string;
  headers: Record<string, string>;
  /** The variables that the headers come from, and their values, which no message may show. */
  secrets: Record<string, string>;
}

/** Reads JSON from a vendor's API. Every request only reads, so each can be repeated. */
export class Api {
  private readonly base: string;
  private first: [path: string, body: Json | undefined] | undefined;

  constructor(
    url: string,
    private readonly access: Access,
    readonly progress: (line: string) => void,
  ) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (
      !parsed ||
      !/^https?:$/.test(parsed.protocol) ||
      parsed.username ||
      parsed.password ||
      parsed.search
    ) {
      throw new UsageError("--url takes the service's base URL, with no credentials or query in it", {
        hint: "such as --url https://prompts.example.com",
      });
    }
    this.base = parsed.origin + parsed.pathname.replace(/\/+$/, "");
  }

  /** A GET, or with a body a POST. */
  read(path: string, body?: Json): Promise<Json> {
    this.first ??= [path, body];
    const headers = {
      ...this.access.headers,
      ...(body !== undefined && { "content-type": "application/json" }),
    };
    const method = body === undefined ? "GET" : "POST";
    // A redirect could take the key to another host.
    return this.fetchJson(this.base + path, {
      method,
      headers,
      body: JSON.stringify(body),
      redirect: "manual",
    });
  }

  /** Throws unless the service still answers what it was asked first. */
  async requireUp(): Promise<void> {
    if (this.first) await this.read(...this.first);
  }

  /** A link that the service gave, which carries its own signature and gets no key. */
  follow(url: string): Promise<Json> {
    if (/^(?:https?|data):/.test(url) && URL.canParse(url)) return this.fetchJson(url, {});
    throw new RefusedError(`${this.access.vendor} gave no link to its body`);
  }

  unexpected(what: string): NetworkError {
    return new NetworkError(`${this.base} did not answer with ${what}`, {
      hint: `check that --url is the base URL of ${this.access.vendor}'s API, with no route on it`,
    });
  }

  refused(reason: string): RefusedError {
    return new RefusedError(`${this.access.vendor} answered: ${this.quoted(reason)}`);
  }

  private async fetchJson(url: string, request: RequestInit): Promise<Json> {
    const place = url.split("?", 1)[0];
    for (let attempt = 1; ; attempt++) {
      const { response, text } = await exchange(url, request);
      if (response?.ok) return this.parsed(text);
      const status = response?.status;
      const what = status ? `${place} answered ${status}` : `could not reach ${place}`;
      const message = [what, this.quoted(reasonIn(text))].filter(Boolean).join(": ");
      if (status && !isPassing(status)) throw this.failure(status, message);
      const wait = askedWait(response) ?? FIRST_WAIT_MS * 2 ** (attempt - 1);
      if (attempt === ATTEMPTS || wait > LONGEST_WAIT_MS) {
        const hint = "nothing was imported; check --url, or try again later";
        throw new (status === 500 ? FailingError : NetworkError)(message, { hint });
      }
      this.progress(`${what}; trying again in ${Math.ceil(wait / 1000)} s`);
      await sleep(wait);
    }
  }

  private parsed(text: string): Json {
    try {
      return JSON.parse(text);
    } catch {
      throw this.unexpected("JSON");
    }
  }

  private failure(status: number, message: string): NetworkError {
    if (status === 401 || status === 403)
      return new NetworkError(message, { hint: `check ${Object.keys(this.access.secrets).join(" and ")}` });
    if (status < 400)
      return new NetworkError(message, { hint: "give --url the address that it redirects to" });
    return new RefusedError(message, {
      hint: `check that --url is the base URL of ${this.access.vendor}'s API`,
    });
  }

  /** Some services quote the key that they refuse. */
  private quoted(text: string): string {
    const { headers, secrets } = this.access;
    const hidden = [
      ...Object.values(headers).map((value) => value.replace(/^\w+ /, "")),
      ...Object.values(secrets),
    ];
    const safe = hidden
      .filter(({ length }) => length >= SHORTEST_KEY)
      .reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
    return shortened(safe.replace(/\s+/g, " ").trim(), 300);
  }
}

/** With no response, `text` says why there is none. */
async function exchange(url: string, request: RequestInit): Promise<{ response?: Response; text: string }> {
  try {
    const response = await fetch(url, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { response, text: await response.text() };
  } catch (error) {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    return { text: cause instanceof Error ? cause.message : String(cause) };
  }
}

/** The statuses that Langfuse's own client retries. The other two vendors name none. */
function isPassing(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** `Retry-After` is a number of seconds or a date (RFC 9110, section 10.2.3). */
function askedWait(response: Response | undefined): number | undefined {
  const asked = response?.headers.get("retry-after") ?? "";
  const wait = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

function reasonIn(text: string): string {
  try {
    const body: Json = JSON.parse(text);
    const error = childOf(body, "error");
    const reasons = [childOf(body, "message"), error, childOf(error, "message")];
    return reasons.find((reason) => typeof reason === "string") ?? "";
  } catch {
    return text.trimStart().startsWith("<") ? "" : text;
  }
}
