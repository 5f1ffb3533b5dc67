import { join } from "node:path";
import type { GitObject, HashName, Oid } from "../model/types.js";
import { packOf } from "../packs/pack-writer.js";
import { SMALLEST_PACK } from "../packs/write-objects.js";
import type { Config } from "../repo/config-file.js";
import { failure, type GitCommand } from "./command.js";

const UNKNOWN_OPTION = 129;

export async function writeObjects(
  git: GitCommand,
  objects: ReadonlyMap<Oid, GitObject>,
  hash: HashName,
): Promise<void> {
  const command = objects.size < SMALLEST_PACK ? ["unpack-objects", "-q"] : ["index-pack", "--stdin"];
  await git.output(["-c", "core.fsync=objects,pack-metadata", ...command], {
    input: packOf(objects, hash).pack(),
  });
}

/** Has git pack these loose objects, and then do the upkeep that it would do after a commit. */
export async function maintain(
  git: GitCommand,
  config: Config,
  objectDir: string,
  loose: readonly Oid[],
): Promise<void> {
  if (loose.length > 0) {
    await git.output(["pack-objects", "-q", "--delta-base-offset", join(objectDir, "pack", "pack")], {
      input: `${loose.join("\n")}\n`,
    });
    await git.output(["prune-packed", "-q"]);
  }
  if (config.flag("maintenance.auto") === false) return;
  const args = ["maintenance", "run", "--auto", "--quiet"];
  const detach = config.flag("maintenance.autoDetach") ?? config.flag("gc.autoDetach") ?? true;
  const outcome = await git.run([...args, detach ? "--detach" : "--no-detach"]);
  // Before 2.47 there is no such option, and `git gc` detaches by itself.
  if (outcome.status === UNKNOWN_OPTION) await git.output(args);
  else if (outcome.status !== 0) throw failure(args, outcome);
}
