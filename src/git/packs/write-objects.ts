import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync, type ZlibOptions } from "node:zlib";
import type { GitObject, Oid } from "../model/types.js";
import { allEnded, inFolder, uniqueName, writeDurably } from "../repo/files.js";
import { looseFile, type ObjectStore } from "./object-store.js";
import { type PackWriter, packOf } from "./pack-writer.js";

/** From here on, two synced files beat one for each object. */
export const SMALLEST_PACK = 50;

/**
 * Readers see all of a file or none, and see the files in this order. They are synced at once, which lets the
 * disk commit them together. `git gc` sweeps up a `tmp_obj_` file that a crash leaves.
 */
export async function install(files: readonly (readonly [file: string, data: Buffer])[]): Promise<void> {
  const steps = files.map(([file, data]) => ({
    file,
    data,
    from: inFolder(dirname(file), `tmp_obj_${uniqueName()}`),
  }));
  try {
    await allEnded(steps.map(({ from, data }) => writeSynced(from, data)));
    for (const { from, file } of steps) rename(from, file);
  } catch (error) {
    for (const { from } of steps) rmSync(from, { force: true });
    throw error;
  }
}

async function writeSynced(file: string, data: Buffer): Promise<void> {
  mkdirSync(dirname(file), { recursive: true });
  await writeDurably(file, data, 0o444);
}

function rename(from: string, file: string): void {
  try {
    renameSync(from, file);
  } catch (error) {
    // Windows will not replace a file that is open, but the same name means the same content.
    if (!existsSync(file)) throw error;
    rmSync(from, { force: true });
  }
}

export function installPack(store: ObjectStore, writer: PackWriter): Promise<void> {
  const pack = writer.pack();
  const checksum = pack.subarray(writer.size);
  const path = join(store.dir, "pack", `pack-${checksum.toString("hex")}`);
  return install([
    [`${path}.pack`, pack],
    [`${path}.idx`, writer.index(checksum)],
  ]);
}

export function writeObjects(store: ObjectStore, objects: ReadonlyMap<Oid, GitObject>): Promise<void> {
  const missing = new Set(store.missing(objects.keys()));
  const fresh = [...objects].filter(([oid]) => missing.has(oid));
  if (fresh.length >= SMALLEST_PACK) return installPack(store, packOf(fresh, store.hash));
  return install(fresh.map(([oid, object]) => [looseFile(store.dir, oid), encodeLoose(object)]));
}

function encodeLoose({ type, data }: GitObject): Buffer {
  const whole = Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data]);
  return deflateSync(whole, { ...effortFor(type, whole.length), chunkSize: whole.length + 1024 });
}

function effortFor(type: GitObject["type"], size: number): ZlibOptions {
  // With its usual sizes, zlib spends longer clearing its tables than packing a small object.
  if (size < 4096) return { level: 1, memLevel: 4, windowBits: 12 };
  // A large tree is mostly hashes, which do not shrink.
  return { level: type === "tree" ? 0 : 1 };
}
