import type { Diff } from "../../core/version/bump.js";
import type { ExpectedMove, Placement, TagMove } from "../../core/version/placement.js";
import type {
  GATE_OPTIONS,
  MOVE_OPTIONS,
  PUBLISH_OPTIONS,
  SAVE_OPTIONS,
  Values,
} from "../../operations/options/table.js";
import type { Majors } from "../typed.js";
import type { Prompt, PromptFields, Prompts } from "../types.js";

// These types are frozen once released, and need no Node types, so they take nothing from the operations
// but the tables of options.

interface WriteOptions extends Values<typeof PUBLISH_OPTIONS> {
  /** Who to record, where it is not git's own user. */
  author?: { name: string; email: string };
}

interface MoveOptions extends WriteOptions, Values<typeof MOVE_OPTIONS> {
  /** Gives the moves that it would make, and makes none. */
  dryRun?: boolean;
  /** The moves that a dry run gave. If they would now differ, it is a conflict and nothing moves. */
  ifMoves?: readonly ExpectedMove[];
}

interface CommitOptions extends WriteOptions {
  commitMessage?: string;
  /** Writes even off the release branch. */
  release?: boolean;
}

export interface SaveOptions extends CommitOptions, Values<typeof SAVE_OPTIONS> {}

export interface UpdateOptions extends SaveOptions {
  /** The id of the version that the edit was made from. If another is the newest by now, it is refused. */
  ifNewest?: string;
}

export interface Tag {
  name: string;
  id: string;
  createdAt: string;
}

export interface Tags {
  list(): Promise<(Tag & { protected: boolean; prompts: (Placement & { name: string })[] })[]>;
  create(tag: string, options?: WriteOptions): Promise<Tag>;
  rename(from: string, to: string, options?: WriteOptions & Values<typeof GATE_OPTIONS>): Promise<Tag>;
  delete(tag: string, options?: WriteOptions): Promise<Tag>;
  /** With a `weight`, the version becomes the candidate for that percentage of keys. */
  assign(
    tag: string,
    references: string | readonly string[],
    options?: MoveOptions & { weight?: number },
  ): Promise<TagMove[]>;
  /** Takes the prompt `name` off the tag. */
  unassign(
    tag: string,
    name: string,
    options?: Omit<MoveOptions, "allowBreaking" | "skipEvals">,
  ): Promise<TagMove[]>;
  /** Moves the prompts in `names`, or else every prompt under `from`. */
  promote(
    from: string,
    to: string,
    options?: MoveOptions & { names?: readonly string[] },
  ): Promise<TagMove[]>;
  /** Takes the prompt `name` a step back, or else undoes the tag's last move. */
  rollback(tag: string, options?: Omit<MoveOptions, "skipEvals"> & { name?: string }): Promise<TagMove[]>;
}

/** The prompts of a local repo, which can also be changed. */
export interface RepoPrompts<M extends Majors = Record<never, never>> extends Prompts<M> {
  create(name: string, fields: PromptFields & SaveOptions): Promise<Prompt>;
  /** Changes the fields given, and keeps the file's comments and layout. Tags alone make no version. */
  update(name: string, fields: PromptFields & UpdateOptions): Promise<Prompt>;
  /** Saves an old version's text as a new version. */
  restore(reference: string, options?: SaveOptions): Promise<Prompt>;
  delete(name: string, options?: CommitOptions): Promise<void>;
  /** Each side is a version, range or tag. `from` defaults to the newest version, and `to` to the file. */
  diff(name: string, from?: string, to?: string): Promise<Diff>;
  readonly tags: Tags;
}
