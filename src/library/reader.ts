import type { PromptsError } from "../base/errors.js";
import type { Prompt } from "../core/prompt/types.js";
import type { Selector } from "../core/version/reference.js";
import type { Version } from "../core/version/version.js";

export type Saved = Version & { prompt: Prompt; isWorking?: boolean };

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
