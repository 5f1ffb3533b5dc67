import type { Prompt } from "../../core/prompt/types.js";
import type { Placement } from "../../core/version/placement.js";
import type { Version } from "../../core/version/version.js";
import type { PromptStatus } from "../../operations/prompts/status.js";
import type { Backlog } from "../../operations/publish/backlog.js";
import type { PassRate } from "../../operations/results/list.js";
import type { Remark } from "../../store/repo/repo.js";

/** The repo as a whole, and what the one who asks may do in it. */
export interface Workspace {
  name: string;
  branch: string | null;
  releaseBranch: string | null;
  providers: string[] | null;
  /** Whether a save here makes a version, or only a commit. */
  releases: boolean;
  /** Null where there is no remote, or no clone. */
  sharing: Sharing | null;
  remarks: Remark[];
  tags: { name: string; protected: boolean }[];
  readOnly: "token" | "replica" | null;
  /** The name of the token that was shown, where the server asks for one. */
  token: string | null;
}

export interface Sharing extends Backlog {
  fetchedAt: string | null;
  mayPublish: boolean;
  /** Publishing and updating also keep the checked-out branch level. */
  withFiles: boolean;
}

export type Placed = Placement & { tag: string };

/** A row of the list: a saved prompt, a file that differs from it, or both. */
export interface Summary {
  name: string;
  description?: string;
  model?: string;
  version?: string;
  savedAt?: string;
  author?: string;
  placed: Placed[];
  state?: FileState["state"];
  /** Where the search found a word in the messages. */
  excerpt?: [before: string, match: string, after: string];
}

export interface Overview {
  total: number;
  found: number;
  /** Those directly in the folder that was asked for, each with how many of the prompts found it has. */
  folders: { path: string; prompts: number }[];
  /** The first of those found. */
  rows: Summary[];
}

export interface FileState {
  name: string;
  state: Exclude<PromptStatus["state"], "saved">;
}

/** A prompt's file where it is not simply the newest version. */
export interface Unsaved extends PromptStatus {
  text: string | null;
  /** Null where the file is missing or invalid. */
  prompt: Prompt | null;
}

export interface Detail {
  name: string;
  /** Highest first. */
  versions: Version[];
  /** By version id, for those that have a recorded run. */
  passRates: Record<string, PassRate>;
  placed: Placed[];
  /** The same as applications get it, without the moves that are not published. */
  live: Placed[];
  /** The text that an edit starts from. */
  text: string | null;
  unsaved: Unsaved | null;
}
