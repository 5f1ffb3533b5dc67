import { lstatSync } from "node:fs";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_PATHS } from "../ledger/ledger.js";
import { FEW } from "../newest-versions.js";
import { readNote, statePath, writeNote } from "../repo/local-files.js";
import type { Store } from "../store.js";
import { filesNotIn } from "../sync/changed-files.js";
import type { Checkout } from "./checkout.js";
import { nameAt, type WorkingFile } from "./working-files.js";

type Stamp = [inode: number, size: number, modified: number, changed: number];

interface Note {
  config: string;
  /** The commits of the user's branch and of the ledger that the files agreed with. */
  head: Oid;
  ledger: Oid;
  files: [path: string, version: string, ...Stamp][];
}

/** A file's times may be this coarse, so an edit within it could leave them as they were. */
const CLOCK_STEP_MS = 2000;

/**
 * The prompt files that held just their newest version, and were committed so, when last read. As git does, it
 * goes by a file's size and times, since reading each would be most of a large repo's `status`.
 */
export class SavedFiles {
  private readonly stamps = new Map<string, Stamp>();
  private readonly stillSaved: Note["files"] = [];
  private readonly settledBy = Date.now() - CLOCK_STEP_MS;

  private constructor(
    private readonly store: Store,
    private readonly now: Partial<Omit<Note, "files">>,
    private readonly noted: ReadonlyMap<string, Note["files"][number]>,
  ) {}

  static async open(store: Store, { commit: head }: Checkout): Promise<SavedFiles> {
    const { config } = store.repo;
    const now = { config: JSON.stringify(config), head, ledger: store.ledger.branch.tip };
    const note = readNote<Note>(pathOf(store));
    const isUsable = note?.config === now.config && Array.isArray(note.files);
    const files = isUsable && (await changedBetween(store, note.head, head, config.dir));
    const records = files && (await changedBetween(store, note.ledger, now.ledger, LEDGER_PATHS.records));
    if (!records) return new SavedFiles(store, now, new Map());
    const noted = new Map<string, Note["files"][number]>();
    for (const file of note.files) noted.set(file[0], file);
    for (const path of files) noted.delete(path);
    const renewed = new Set(records);
    if (renewed.size > 0)
      for (const path of noted.keys())
        if (renewed.has(LEDGER_PATHS.record(nameAt(store.repo, path) ?? path))) noted.delete(path);
    return new SavedFiles(store, now, noted);
  }

  /** The file's version, if it is still saved. Ask before reading the file, so that an edit meanwhile is seen later. */
  versionOf({ path }: WorkingFile): string | undefined {
    const stats = lstatSync(`${this.store.repo.root}/${path}`, { throwIfNoEntry: false });
    if (!stats || stats.ctimeMs > this.settledBy) return undefined;
    const { ino, size } = stats;
    const modified = Math.trunc(stats.mtimeMs);
    const changed = Math.trunc(stats.ctimeMs);
    const file = this.noted.get(path);
    if (file?.[2] !== ino || file[3] !== size || file[4] !== modified || file[5] !== changed) {
      this.stamps.set(path, [ino, size, modified, changed]);
      return undefined;
    }
    this.stillSaved.push(file);
    return file[1];
  }

  /** Notes the files that were read and found saved, beside those that still are. */
  remember(found: readonly { path: string; version: string }[]): void {
    const fresh = found.flatMap(({ path, version }): Note["files"] => {
      const stamp = this.stamps.get(path);
      return stamp === undefined ? [] : [[path, version, ...stamp]];
    });
    if (fresh.length > FEW)
      writeNote(pathOf(this.store), { ...this.now, files: [...this.stillSaved, ...fresh] });
  }
}

const pathOf = ({ repo }: Store): string => statePath(repo.git, "saved-files.json");

/** Nothing where a commit is gone. */
async function changedBetween(
  { draft }: Store,
  before: Oid | undefined,
  after: Oid | undefined,
  folder: string,
): Promise<string[] | undefined> {
  const [a, b] = [before && (await draft.findCommit(before)), after && (await draft.findCommit(after))];
  if (!a || !b) return undefined;
  const sides = [
    await filesNotIn(draft, a.tree, b.tree, folder),
    await filesNotIn(draft, b.tree, a.tree, folder),
  ];
  return sides.flatMap((files) => [...files.keys()]);
}
