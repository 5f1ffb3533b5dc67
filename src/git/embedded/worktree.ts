import { type BigIntStats, lstatSync } from "node:fs";
import { join } from "node:path";
import { hashObject } from "../model/objects.js";
import type { IndexEdit } from "../model/types.js";
import type { ObjectStore } from "../packs/object-store.js";
import type { Config } from "../repo/config-file.js";
import { ifPresent } from "../repo/files.js";
import { dateIndex } from "../repo/index-grace.js";
import type { Layout } from "../repo/location.js";
import type { Locks } from "../repo/locks.js";
import { NeedsGitError } from "../repo/needs-git.js";
import { rootOf } from "../repo/state.js";
import { readWorkingFiles } from "../repo/working-files.js";
import { IndexFile } from "./index-file.js";
import { attributeReader } from "./patterns.js";

export interface Repo {
  layout: Layout;
  config: Config;
  store: ObjectStore;
}

export function readFiles(
  { layout, config, store }: Repo,
  paths: readonly string[],
): Promise<Map<string, Buffer>> {
  return readWorkingFiles(rootOf(layout), paths, {
    config,
    attributes: async () => attributeReader(layout, config),
    objects: { readObject: async (oid) => store.read(oid) },
    staged: async (wanted) => new IndexFile(layout.indexFile).entries(wanted),
    filter: (_, feature) => Promise.reject(new NeedsGitError(feature)),
  });
}

/** Taken before the files are read, so that a change in between shows as a change. */
async function statsOfMatching(repo: Repo, edits: readonly IndexEdit[]): Promise<Map<string, BigIntStats>> {
  const stats = new Map<string, BigIntStats>();
  for (const { path, oid } of edits) {
    const found = oid && ifPresent(() => lstatSync(join(rootOf(repo.layout), path), { bigint: true }));
    if (found) stats.set(path, found);
  }
  const files = await readFiles(repo, [...stats.keys()]);
  for (const { path, oid } of edits) {
    const data = files.get(path);
    if (!data || hashObject("sha1", { type: "blob", data }) !== oid) stats.delete(path);
  }
  return stats;
}

/** Gives a file to rename over the index, which must be locked. */
export async function stageIndex(repo: Repo, edits: readonly IndexEdit[], locks: Locks): Promise<string> {
  const index = new IndexFile(repo.layout.indexFile);
  const time = index.latestSafeTime(Date.now());
  const staged = await locks.stage(index.edited(edits, await statsOfMatching(repo, edits)));
  dateIndex(staged, time);
  return staged;
}
