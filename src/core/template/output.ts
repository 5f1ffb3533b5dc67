import { InvalidError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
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
  if (typeof value !== "object" || value instanceof Image) return String(value);
  if (value instanceof Date) return value.toJSON() ?? "";
  try {
    return JSON.stringify(value);
  } catch (error) {
    const message = `a value cannot be written as JSON: ${String(error).split("\n")[0]}`;
    throw new InvalidError([{ message, hint: "pass plain data, with no cycles" }]);
  }
}

/** Collects what a template writes. Liquid uses it as its emitter. */
export class Output {
  buffer = "";
  private parts: JsonObject[] | undefined;
  private length = 0;

  constructor(private readonly takesImages: boolean) {}

  write(value: unknown): void {
    const text = textOf(value);
    this.length += text.length;
    if (this.length > LIMITS.output) {
      const message = `a message would be longer than ${figure(LIMITS.output)} characters`;
      throw new InvalidError([{ message, hint: "check the template's loops, and the size of the values" }]);
    }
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
