import * as fs from "node:fs";
import { join } from "node:path";
import { indexPack } from "isomorphic-git";
import type { ObjectStore } from "../packs/object-store.js";
import { withChecksum } from "../packs/pack-writer.js";
import { install } from "../packs/write-objects.js";
import { withScratchFolder } from "../repo/scratch.js";

/** Stores a pack that a host sent. False when it did not arrive intact. */
export async function receivePack(store: ObjectStore, pack: Buffer): Promise<boolean> {
  if (pack.length < 32 || !withChecksum([pack.subarray(0, -20)], "sha1").equals(pack)) return false;
  const count = pack.readUInt32BE(8);
  if (count === 0) return true;
  return withScratchFolder(async (dir) => {
    fs.writeFileSync(join(dir, "incoming.pack"), pack);
    const { oids } = await indexPack({ fs, dir, gitdir: dir, filepath: "incoming.pack" });
    // It passes over an object that it cannot resolve.
    if (oids.length !== count) return false;
    const path = join(store.dir, "pack", `pack-${pack.toString("hex", pack.length - 20)}`);
    install(`${path}.pack`, pack);
    install(`${path}.idx`, fs.readFileSync(join(dir, "incoming.idx")));
    return true;
  });
}
