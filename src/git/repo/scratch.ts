import { copyFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StorageError, systemCode } from "../../base/errors.js";
import { ifPresent } from "./files.js";
import { dateIndex } from "./index-grace.js";

/** A container whose file system is read-only has no place for one, until a volume is mounted. */
export function makeTempFolder(prefix: string): string {
  try {
    return mkdtempSync(join(tmpdir(), prefix));
  } catch (cause) {
    throw new StorageError(`could not make a temporary folder in ${tmpdir()} (${systemCode(cause)})`, {
      hint: "set TMPDIR to a folder that can be written",
      cause,
    });
  }
}

export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeTempFolder("prompts-git-");
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Keeps the index's time, by which git knows the entries whose files may have changed unseen. */
export function copyIndex(indexFile: string, copy: string): void {
  const stats = ifPresent(() => statSync(indexFile));
  if (!stats) return;
  copyFileSync(indexFile, copy);
  dateIndex(copy, stats.mtimeMs);
}
