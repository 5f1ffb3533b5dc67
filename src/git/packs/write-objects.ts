import {
  closeSync,
  existsSync,
  fsync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { deflateSync } from "node:zlib";
import type { GitObject, Oid } from "../model/types.js";
import { uniqueName } from "../repo/files.js";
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
    from: join(dirname(file), `tmp_obj_${uniqueName()}`),
  }));
  const written = await Promise.allSettled(steps.map(({ from, data }) => writeSynced(from, data)));
  try {
    for (const result of written) if (result.status === "rejected") throw result.reason;
    for (const { from, file } of steps) rename(from, file);
  } catch (error) {
    for (const { from } of steps) rmSync(from, { force: true });
    throw error;
  }
}

async function writeSynced(file: string, data: Buffer): Promise<void> {
  mkdirSync(dirname(file), { recursive: true });
  const fd = openSync(file, "w", 0o444);
  try {
    writeFileSync(fd, data);
    await promisify(fsync)(fd);
  } finally {
    closeSync(fd);
  }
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
  return deflateSync(whole, { level: 1, chunkSize: whole.length + 64 });
}
