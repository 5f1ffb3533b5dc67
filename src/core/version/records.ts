import type { Bump, Change } from "./bump.js";
import type { Override, Version } from "./version.js";

/** What the ledger knows of a version. */
export interface VersionRecord {
  version: string;
  number: number;
  id: string;
  digest: string;
  /** The SHA-256 of the file as saved. It tells an unchanged working file without parsing it. */
  fileDigest: string;
  /** Names the rules that read the file into the stored JSON. */
  rules?: string;
  bump: Bump;
  reasons: Pick<Change, "path" | "kind" | "bump">[];
  /** The id of the version that it builds on. */
  parent?: string;
  /** The older line that it was saved on with `--base`. */
  line?: string;
  message: string;
  author: Version["author"];
  createdAt: string;
  commit: string;
  unreviewed?: Override;
}

/** What the ledger knows of a name. A name that was deleted or moved away keeps a record with no versions. */
export interface PromptRecord {
  name: string;
  id: string;
  /** The highest major and number that earlier prompts had under this name. They are never given again. */
  floor?: { major: number; number: number };
  gone?: { movedTo?: string; commit?: string; at: string };
  /** In order of saving. */
  versions: VersionRecord[];
}
