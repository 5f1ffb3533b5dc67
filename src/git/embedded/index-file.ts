import { createHash } from "node:crypto";
import { type BigIntStats, readFileSync, statSync } from "node:fs";
import { StorageError } from "../../base/errors.js";
import { FILE_MODE, nameFromRaw, rawName } from "../model/objects.js";
import { placeFor } from "../model/search.js";
import type { IndexEdit, IndexEntry } from "../model/types.js";
import { withChecksum } from "../packs/pack-writer.js";
import { ifPresent, parentsOf } from "../repo/files.js";
import { NeedsGitError } from "../repo/needs-git.js";

// The layout is in gitformat-index(5). These are offsets within an entry.
const MTIME = 8;
const MODE = 24;
const OID = 40;
const FLAGS = 60;
const NAME = 62;
/** The flags, with the extended ones in the low half. */
const FLAG = { assumeUnchanged: 0x8000_0000, stage: 0x3000_0000, skipWorktree: 0x4000, intentToAdd: 0x2000 };
const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 20;
/** Extensions that describe the entries, and that git rebuilds when they are missing. */
const CACHES = new Set(["TREE", "UNTR", "FSMN", "EOIE", "IEOT"]);
const FEATURE_BY_EXTENSION: Record<string, string> = { link: "a split index", sdir: "a sparse index" };
const EMPTY = withChecksum([Buffer.from("DIRC\0\0\0\x02\0\0\0\0")], "sha1");

function encodeEntry({ path, oid = "", mode = FILE_MODE }: IndexEdit, stats?: BigIntStats): Buffer {
  const name = Buffer.from(path);
  const entry = Buffer.alloc((NAME + name.length + 8) & ~7);
  const time = (nanoseconds = 0n): bigint[] => [nanoseconds / 10n ** 9n, nanoseconds % 10n ** 9n];
  const fields = [
    ...time(stats?.ctimeNs),
    ...time(stats?.mtimeNs),
    ...[stats?.dev, stats?.ino, BigInt(`0o${mode}`), stats?.uid, stats?.gid, stats?.size],
  ];
  for (const [n, field = 0n] of fields.entries())
    entry.writeUInt32BE(Number(BigInt.asUintN(32, field)), n * 4);
  entry.write(oid, OID, "hex");
  entry.writeUInt16BE(Math.min(name.length, 0xfff), FLAGS);
  name.copy(entry, NAME);
  return entry;
}

/** Git's index as bytes. Entries that are not edited are copied without being decoded. */
export class IndexFile {
  private readonly bytes: Buffer;
  /** For the fields that are read of every entry, as a buffer's own methods are slow until they are compiled. */
  private readonly view: DataView;
  private readonly writtenAt: number;
  /** Where each entry starts, and then where the last one ends. */
  private readonly starts = [HEADER_SIZE];
  private readonly extensions: Buffer[] = [];
  private readonly count: number;

  constructor(file: string) {
    this.writtenAt = Math.floor((ifPresent(() => statSync(file).mtimeMs) ?? 0) / 1000);
    this.bytes = ifPresent(() => readFileSync(file)) ?? EMPTY;
    if (!this.isIntact()) {
      throw new StorageError(`git's index, ${file}, is damaged`, {
        hint: "remove that file and run `git reset`, which rebuilds it and leaves your files alone",
      });
    }
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    const version = this.bytes.readUInt32BE(4);
    if (version > 3) throw new NeedsGitError(`an index of version ${version}`);
    this.count = this.bytes.readUInt32BE(8);
    let at = HEADER_SIZE;
    for (let n = 0; n < this.count; n++) {
      const known = this.view.getUint16(at + FLAGS) & 0xfff;
      const end = known < 0xfff ? this.nameStart(at) + known : this.bytes.indexOf(0, this.nameStart(at));
      at += (end - at + 8) & ~7;
      this.starts.push(at);
    }
    this.readExtensions(at);
  }

  entries(paths: readonly string[], onlySkipped = false): Map<string, IndexEntry> {
    const { bytes } = this;
    const within = (key: string): number[] =>
      key ? this.entriesFor(key).concat(this.between(`${key}/`, `${key}0`)) : this.between("", "\u0100");
    const found = new Map<string, IndexEntry>();
    const add = (n: number): void => {
      const at = this.at(n);
      const flags = this.view.getUint32(at + FLAGS) & (this.nameStart(at) > at + NAME ? ~0 : ~0xffff);
      const isSkipped = (flags & (FLAG.assumeUnchanged | FLAG.skipWorktree)) !== 0;
      if (flags & (FLAG.stage | FLAG.intentToAdd) || (onlySkipped && !isSkipped)) return;
      found.set(nameFromRaw(this.keyAt(n)), {
        oid: bytes.toString("hex", at + OID, at + FLAGS),
        mode: bytes.readUInt32BE(at + MODE).toString(8),
        isSkipped,
      });
    };
    for (const path of paths) within(rawName(path)).forEach(add);
    return found;
  }

