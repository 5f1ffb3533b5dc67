import type { Problem } from "../../base/errors.js";
import type { IncludingText } from "../../core/parse/includes.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Oid, Person } from "../../git/model/types.js";

/** One version of a prompt, as it was somewhere else. */
export interface Revision {
  /** What it was called there: `version 7`, or a commit. */
  label: string;
  /** As written, includes and all. `prompt` has them expanded. */
  file: Buffer;
  prompt: Prompt;
  /** What each include stands for, by name, with those that fragments include. */
  fragments?: ReadonlyMap<string, string>;
  /** Set once the prompt is admitted. */
  includes?: readonly IncludingText[];
  number?: number;
  message: string;
  /** Without these three, they are those of the import itself. */
  author?: Person;
  createdAt?: string;
  commit?: Oid;
  tags: string[];
  /** What does not mean here what it meant there. */
  warnings: Problem[];
}

/** A prompt on its way in. */
export interface IncomingPrompt {
  name: string;
  /** Its name or path where it comes from. */
  from: string;
  /** Oldest first. */
  revisions: Revision[];
  /** The versions that cannot come. */
  skipped: { label: string; reason: string }[];
}

export interface ImportBatch {
  incoming: IncomingPrompt[];
  /** Tags that exist there, assigned or not. */
  tags?: string[];
  /** The message of the commit that adds the files. */
  source: string;
}
