import { linkSync, lstatSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { systemCode } from "../../base/errors.js";
import { readIfExists, replaceFile, statePath } from "../repo/local-files.js";
import type { Repo } from "../repo/repo.js";
import type { Transaction } from "../transaction.js";
import { changeFile, refuseLinks } from "./working-files.js";

/**
 * Writes or removes a file as part of a write. The old file is kept aside, so that putting it back needs no
 * room on a full disk.
 */
export function changeFileIn(
  { repo, undo, afterwards }: Pick<Transaction, "repo" | "undo" | "afterwards">,
  path: string,
  content: Uint8Array | string | undefined,
): void {
  refuseLinks(repo, path);
  const target = join(repo.root, path);
  const before = readIfExists(target);
  const kept = before && keepAside(repo, target, before);
  if (kept) afterwards.push(() => rmSync(kept, { force: true }));
  undo.push(() => {
    if (!kept) return changeFile(repo, path, undefined);
    mkdirSync(dirname(target), { recursive: true });
    renameSync(kept, target);
    // Between two links to one file, a rename does nothing.
    rmSync(kept, { force: true });
  });
  changeFile(repo, path, content);
}

function keepAside(repo: Repo, target: string, content: Buffer): string {
  const name = `undo-${process.pid}-${process.hrtime.bigint()}`;
  try {
    const link = statePath(repo.git, name);
    mkdirSync(dirname(link), { recursive: true });
    linkSync(target, link);
    return link;
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
  // The git folder is on another disk, or this one has no hard links.
  const copy = join(dirname(target), `.${name}`);
  replaceFile(copy, content, { mode: lstatSync(target).mode });
  return copy;
}
