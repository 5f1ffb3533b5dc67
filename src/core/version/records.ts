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
  /** Where the file had includes. The file as saved has them expanded, and this is of the file as written. */
  source?: { digest: string; fragments: IncludedFragment[] };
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

/** A fragment as a version took it in, directly or through another. */
export interface IncludedFragment {
  name: string;
  /** The SHA-256 of its text. */
  digest: string;
  /** Of that text with its own includes expanded, which tells where in the version it ends. */
  length: number;
}

/** The SHA-256 of the version's file as its author wrote it. */
export function writtenDigest({ source, fileDigest }: VersionRecord): string {
  return source?.digest ?? fileDigest;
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
