import { fstatSync, writeSync } from "node:fs";
import { systemCode } from "../../base/errors.js";
import { printable } from "../../base/text.js";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export function isTerminal(fd: typeof STDIN | typeof STDOUT | typeof STDERR): boolean {
  // Asking Node for the stream loads its network stack, which a pipe or a file has no use for.
  if (!fstatSync(fd).isCharacterDevice()) return false;
  return (fd === STDIN ? process.stdin : fd === STDOUT ? process.stdout : process.stderr).isTTY === true;
}

export function hasColour(fd: typeof STDOUT | typeof STDERR): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(fd);
}

/** Writes all of it before returning, however slow the reader. A reader that has left is no error. */
export function write(fd: typeof STDOUT | typeof STDERR, content: string | Uint8Array): void {
  if (isTerminal(fd)) {
    (fd === STDOUT ? process.stdout : process.stderr).write(content);
    return;
  }
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      const code = systemCode(error);
      if (code === "EPIPE" || code === "ECONNRESET") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** `printable` writes control characters the way JSON does, so the value is unchanged. */
export function toJson(value: unknown): string {
  return `${printable(JSON.stringify(value, null, 2))}\n`;
}

/** The value, or a copy of it, in which no text, wherever it sits, can drive a terminal. */
export function harmless<T>(value: T): T {
  if (isPlainThroughout(value)) return value;
  const given = JSON.stringify(value);
  const json = given.replace(/\\u00[01][0-9a-f]|\\[^u]|[^ -~]+/g, (token) =>
    JSON.stringify(printable(JSON.parse(`"${token}"`))).slice(1, -1),
  );
  return json === given ? value : JSON.parse(json);
}

const UNUSUAL = /[^ -~]/;

/** A short cut: thousands of rows take longer to copy than to look through. */
function isPlainThroughout(value: unknown): boolean {
  if (typeof value === "string") return !UNUSUAL.test(value) || printable(value) === value;
  if (typeof value !== "object" || value === null) return true;
  if (Array.isArray(value)) return value.every(isPlainThroughout);
  return (
    !("toJSON" in value) &&
    !UNUSUAL.test(Object.keys(value).join()) &&
    Object.values(value).every(isPlainThroughout)
  );
}
