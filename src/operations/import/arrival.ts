import type { Problem } from "../../errors.js";
import type { Oid, Person } from "../../git/types.js";
import type { Prompt } from "../../prompt/types.js";

/** One version of a prompt, as it was somewhere else. */
export interface Revision {
  /** What it was called there: `version 7`, or a commit. */
  label: string;
  file: Buffer;
  prompt: Prompt;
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
export interface Arrival {
  name: string;
  /** Its name or path where it comes from. */
  from: string;
  /** Oldest first. */
  revisions: Revision[];
  /** The versions that cannot come. */
  skipped: { label: string; reason: string }[];
}

export interface Cargo {
  arrivals: Arrival[];
  /** Tags that exist there, assigned or not. */
  tags?: string[];
  /** The message of the commit that adds the files. */
  source: string;
}
