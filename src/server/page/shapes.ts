import type { Prompt } from "../../core/prompt/types.js";
import type { Placement } from "../../core/version/placement.js";
import type { Version } from "../../core/version/version.js";
import type { PromptStatus } from "../../operations/prompts/status.js";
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
  /** What `push` would publish, in words. */
  unpushed: string[];
  remarks: Remark[];
  tags: { name: string; protected: boolean }[];
  readOnly: "token" | "replica" | null;
  /** The name of the token that was shown, where the server asks for one. */
  token: string | null;
}

export type Placed = Placement & { tag: string };

/** What the list shows of a saved prompt. */
export interface Summary {
  name: string;
  description?: string;
  model?: string;
  version: string;
  savedAt: string;
  placed: Placed[];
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
  /** The text that an edit starts from. */
  text: string | null;
  unsaved: Unsaved | null;
}
