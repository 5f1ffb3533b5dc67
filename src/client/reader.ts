import { type PromptsError, UsageError } from "../errors.js";
import { sketch } from "../prompt/json.js";
import type { Prompt } from "../prompt/types.js";
import { parseReference, type Selector } from "../versioning/reference.js";
import type { Version } from "../versioning/version.js";

export type Saved = Version & { prompt: Prompt };

/** What a reference means. Both sides of a split come together, so that no key costs a request. */
export interface Sides {
  stable: Saved;
  candidate?: { saved: Saved; weight: number };
}

export interface Reading {
  sides: Sides;
  /** When to ask again, in milliseconds since the epoch. */
  until: number;
  /** The remote is down, and this is what the disk had. */
  outage?: PromptsError;
}

export interface Wanted {
  name: string;
  selector: Selector;
}

/**
 * One place to read from. A `NetworkError` means an outage, and any other error is the place's answer.
 * Nothing that a reader starts holds the process: whoever waits for it does that.
 */
export interface Reader {
  /** Asking costs so little that callers wait for it, where otherwise they get the last answer. */
  readonly isLocal: boolean;
  read(wanted: Wanted, previous?: Sides): Promise<Reading>;
  list(): Promise<Version[]>;
  versions(name: string): Promise<Version[]>;
  close(): void;
}

/** Unlike a person at a terminal, a program always names its prompt. */
export function wantedBy(reference: string): Wanted {
  const { name, selector } = typeof reference === "string" ? parseReference(reference) : {};
  if (name !== undefined && selector) return { name, selector };
  throw new UsageError(`${sketch(reference)} names no prompt`, {
    hint: "write NAME, NAME@1.2.3, NAME@1.X.X or NAME:TAG",
  });
}

/** Whether it can only ever mean one published version. */
export function isExact(selector: Selector): boolean {
  if (selector.kind === "range") return /^[=v]*\d+\.\d+\.\d+$/.test(selector.range);
  return selector.kind === "id" || selector.kind === "number";
}
