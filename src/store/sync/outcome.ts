import type { VersionRecord } from "../ledger/records.js";
import type { Conflict } from "./conflict.js";

/** What became of the local work when it was put on top of published work. The tags' replay needs to know. */
export class Outcome {
  /** Local versions that live on under another id or number, by their old id. */
  readonly replaced = new Map<string, VersionRecord>();
  /** The ids of versions and tags that did not survive. */
  readonly dropped = new Set<string>();
  /** For a dropped version, by its id: the published one that was made from a later commit. */
  readonly superseded = new Map<string, VersionRecord>();
  /** For a dropped `--base` fix, by its id: its line. */
  readonly lines = new Map<string, string>();
  /** The ids of prompts that were renamed or deleted. */
  readonly renamedOrDeleted = new Set<string>();
  readonly conflicts: Conflict[] = [];
  readonly notes: string[] = [];

  drop({ id, line }: VersionRecord): void {
    this.dropped.add(id);
    if (line !== undefined) this.lines.set(id, line);
  }
}
