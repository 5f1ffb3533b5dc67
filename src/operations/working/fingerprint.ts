import { statSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../../store/ledger/records.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { readIfExists } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import { readRefs } from "../../store/sync/refs.js";
import { findPromptFiles, TEXT_SUFFIX } from "../../store/worktree/working-files.js";

/** The coarsest clock of a file system, FAT's, ticks every two seconds. */
const CLOCK_TICK_MS = 2000;

/** Changes whenever `WorkingVersions.read` may give something else, and costs far less. */
export async function fingerprintOf(repo: Repo): Promise<string> {
  const { root, git, config } = repo;
  const { files, links } = findPromptFiles(root, config.dir, TEXT_SUFFIX);
  const stamps = [CONFIG_FILE, ".gitignore", ...files].map((path) => [path, stampOf(join(root, path))]);
  return JSON.stringify([await git.readRef("HEAD"), [...(await readRefs(repo))], stamps, links]);
}

/** Two writes within one tick can leave the same size and time, so a fresh file is known by its content. */
function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return "";
  const { ino, size, ctimeMs, mtimeMs } = stats;
  const isFresh = Date.now() - Math.max(ctimeMs, mtimeMs) <= CLOCK_TICK_MS;
  return isFresh ? sha256(readIfExists(path) ?? "") : `${ino} ${size} ${ctimeMs} ${mtimeMs}`;
}