  /**
   * Git trusts an entry's file times only when they are older than the index. So that an entry it
   * doubts today is still doubted, a rewritten index must not look newer than this.
   */
  latestSafeTime(now: number): number {
    const doubted = (at: number, n: number): boolean =>
      n < this.count && this.view.getUint32(at + MTIME) >= this.writtenAt;
    return this.starts.some(doubted) ? Math.min(now, this.writtenAt * 1000) : now;
  }

  /** `stats` has the files that match their new entries. */
  edited(edits: readonly IndexEdit[], stats: ReadonlyMap<string, BigIntStats>): Buffer {
    const byKey = new Map(edits.map((edit) => [rawName(edit.path), edit]));
    const removed = new Set<number>();
    const added = new Map<number, Buffer[]>();
    for (const [key, edit] of [...byKey].sort(([a], [b]) => (a < b ? -1 : 1))) {
      for (const n of this.entriesFor(key)) removed.add(n);
      if (!edit.oid) continue;
      for (const n of this.inTheWayOf(key)) removed.add(n);
      const place = this.search(key);
      const entries = added.get(place) ?? [];
      entries.push(encodeEntry(edit, stats.get(edit.path)));
      added.set(place, entries);
    }

    const header = Buffer.from(this.bytes.subarray(0, HEADER_SIZE));
    header.writeUInt32BE(this.count - removed.size + [...added.values()].flat().length, 8);
    const parts: Buffer[][] = [[header]];
    let next = 0;
    for (const n of [...new Set([...removed, ...added.keys(), this.count])].sort((a, b) => a - b)) {
      parts.push([this.bytes.subarray(this.at(next), this.at(n))], added.get(n) ?? []);
      next = removed.has(n) ? n + 1 : n;
    }
    return withChecksum([...parts.flat(), ...this.extensions], "sha1");
  }

  private isIntact(): boolean {
    const { bytes } = this;
    if (bytes.length < EMPTY.length || bytes.toString("latin1", 0, 4) !== "DIRC") return false;
    const checksum = bytes.subarray(-CHECKSUM_SIZE);
    // With `index.skipHash`, git writes zeros.
    if (checksum.every((byte) => byte === 0)) return true;
    return createHash("sha1").update(bytes.subarray(0, -CHECKSUM_SIZE)).digest().equals(checksum);
  }

  private readExtensions(start: number): void {
    for (let at = start; at < this.bytes.length - CHECKSUM_SIZE; ) {
      const name = this.bytes.toString("latin1", at, at + 4);
      const end = at + 8 + this.bytes.readUInt32BE(at + 4);
      // Only an extension that starts with a capital is optional.
      if (!/^[A-Z]/.test(name)) throw new NeedsGitError(FEATURE_BY_EXTENSION[name] ?? "this kind of index");
      if (!CACHES.has(name)) this.extensions.push(this.bytes.subarray(at, end));
      at = end;
    }
  }

  private at(n: number): number {
    return this.starts[n] ?? this.bytes.length;
  }

  private nameStart(at: number): number {
    return at + NAME + (this.view.getUint16(at + FLAGS) & 0x4000 ? 2 : 0);
  }

  private keyAt(n: number): string {
    const start = this.nameStart(this.at(n));
    return this.bytes.toString("latin1", start, this.bytes.indexOf(0, start));
  }

  private search(key: string): number {
    return placeFor(key, this.count, (n) => this.keyAt(n));
  }

  private between(first: string, after: string): number[] {
    const start = this.search(first);
    return Array.from({ length: this.search(after) - start }, (_, n) => start + n);
  }

  /** A path in conflict has several. */
  private entriesFor(key: string): number[] {
    return this.between(key, `${key}\0`);
  }

  /** A path cannot be both a file and a folder. `0` is the character after `/`. */
  private inTheWayOf(key: string): number[] {
    return [
      ...parentsOf(key).flatMap((parent) => this.entriesFor(parent)),
      ...this.between(`${key}/`, `${key}0`),
    ];
  }
}
