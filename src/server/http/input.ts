import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { InvalidError, type Problem, UsageError } from "../../base/errors.js";
import { figure, LIMITS } from "../../base/limits.js";
import { nearest } from "../../base/text.js";
import { parseTime } from "../../base/time.js";
import { Refusal } from "./refusal.js";

export { anyJson, jsonObject } from "../../operations/shapes/prompts.js";

const BODY_LIMIT = 4_000_000;
/** A client that is cut off while it sends sees a broken pipe and no 413, so this much is read and dropped. */
const DRAIN_LIMIT = 10 * BODY_LIMIT;

export const time = z.string().transform(parseTime);

export async function readBody(request: IncomingMessage): Promise<Buffer> {
  const tooLarge = (): Refusal =>
    new Refusal(
      "too_large",
      `the body is over the limit of ${figure(BODY_LIMIT)} bytes`,
      "save it with the CLI",
    );
  if (Number(request.headers["content-length"]) > DRAIN_LIMIT) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The connection must outlive the loop, or the refusal would never arrive.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > DRAIN_LIMIT) break;
      if (size <= BODY_LIMIT) chunks.push(chunk);
    }
  } catch (cause) {
    throw new UsageError("the connection was closed before the body ended", { cause });
  }
  if (size > BODY_LIMIT) throw tooLarge();
  return Buffer.concat(chunks);
}

/** No body at all stands for `{}`. */
export function parseJson(bytes: Buffer): unknown {
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes) || "{}");
  } catch (error) {
    const cause = error instanceof SyntaxError ? error.message : "it is not UTF-8";
    throw new Refusal("bad_json", `the body is not JSON: ${cause}`, "send one JSON object");
  }
  if (!isDeeperThan(LIMITS.nesting, value)) return value;
  throw new InvalidError([{ message: `the body is nested more than ${LIMITS.nesting} levels deep` }]);
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(levels - 1, child));
}

/** Throws an `InvalidError` that names each field at fault. */
export function checked<T>(schema: z.ZodType<T>, value: unknown, whole: "body" | "query"): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const known = "shape" in schema ? Object.keys(Object(schema.shape)) : [];
  throw new InvalidError(
    result.error.issues.flatMap((issue) => problemsOf(issue, known, whole)).slice(0, 20),
  );
}

function problemsOf(issue: z.core.$ZodIssue, known: readonly string[], whole: string): Problem[] {
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => {
      const meant = nearest(key, known);
      const field = fieldAt([...issue.path, key]);
      const hint = meant ? `did you mean ${meant}?` : `the ${whole} takes ${known.join(", ") || "nothing"}`;
      return { field, message: `${field} is not known`, hint };
    });
  }
  const field = fieldAt(issue.path) || undefined;
  if (issue.code === "invalid_type" && issue.input === undefined)
    return [{ field, message: `${field} is missing` }];
  const cause = issue.message
    .replace(/^Invalid (input|option): /, "")
    .replace(/^./, (first) => first.toLowerCase());
  return [{ field, message: `${field ?? `the ${whole}`}: ${cause}` }];
}

function fieldAt(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").replace(/^\./, "");
}
