import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import type { GitObject, Oid } from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import { ifPossible, namesIn } from "../repo/files.js";
import { isOid, looseFile, type ObjectStore, packsIn } from "./object-store.js";
import { PackWriter } from "./pack-writer.js";
import { installPack } from "./write-objects.js";

const MOST_LOOSE = 1024;
const MOST_SMALL_PACKS = 16;
/** A file larger than this, loose or a pack, is left as it is. */
const SMALL_BYTES = 4 * 1024 * 1024;
/** What one round takes on, which bounds its time and memory. */
const ROUND = { bytes: 24 * 1024 * 1024, looseObjects: 8192 };
/** A pack with one of these beside it is in git's care. */
const SPECIAL = ["keep", "promisor", "mtimes", "bitmap"];
const FAN_OUT = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function looseIn(store: ObjectStore, folders: readonly string[]): Oid[] {
  return folders
    .flatMap((folder) => namesIn(join(store.dir, folder)).map((name) => folder + name))
    .filter((oid) => isOid(oid, store.hash));
}

/** The small ones among the files, oldest first. */
function small<T>(items: readonly T[], fileOf: (item: T) => string): T[] {
  return items
    .flatMap((item) => {
      const stats = statSync(fileOf(item), { throwIfNoEntry: false });
      return stats && stats.size <= SMALL_BYTES ? { item, time: stats.mtimeMs } : [];
    })
    .sort((a, b) => a.time - b.time)
    .map(({ item }) => item);
}

function crowdedLoose(store: ObjectStore, limit: number): Oid[] {
  const fileOf = (oid: Oid): string => looseFile(store.dir, oid);
  // Names are evenly spread, so a sixteenth of the folders tells how many there are.
  const sample = looseIn(store, FAN_OUT.slice(0, 16));
  if (sample.length * 16 <= limit || small(sample, fileOf).length * 16 <= limit) return [];
  return small(looseIn(store, FAN_OUT).slice(0, ROUND.looseObjects), fileOf);
}

function crowdedPacks(store: ObjectStore): string[] {
  const packs = packsIn(store.dir);
  if (packs.length <= MOST_SMALL_PACKS || existsSync(join(store.dir, "pack", "multi-pack-index"))) return [];
  const plain = packs.filter((path) => !SPECIAL.some((extension) => existsSync(`${path}.${extension}`)));
  const candidates = small(plain, (path) => `${path}.pack`);
  return candidates.length > MOST_SMALL_PACKS ? candidates : [];
}

/** Damage stays where it is, for `git fsck` to report. */
function readIntact(store: ObjectStore, oid: Oid): GitObject | undefined {
  try {
    return store.read(oid);
  } catch (error) {
    if (error instanceof StorageError) return undefined;
    throw error;
  }
}

/** Nothing is removed before a new pack on disk holds all of it, so this needs no lock. */
function repack(store: ObjectStore, loose: readonly Oid[], packs: readonly string[]): void {
  const writer = new PackWriter(store.hash);
  const packed = new Set<Oid>();
  const take = (oid: Oid): boolean => {
    const object = packed.has(oid) || writer.size > ROUND.bytes ? undefined : readIntact(store, oid);
    if (object) {
      writer.add(oid, object);
      packed.add(oid);
    }
    return packed.has(oid);
  };
  const spentPacks = packs.filter((path) => store.oidsIn(path)?.every(take));
  const spentLoose = loose.filter(take);
  if (packed.size === 0) return;
  const written = installPack(store, writer);
  for (const oid of spentLoose) rmSync(looseFile(store.dir, oid), { force: true });
  store.close();
  for (const path of spentPacks.filter((spent) => spent !== written)) {
    for (const extension of ["idx", "pack", "rev"]) rmSync(`${path}.${extension}`, { force: true });
  }
}

/** Follows a write that has succeeded, so a full disk here is nobody's failure. */
export function compact(store: ObjectStore, config: Config): void {
  const limit = Number(config.get("gc.auto") ?? MOST_LOOSE);
  if (!(limit > 0) || config.flag("extensions.preciousObjects")) return;
  ifPossible(() => repack(store, crowdedLoose(store, limit), crowdedPacks(store)));
}
