import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync } from "node:zlib";
import type { GitObject, Oid } from "../model/types.js";
import { uniqueName, writeDurably } from "../repo/files.js";
import { looseFile, type ObjectStore } from "./object-store.js";
import { type PackWriter, packOf } from "./pack-writer.js";

/** From here on, two synced files beat one for each object. */
export const SMALLEST_PACK = 50;

/** Readers see all of the file or none. `git gc` sweeps up a `tmp_obj_` file that a crash leaves. */
export function install(file: string, data: Buffer): void {
  const temporary = join(dirname(file), `tmp_obj_${uniqueName()}`);
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeDurably(temporary, data, 0o444);
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    // Windows will not replace a file that is open, but the same name means the same content.
    if (!existsSync(file)) throw error;
  }
}

export function installPack(store: ObjectStore, writer: PackWriter): void {
  const pack = writer.pack();
  const checksum = pack.subarray(writer.size);
  const path = join(store.dir, "pack", `pack-${checksum.toString("hex")}`);
  install(`${path}.pack`, pack);
  install(`${path}.idx`, writer.index(checksum));
}

export function writeObjects(store: ObjectStore, objects: ReadonlyMap<Oid, GitObject>): void {
  const missing = new Set(store.missing(objects.keys()));
  const fresh = [...objects].filter(([oid]) => missing.has(oid));
  if (fresh.length >= SMALLEST_PACK) {
    installPack(store, packOf(fresh, store.hash));
    return;
  }
  for (const [oid, { type, data }] of fresh) {
    const whole = Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data]);
    install(looseFile(store.dir, oid), deflateSync(whole, { level: 1 }));
  }
}
