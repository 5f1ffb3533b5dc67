import type { Problem } from "../../base/errors.js";
import type { Prompt } from "../prompt/types.js";
import type { PromptRecord, VersionRecord } from "../version/records.js";
import type { Meaning } from "./edit.js";

/** All that the planner knows of a checkout. Only what bears on a file is gathered for it. */
export interface Facts {
  files: FileFacts[];
  withoutFile: PromptWithoutFile[];
  /** Only some prompts were asked about. `withoutFile` then serves to spot renames alone. */
  isPartial?: boolean;
  /** The paths of the untracked files that git ignores. */
  ignored: ReadonlySet<string>;
}

export interface PromptFile {
  name: string;
  path: string;
}

export interface ReadFile extends PromptFile {
  content: Buffer;
  /** The SHA-256 of the content. */
  digest: string;
  /** It differs from the last commit's, or has an edit through a fragment that does. */
  uncommitted: boolean;
  /** The version that it would build on. */
  current: VersionRecord | undefined;
  fragments?: FragmentUse;
}

export interface FragmentUse {
  /** The names of those that the file includes, directly or not. */
  used: string[];
  /** Those of them that were edited since its version. */
  edited: string[];
}

export type FileFacts =
  /** Its name or place cannot be a prompt's, whatever it holds. */
  | (PromptFile & { kind: "misnamed"; fault: Problem })
  /** It is a symbolic link, or its prompt's stored versions are damaged. */
  | (PromptFile & { kind: "unusable"; fault: Problem })
  /** It was left behind by a prompt that has been deleted or renamed. */
  | (ReadFile & Leftover & { kind: "leftover" })
  /** `caseTwin` is a prompt whose name differs from a new one's only by letter case. */
  | (ReadFile & { kind: "read"; meaning: Meaning; history?: History; caseTwin?: string });

export interface Leftover {
  gone: NonNullable<PromptRecord["gone"]>;
  /** It has a committed change that no version held, and that the deletion or rename does not supersede. */
  isUnheld: boolean;
}

/** How the checkout stands to the version that an edited file would build on. */
export interface History {
  relation: Relation;
  /** The last version that was saved from the file as the last commit has it. */
  committedAs: VersionRecord | undefined;
  /** The file has a committed change that no version holds or supersedes. Known where it is `unrelated`. */
  isUnheld?: boolean;
  /** This clone does not have that version's commit, so it cannot merge it. Known where it is `unrelated`. */
  lacksCommit?: boolean;
}

export type Relation =
  /** The last commit has that version's file. */
  | "same-file"
  /** The last commit descends from that version's. */
  | "descends"
  /** That version's commit descends from the last commit, and the file is untouched. */
  | "precedes"
  /** A rebase or squash has made new commits, one of which had that version's file. */
  | "once-held"
  /** The file makes that version's edit too. */
  | "same-edit"
  | "unrelated";

export interface PromptWithoutFile extends PromptFile {
  current: VersionRecord | undefined;
  /** The SHA-256 of the file that the last commit has for it. */
  committedDigest: string | undefined;
  /** The checkout's history has its newest version. */
  isMerged: boolean;
  /** That version's prompt, where this checkout has had the file and some file is new. */
  prompt?: Prompt;
}
