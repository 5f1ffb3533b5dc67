import validRange from "semver/ranges/valid.js";
import { UsageError } from "../../base/errors.js";
import { sketch } from "../../base/json.js";
import { isOneVersion, lineIn } from "./version.js";

export type Selector =
  | { kind: "latest" }
  | { kind: "range"; range: string }
  | { kind: "number"; number: number }
  | { kind: "id"; id: string }
  | { kind: "tag"; tag: string };

export interface Reference {
  /** Left out in `@1.X.X` and `:production`. */
  name: string | undefined;
  selector: Selector;
}

export const LATEST: Selector = { kind: "latest" };

const LONGEST_SELECTOR = 256;
const HOW_TO_WRITE = "write NAME, NAME@1.2.3, NAME@1.X.X or NAME:TAG";

/** What follows the `@` or `:`. The two differ only for a whole number: `@2` is a major, `:2` a number. */
export function readSelector(text: string, separator: "@" | ":" = "@"): Selector | undefined {
  if (text.trim() === "" || text.length > LONGEST_SELECTOR) return undefined;
  if (text === "latest") return LATEST;
  if (/^version_\w+$/.test(text)) return { kind: "id", id: text };
  if (separator === ":" && /^\d+$/.test(text)) return { kind: "number", number: Number(text) };
  // No range starts with a letter but v or x, and asking semver has a cost in every `get triage:production`.
  const isRange =
    !/^[a-uwyz]/i.test(text) && (isOneVersion(text) || (lineIn(text) ?? validRange(text)) !== null);
  if (isRange) return { kind: "range", range: text };
  return /^[\w.-]+$/.test(text) ? { kind: "tag", tag: text } : undefined;
}

export function hasSelector(text: string): boolean {
  return /[@:]/.test(text);
}

/** A word with neither `@` nor `:` is read as a name. */
export function parseReference(text: string): Reference {
  const at = text.search(/[@:]/);
  const name = (at < 0 ? text : text.slice(0, at)).normalize("NFC") || undefined;
  const selector = at < 0 ? name && LATEST : readSelector(text.slice(at + 1), text[at] === ":" ? ":" : "@");
  if (selector) return { name, selector };
  throw new UsageError(`${JSON.stringify(text)} is not a reference`, {
    hint: HOW_TO_WRITE,
  });
}

/** Unlike a person at a terminal, a program always names its prompt. Plain JavaScript may pass anything. */
export function namedReference(text: string): { name: string; selector: Selector } {
  const { name, selector } = typeof text === "string" ? parseReference(text) : {};
  if (name !== undefined && selector) return { name, selector };
  throw new UsageError(`${sketch(text)} names no prompt`, { hint: HOW_TO_WRITE });
}

/** The selector as it follows a name. */
export function formatSelector(selector: Selector): string {
  switch (selector.kind) {
    case "latest":
      return "";
    case "range":
      return `@${selector.range}`;
    case "id":
      return `@${selector.id}`;
    case "number":
      return `:${selector.number}`;
    case "tag":
      return `:${selector.tag}`;
  }
}

/** Whether it can only ever mean one saved version. */
export function isExact(selector: Selector): boolean {
  if (selector.kind === "range") return /^[=v]*\d+\.\d+\.\d+$/.test(selector.range);
  return selector.kind === "id" || selector.kind === "number";
}
