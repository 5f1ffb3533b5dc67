import { rmSync, statSync } from "node:fs";
import { StorageError, systemCode } from "../../base/errors.js";
import type { Oid } from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import { inFolder, namesIn } from "../repo/files.js";
import { isOid, looseFile, type ObjectStore, packsIn } from "./object-store.js";
import { PackWriter } from "./pack-writer.js";
import { installPack } from "./write-objects.js";

/** Where `gc.auto` and `gc.autoPackLimit` say nothing. */
const MOST = { loose: 1024, packs: 50 };
/** A loose object larger than this is left as it is. */
const SMALL_BYTES = 4 * 1024 * 1024;
/** What one round takes on, which bounds its time and memory. */
const ROUND = { bytes: 24 * 1024 * 1024, objects: 8192 };
const FAN_OUT = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function looseIn(store: ObjectStore, folders: readonly string[]): Oid[] {
  return folders
    .flatMap((folder) => namesIn(inFolder(store.dir, folder)).map((name) => folder + name))
    .filter((oid) => isOid(oid, store.hash));
}

/** The small ones among them, oldest first. */
function small(store: ObjectStore, oids: readonly Oid[]): Oid[] {
  return oids
    .flatMap((oid) => {
      const stats = statSync(looseFile(store.dir, oid), { throwIfNoEntry: false });
      return stats && stats.size <= SMALL_BYTES ? { oid, time: stats.mtimeMs } : [];
    })
    .sort((a, b) => a.time - b.time)
    .map(({ oid }) => oid);
}

/** The loose objects to pack: none until there are many. */
export function crowdedLoose(store: ObjectStore, config: Config): Oid[] {
  const limit = Number(config.get("gc.auto") ?? MOST.loose);
  if (!(limit > 0) || config.flag("extensions.preciousObjects")) return [];
  // Names are evenly spread, so a sixteenth of the folders tells how many there are.
  const sample = looseIn(store, FAN_OUT.slice(0, 16));
  if (sample.length * 16 <= limit || small(store, sample).length * 16 <= limit) return [];
  return small(store, looseIn(store, FAN_OUT).slice(0, ROUND.objects));
}

/** Whether it is worth a process to ask git about merging them. */
export function crowdedPacks(store: ObjectStore, config: Config): boolean {
  const limit = Number(config.get("gc.autoPackLimit") ?? MOST.packs);
  return config.get("gc.auto") !== "0" && limit > 0 && packsIn(store.dir).length > limit;
}

/**
 * For a machine without git. Nothing is removed before a new pack on disk holds it, so this needs no lock.
 * It follows a write that has succeeded, so a full disk here is nobody's failure.
 */
export async function packLoose(store: ObjectStore, loose: readonly Oid[]): Promise<void> {
  const writer = new PackWriter(store.hash);
  const take = (oid: Oid): boolean => {
    try {
      const object = writer.size > ROUND.bytes ? undefined : store.read(oid);
      if (object) writer.add(oid, object);
      return object !== undefined;
    } catch (error) {
      // Damage stays where it is, for `git fsck` to report.
      if (error instanceof StorageError) return false;
      throw error;
    }
  };
  try {
    const packed = loose.filter(take);
    if (packed.length > 0) await installPack(store, writer);
    for (const oid of packed) rmSync(looseFile(store.dir, oid), { force: true });
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}
