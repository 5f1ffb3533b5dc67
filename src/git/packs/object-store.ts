import { existsSync, readFileSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { inflateSync } from "node:zlib";
import { StorageError, systemCode } from "../../base/errors.js";
import type { GitObject, HashName, Oid } from "../model/types.js";
import { ifPossible, ifPresent, inFolder, namesIn, readText } from "../repo/files.js";
import { BaseCache, PACK_TYPES, Pack } from "./pack.js";

function damagedObject(oid: Oid, why: string): StorageError {
  return new StorageError(`git object ${oid} is damaged: ${why}`, {
    hint: "run `git fsck` to see the extent, and restore the repo from another clone",
  });
}

export function isOid(text: string, hash: HashName): boolean {
  return text.length === (hash === "sha1" ? 40 : 64) && /^[0-9a-f]+$/.test(text);
}

export function looseFile(objectDir: string, oid: Oid): string {
  return inFolder(inFolder(objectDir, oid.slice(0, 2)), oid.slice(2));
}

function readLoose(file: string): GitObject | undefined {
  const deflated = ifPresent(() => readFileSync(file));
  if (!deflated) return undefined;
  // The default is 16 KB for each object, and most are a hundredth of that.
  const whole = inflateSync(deflated, { chunkSize: deflated.length * 4 + 64 });
  const end = whole.indexOf(0);
  const [name, size] = whole.toString("latin1", 0, end).split(" ");
  const type = PACK_TYPES.find((known) => known === name);
  if (!type || Number(size) !== whole.length - end - 1) throw new RangeError("its header is wrong");
  return { type, data: whole.subarray(end + 1) };
}

/** A repo's loose objects and packs, with those of the repos that it borrows from. */
export class ObjectStore {
  private readonly packs = new Map<string, Pack>();
  private readonly cache = new BaseCache();
  private folders: string[] = [];
  /** Why a pack could not be opened. It matters only when an object is nowhere else. */
  private unreadable: unknown;

  constructor(
    readonly dir: string,
    readonly hash: HashName,
    private readonly borrowedDirs: readonly string[] = [],
  ) {}

  read(oid: Oid): GitObject | undefined {
    if (!isOid(oid, this.hash)) return undefined;
    try {
      let object = this.lookUp(oid);
      // An object moves only into a new pack, so a miss is final once no new pack turns up.
      while (!object && this.rescan()) object = this.lookUp(oid);
      if (!object && this.unreadable) throw this.unreadable;
      return object;
    } catch (error) {
      throw error instanceof Error && !systemCode(error) ? damagedObject(oid, error.message) : error;
    }
  }

  /** Those that are not stored yet. The others are touched, so that `git gc` does not take them for litter. */
  missing(oids: Iterable<Oid>): Oid[] {
    this.rescan();
    const now = new Date();
    const touched = new Set<string>();
    const touch = (file: string): boolean =>
      touched.has(file) ||
      (ifPossible(() => {
        utimesSync(file, now, now);
        return touched.add(file).has(file);
      }) ??
        false);
    return [...oids].filter((oid) => {
      const packed = this.findPacked(oid);
      const file = packed ? `${packed.pack.path}.pack` : looseFile(this.dir, oid);
      return !(existsSync(file) && touch(file));
    });
  }

  close(): void {
    for (const pack of this.packs.values()) pack.close();
    this.packs.clear();
    this.folders = [];
  }

  /** Whether anything has changed since the last look. */
  rescan(): boolean {
    const folders = new Set([this.dir, ...this.borrowedDirs]);
    for (const folder of folders) {
      const alternates = readText(join(folder, "info", "alternates"))?.match(/^[^#\n].*/gm) ?? [];
      for (const alternate of alternates) folders.add(resolve(folder, alternate));
    }
    let changed = folders.size !== this.folders.length;
    this.folders = [...folders];
    this.unreadable = undefined;
    const paths = this.folders.flatMap((folder) => packsIn(folder));
    for (const [path, pack] of this.packs) {
      if (paths.includes(path)) continue;
      pack.close();
      this.packs.delete(path);
      changed = true;
    }
    for (const path of paths) if (!this.packs.has(path) && this.openPack(path)) changed = true;
    return changed;
  }

  private openPack(path: string): boolean {
    try {
      this.packs.set(path, new Pack(path, this.hash === "sha1" ? 20 : 32, this.cache));
      return true;
    } catch (error) {
      // Gone since the listing: a repack has put its objects into a pack that the next one will show.
      if (
        systemCode(error) === "ENOENT" &&
        packsIn(resolve(path, "../..")).every((other) => other !== path)
      ) {
        return true;
      }
      this.unreadable = error;
      return false;
    }
  }

  private findPacked(oid: Oid): { pack: Pack; offset: number } | undefined {
    const name = Buffer.from(oid, "hex");
    for (const pack of this.packs.values()) {
      const offset = pack.offsetOf(name);
      if (offset !== undefined) return { pack, offset };
    }
    return undefined;
  }

  private lookUp(oid: Oid): GitObject | undefined {
    const packed = this.findPacked(oid);
    if (packed) return packed.pack.read(packed.offset);
    for (const folder of this.folders) {
      const object = readLoose(looseFile(folder, oid));
      if (object) return object;
    }
    return undefined;
  }
}

/** The paths, without extension, of the packs that have both of their files. */
export function packsIn(objectDir: string): string[] {
  const names = new Set(namesIn(join(objectDir, "pack")));
  return [...names]
    .filter((name) => name.endsWith(".idx") && !name.startsWith("."))
    .map((name) => name.slice(0, -".idx".length))
    .filter((name) => names.has(`${name}.pack`))
    .map((name) => join(objectDir, "pack", name));
}
