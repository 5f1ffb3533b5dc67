import { NetworkError } from "../../base/errors.js";
import { isObject, shortened } from "../../base/json.js";
import type { Endpoint } from "./endpoints.js";

export interface Failure {
  kind: "status" | "unreachable" | "broken" | "hung" | "oversized" | "unreadable";
  /** Often the server's own words, which may hold anything. */
  detail: string;
  status?: number;
  /** What the server asked for. */
  waitMs?: number;
  /** Waiting will not help, whatever its kind. */
  isLasting?: boolean;
}

/** One try that failed. Its message is fixed, since the SDKs take an error that mentions a timeout for their own. */
export class Fault extends Error {
  constructor(readonly failure: Failure) {
    super("the call failed");
  }
}

/** A call that gave no answer, after any retries. It holds no key, and so has no `cause`. */
export class ModelError extends NetworkError {
  /** No later call to this model would succeed either, as with a wrong key. */
  readonly isFinal: boolean;

  constructor(message: string, { hint, isFinal }: { hint: string; isFinal: boolean }) {
    super(message, { hint });
    this.isFinal = isFinal;
  }
}

/** What went wrong with the server or the line, if that is what was thrown. */
export function failureIn(thrown: unknown): Failure | undefined {
  for (let error = thrown; error instanceof Error; error = error.cause) {
    if (error instanceof Fault) return error.failure;
    if (error instanceof SyntaxError) return { kind: "unreadable", detail: "it is not valid JSON" };
    // Both SDKs throw this for an error in the midst of a stream.
    if ("error" in error && error.error) return { kind: "broken", detail: wordsIn(error.error) };
  }
  return undefined;
}

/** Servers nest their message in several ways. */
export function wordsIn(body: unknown): string {
  if (typeof body === "string") return body;
  const inner = Array.isArray(body) ? body[0] : isObject(body) && (body.message ?? body.error ?? body.detail);
  return inner ? wordsIn(inner) : JSON.stringify(body);
}

export function isPassing({ kind, status = 0, isLasting }: Failure): boolean {
  if (isLasting) return false;
  return kind === "unreachable" || kind === "broken" || status === 408 || status === 429 || status >= 500;
}

/** A 403 is not among them: some gateways give it for one input that their filter dislikes. */
export function failsEveryCall({ status = 0, isLasting = false }: Failure): boolean {
  return isLasting || status === 401 || status === 404 || (status >= 300 && status < 400);
}

/** `detail` must be free of keys by here: cutting it short could leave half of one. */
export function describeFailure({ kind, detail, status }: Failure, host: string): string {
  const words = shortened(detail.replace(/\s+/g, " ").trim(), 400);
  const sentences: Record<Failure["kind"], string> = {
    status: `${host} answered ${status}${words && `: ${words}`}`,
    unreachable: `${host} cannot be reached: ${words}`,
    broken: `the answer from ${host} broke off: ${words}`,
    hung: `${host} ${words}`,
    oversized: `the answer from ${host} is larger than the limit of ${words}`,
    unreadable: `${host} sent something that is no model's answer: ${words}`,
  };
  return sentences[kind];
}

export function hintFor({ kind, status = 0 }: Failure, { keyVariable, urlVariable }: Endpoint): string {
  if (kind === "hung") return "for a model that needs longer, set PROMPTS_MODEL_TIMEOUT to more seconds";
  if (kind === "oversized") return "set max_tokens in the prompt's file";
  if (kind === "unreachable") return `check your connection, and the address, which ${urlVariable} sets`;
  if (kind === "unreadable")
    return `check the path in ${urlVariable}; for chat completions it often ends in /v1`;
  if (status === 401 || status === 403) return `check ${keyVariable}`;
  if (status === 404) return `check the model's name, and the address, which ${urlVariable} sets`;
  if (status === 429) return "check the key's quota and rate limit, or try again later";
  if (status >= 300 && status < 400)
    return `a key follows no redirect; set ${urlVariable} to the final address`;
  if (status >= 400 && status < 500 && status !== 408) return "check the prompt's model and parameters";
  return "try again later";
}
