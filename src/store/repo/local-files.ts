import {
  closeSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { systemCode } from "../../base/errors.js";
import type { Git } from "../../git/model/types.js";
import { ifPossible } from "../../git/repo/files.js";
import { makeSharedFolder, share } from "../../git/repo/sharing.js";

/** A path in the folder where this clone keeps what is never shared: its lock, intent, caches and notes. */
export function statePath(git: Git, ...parts: string[]): string {
  return join(git.location.commonDir, "prompts", ...parts);
}

export function readIfExists(path: string): Buffer | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false }) && readFileSync(path);
  } catch (error) {
    if (systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

/** Readers see the old content or the new, never a part. With `durable`, so does a machine that lost power. */
export function replaceFile(
  path: string,
  content: Uint8Array | string,
  { durable = false, mode }: { durable?: boolean; mode?: number } = {},
): void {
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(temporary, "w", mode);
  try {
    try {
      // The umask must not close a file that others could use until now.
      if (mode !== undefined) ifPossible(() => fchmodSync(file, mode));
      writeFileSync(file, content);
      if (durable) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** For a file under `statePath`, which everyone who works in the repo must be able to use. */
export function writeState(path: string, value: unknown, { durable = false } = {}): void {
  makeSharedFolder(dirname(path));
  replaceFile(path, JSON.stringify(value), { durable });
  share(path);
}

/** Reads JSON that we wrote ourselves and can do without. */
export function readNote<T>(path: string): T | undefined {
  const bytes = readIfExists(path);
  try {
    return bytes && (JSON.parse(bytes.toString()) as T);
  } catch {
    return undefined;
  }
}

/** A read-only or full disk loses the note, and fails nothing. */
export function writeNote(path: string, note: unknown): void {
  try {
    writeState(path, note);
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}
