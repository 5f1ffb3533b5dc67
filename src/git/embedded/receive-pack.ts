import * as fs from "node:fs";
import { join } from "node:path";
import { indexPack } from "isomorphic-git";
import type { GitObject, Oid } from "../model/types.js";
import { ObjectStore } from "../packs/object-store.js";
import { withChecksum } from "../packs/pack-writer.js";
import { install, SMALLEST_PACK, writeObjects } from "../packs/write-objects.js";
import { withScratchFolder } from "../repo/scratch.js";

/** Stores a pack that a host sent. False when it did not arrive intact. */
export async function receivePack(store: ObjectStore, pack: Buffer, tips: readonly Oid[]): Promise<boolean> {
  if (pack.length < 32 || !withChecksum([pack.subarray(0, -20)], "sha1").equals(pack)) return false;
  const count = pack.readUInt32BE(8);
  if (count === 0) return true;
  return withScratchFolder(async (dir) => {
    const incoming = join(dir, "pack", "incoming");
    fs.mkdirSync(join(dir, "pack"));
    fs.writeFileSync(`${incoming}.pack`, pack);
    const { oids } = await indexPack({ fs, dir, gitdir: dir, filepath: "pack/incoming.pack" });
    // It passes over an object that it cannot resolve.
    if (oids.length !== count) return false;
    if (count < SMALLEST_PACK) {
      // Only git merges packs, so each small fetch must not leave one. A tip comes last: it stands for all behind it.
      const received = new ObjectStore(dir, store.hash);
      const objects = new Map<Oid, GitObject>();
      for (const oid of oids.toSorted((a, b) => tips.indexOf(a) - tips.indexOf(b))) {
        const object = received.read(oid);
        if (object) objects.set(oid, object);
      }
      received.close();
      await writeObjects(store, objects);
      return true;
    }
    const path = join(store.dir, "pack", `pack-${pack.toString("hex", pack.length - 20)}`);
    await install([
      [`${path}.pack`, pack],
      [`${path}.idx`, fs.readFileSync(`${incoming}.idx`)],
    ]);
    return true;
  });
}
