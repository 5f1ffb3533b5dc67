import { lstatSync } from "node:fs";
import { join } from "node:path";
import { SUITE_SUFFIX } from "../../core/suite/paths.js";
import { shortName } from "../../git/model/ref-names.js";
import { proposedTips } from "../../operations/publish/proposals.js";
import { sha256 } from "../../store/ledger/records.js";
import { resultSides } from "../../store/results/results.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { findPromptFiles, TEXT_SUFFIX } from "../../store/worktree/working-files.js";

const WATCHED = new RegExp(`${TEXT_SUFFIX.source}|${SUITE_SUFFIX.source}`, "i");

/** A replica has none, and neither has a bare repo. */
export function hasFiles({ repo }: Store): boolean {
  return repo.git.location.root !== undefined;
}

/** Changes with the versions, the tags, the settings, the branch and any prompt, fragment or suite. It reads none. */
export async function fingerprintOf(store: Store): Promise<string> {
  const { repo, refs } = store;
  const parts: unknown[] = [[...refs], repo.config, await resultSides(repo)];
  if (hasFiles(store)) {
    const { ref, commit } = await Checkout.of(store);
    const { files, links } = findPromptFiles(repo.root, repo.config.dir, WATCHED);
    const tracked = store.tracking && (await repo.git.readRef(store.tracking + shortName(ref)));
    parts.push(ref, commit, tracked, [...(await proposedTips(repo))], links);
    for (const path of files) {
      const stats = lstatSync(join(repo.root, path), { throwIfNoEntry: false });
      parts.push(path, stats?.ctimeMs, stats?.size);
    }
  }
  return sha256(JSON.stringify(parts));
}
