import { asPromptsError, type PromptsError } from "../errors.js";
import type { Oid } from "../git/types.js";
import { newest } from "../versioning/version.js";
import { byName } from "../wording.js";
import { ownPath, readNote, writeNote } from "./local-files.js";
import type { PromptRecord, VersionRecord } from "./records.js";
import type { Store } from "./store.js";

/** A prompt with its highest version alone. */
export interface Head extends Pick<PromptRecord, "name" | "id"> {
  version: VersionRecord;
}

/** Reading this many records costs less than keeping a note of them. */
const FEW = 100;

/**
 * Every prompt's head in the ledger's last commit, by name. Reading each record would be most of a large
 * repo's `status` or `list`, so heads are noted under their records' object ids, where none can go stale.
 */
export async function headsOf(
  { ledger, repo }: Store,
  onDamage?: (error: PromptsError) => void,
): Promise<Head[]> {
  const stored = await ledger.storedRecords();
  const path = ownPath(repo.git, "heads.json");
  const note = stored.size > FEW ? readNote<[Oid, Head][]>(path) : undefined;
  const noted = new Map(Array.isArray(note) ? note : []);

  const heads: [Oid, Head][] = [];
  let unnoted = 0;
  for (const [name, oid] of stored) {
    const known = noted.get(oid);
    const head =
      known?.name === name
        ? known
        : await ledger.recordAt(name, oid).then(headOf, (error) => void onDamage?.(asPromptsError(error)));
    if (head) heads.push([oid, head]);
    if (head && head !== known) unnoted++;
  }
  if (unnoted > FEW) writeNote(path, heads);
  return heads.map(([, head]) => head).sort(byName);
}

function headOf({ name, id, versions }: PromptRecord): Head | undefined {
  const version = newest(versions);
  return version && { name, id, version };
}
