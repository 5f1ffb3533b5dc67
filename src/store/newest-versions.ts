import { asPromptsError, type PromptsError } from "../base/errors.js";
import { byName } from "../base/text.js";
import { newest } from "../core/version/version.js";
import type { Oid } from "../git/model/types.js";
import type { PromptRecord, VersionRecord } from "./ledger/records.js";
import { readNote, statePath, writeNote } from "./repo/local-files.js";
import type { Store } from "./store.js";

/** A prompt with its highest version alone. */
export interface NewestVersion extends Pick<PromptRecord, "name" | "id"> {
  version: VersionRecord;
}

/** Reading this many records or files costs less than keeping a note of them. */
export const FEW = 100;

/**
 * Every prompt's head in the ledger's last commit, by name. Reading each record would be most of a large
 * repo's `status` or `list`, so heads are noted under their records' object ids, where none can go stale.
 */
export async function newestVersions(
  { ledger, repo }: Store,
  onDamage?: (error: PromptsError) => void,
): Promise<NewestVersion[]> {
  const stored = await ledger.storedRecords();
  const path = statePath(repo.git, "heads.json");
  const note = stored.size > FEW ? readNote<[Oid, NewestVersion][]>(path) : undefined;
  const noted = new Map(Array.isArray(note) ? note : []);

  const heads: [Oid, NewestVersion][] = [];
  let unnoted = 0;
  for (const [name, oid] of stored) {
    const known = noted.get(oid);
    const head =
      known?.name === name
        ? known
        : await ledger.recordAt(name, oid).then(newestOf, (error) => void onDamage?.(asPromptsError(error)));
    if (head) heads.push([oid, head]);
    if (head && head !== known) unnoted++;
  }
  if (unnoted > FEW) writeNote(path, heads);
  return heads.map(([, head]) => head).sort(byName);
}

function newestOf({ name, id, versions }: PromptRecord): NewestVersion | undefined {
  const version = newest(versions);
  return version && { name, id, version };
}
