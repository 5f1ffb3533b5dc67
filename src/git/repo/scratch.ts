import { copyFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ifPresent } from "./files.js";
import { dateIndex } from "./index-grace.js";

export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "prompts-git-"));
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
