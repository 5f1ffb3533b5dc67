import { Drop } from "liquidjs";
import { InvalidError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { isObject, ownValue } from "../../base/json.js";
import { figure, LIMITS } from "../../base/limits.js";

/** The value of an `image` input, which becomes a part of its own where a message shows it. */
export class Image {
  constructor(readonly url: string) {}

  toString(): string {
    return this.url;
  }
}

/** A value as it is written into a message. */
export function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === undefined || value === null) return "";
  if (typeof value === "function") throw new Unwritable(value, "a function");
  if (typeof value !== "object" || value instanceof Image) return String(value);
  if (value instanceof Date) return value.toJSON() ?? "";
  let json: string;
  try {
    json = JSON.stringify(value) ?? "";
  } catch (error) {
    const message = `a value cannot be written as JSON: ${String(error).split("\n")[0]}`;
    throw new InvalidError([{ message, hint: "pass plain data, with no cycles" }]);
  }
  checkWritable(value, json);
  return json;
}

const HOW_TO_PASS: Record<string, string> = {
  "a Promise": "await it first",
  "an Error": "pass its message",
  "a Map": "pass Object.fromEntries(map)",
  "a Set": "pass [...set]",
};

export function howToPass(kind: string): string {
  return ownValue(HOW_TO_PASS, kind) ?? "pass text, or plain maps and lists";
}

/** What an object is, if JSON would lose what it holds: `a Promise`, `a Map`. */
export function opaqueKind(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined;
  if (typeof value.then === "function") return "a Promise";
  if (typeof value.toJSON === "function" || typeof value.valueOf() !== "object") return undefined;
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (!/^(?:Error|Map|Set)$/.test(tag) && Object.keys(value).length > 0) return undefined;
  const name = tag === "Object" ? prototype.constructor.name || "object" : tag;
  return `${/^[AEIOU]/i.test(name) ? "an" : "a"} ${name}`;
}

/** A part of a value that has no text. `compile` finds the input that holds it. */
export class Unwritable extends InvalidError {
  constructor(
    readonly value: unknown,
    readonly kind: string,
  ) {
    super([{ message: `a value holds ${kind}, which cannot be written as text`, hint: howToPass(kind) }]);
  }
}

/** Only JSON with an empty map in it is looked into, so that plain data pays nothing. */
export function checkWritable(value: unknown, json: string): void {
  if (!json.includes("{}") && !(value instanceof Error)) return;
  const seen = new Set([value]);
  for (const part of seen) {
    const kind = part instanceof Drop ? undefined : opaqueKind(part);
    if (kind) throw new Unwritable(part, kind);
    if (typeof part !== "object" || part === null || "toJSON" in part) continue;
    for (const child of Object.values(part)) seen.add(child);
  }
}

/** What all the texts of one request may take together. */
export class Budget {
  private characters = 0;
  private deadline: number | undefined;

  spend(characters: number): void {
    this.characters += characters;
    if (this.characters <= LIMITS.output) return;
    const message = `the request would be longer than ${figure(LIMITS.output)} characters`;
    throw new InvalidError([{ message, hint: "check the template's loops, and the size of the values" }]);
  }

  /** The clock starts with the first text that needs Liquid. */
  millisecondsLeft(): number {
    // Some edge runtimes have no `performance`.
    const now = (globalThis.performance ?? Date).now();
    this.deadline ??= now + LIMITS.liquidMilliseconds;
    return this.deadline - now;
  }
}

/** Collects what a template writes. Liquid uses it as its emitter. */
export class Output {
  buffer = "";
  private parts: JsonObject[] | undefined;

  constructor(
    readonly budget: Budget,
    private readonly takesImages: boolean,
  ) {}

  write(value: unknown): void {
    const text = textOf(value);
    this.budget.spend(text.length);
    if (this.takesImages && value instanceof Image) {
      this.endPart().push({ type: "image_url", image_url: { url: text } });
    } else {
      this.buffer += text;
    }
  }

  content(): string | JsonObject[] {
    return this.parts ? this.endPart() : this.buffer;
  }

  /** Providers refuse a part that is only white space. */
  private endPart(): JsonObject[] {
    this.parts ??= [];
    if (this.buffer.trim() !== "") this.parts.push({ type: "text", text: this.buffer });
    this.buffer = "";
    return this.parts;
  }
}
