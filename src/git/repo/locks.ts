import { chmodSync, linkSync, mkdirSync, renameSync, rmdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { StorageError, systemCode } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { Location } from "../model/types.js";
import { withSetting } from "./config-file.js";
import { ifPresent, namesIn, readText, removeFile, uniqueName, writeDurably } from "./files.js";
import { makeSharedFolder, share } from "./sharing.js";

export const LOCK_PATIENCE_MS = 10_000;
/** Locks are held for moments, so an owner this old is dead even if its process id is in use again. */
const LONGEST_HOLD_MS = 10 * 60_000;

/** `exclusive` work runs under the caller's repo-wide mutex; `shared` work may run beside anything. */
export type Access = "exclusive" | "shared";

/** The files that this process keeps locked across several pieces of work, with their owners' names. */
const reserved = new Map<string, string>();

export function lockHeld(lock: string): StorageError {
  return new StorageError(`another git process holds ${lock}`, {
    hint: `wait for it to finish; if none is running, one crashed, so run \`rm ${shellWord(lock)}\``,
  });
}

function ownersFolder({ commonDir }: Location): string {
  return join(commonDir, "prompts", "git-locks");
}

/** An owner's folder has only files. A recursive `rmSync` would take longer to load than a lock is held. */
function removeFolder(folder: string): void {
  for (const name of namesIn(folder)) removeFile(join(folder, name));
  ifPresent(() => rmdirSync(folder));
}

/**
 * Git's `.lock` files, made so that ours can be told from git's. Each is a hard link to one owner file,
 * so it bears the owner's name from the instant it exists. New contents are staged beside the owner file.
 */
export class Locks {
  private readonly held: string[] = [];
  readonly name: string;
  private readonly folder: string;
  private staged = 0;

  constructor(
    private readonly location: Location,
    access: Access,
  ) {
    this.name = `${access}-${uniqueName()}`;
    this.folder = join(ownersFolder(location), this.name);
  }

  /** Call it once, with every file to lock. */
  async take(files: readonly string[]): Promise<void> {
    const locks = files.filter((file) => !reserved.has(file)).map((file) => `${file}.lock`);
    for (const folder of [dirname(this.folder), this.folder]) makeSharedFolder(folder);
    const list = locks.map((lock) => relative(this.location.commonDir, lock));
    for (const [name, text] of Object.entries({ owner: this.name, list: list.join("\n") })) {
      writeFileSync(join(this.folder, name), text);
      share(join(this.folder, name));
    }
    const deadline = Date.now() + LOCK_PATIENCE_MS;
    for (const lock of locks) {
      while (!this.create(lock)) {
        if (Date.now() > deadline) throw lockHeld(lock);
        await new Promise((wake) => setTimeout(wake, 2 + Math.random() * 20));
        clearAbandoned(this.location, "shared");
      }
      this.held.push(lock);
    }
  }

  /** A path for a file that is removed with the locks, unless it is renamed first. */
  scratchFile(): string {
    return join(this.folder, String(this.staged++));
  }

  async stage(data: Buffer | string, mode?: number): Promise<string> {
    const file = this.scratchFile();
    await writeDurably(file, data, mode);
    if (mode !== undefined) chmodSync(file, mode);
    return file;
  }

  release(): void {
    for (const lock of this.held.splice(0).reverse()) removeFile(lock);
    removeFolder(this.folder);
  }

  private create(lock: string): boolean {
    try {
      mkdirSync(dirname(lock), { recursive: true });
      this.linkOrWrite(lock);
      return true;
    } catch (error) {
      // Git removes a folder of refs as soon as it is empty.
      if (systemCode(error) === "EEXIST" || systemCode(error) === "ENOENT") return false;
      throw error;
    }
  }

  private linkOrWrite(lock: string): void {
    try {
      linkSync(join(this.folder, "owner"), lock);
    } catch (error) {
      if (!/^(?:EPERM|ENOTSUP|ENOSYS|EXDEV|EMLINK|EISDIR)$/.test(systemCode(error) ?? "")) throw error;
      writeFileSync(lock, this.name, { flag: "wx" });
    }
  }
}

/** Runs `work` with the files locked. */
export async function withLocks<T>(
  location: Location,
  access: Access,
  files: readonly string[],
  work: (locks: Locks) => T | Promise<T>,
): Promise<T> {
  const locks = new Locks(location, access);
  try {
    await locks.take(files);
    return await work(locks);
  } finally {
    locks.release();
  }
}

/** Like `withLocks`, but work inside that asks for the same lock is given it. Needs exclusive access. */
export function withReserved<T>(location: Location, file: string, work: () => Promise<T>): Promise<T> {
  if (reserved.has(file)) return work();
  return withLocks(location, "exclusive", [file], async ({ name }) => {
    reserved.set(file, name);
    try {
      return await work();
    } finally {
      reserved.delete(file);
    }
  });
}

function isDead(owner: string, folder: string): boolean {
  const made = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  try {
    process.kill(Number(owner.split("-")[1]), 0);
  } catch (error) {
    if (systemCode(error) === "ESRCH") return true;
  }
  return Date.now() - made > LONGEST_HOLD_MS;
}

/** With `exclusive` access, every other exclusive owner is known to be dead. */
export function clearAbandoned(location: Location, access: Access): void {
  for (const owner of namesIn(ownersFolder(location))) {
    if ([...reserved.values()].includes(owner)) continue;
    const folder = join(ownersFolder(location), owner);
    if (!(owner.startsWith("exclusive") ? access === "exclusive" : isDead(owner, folder))) continue;
    for (const path of readText(join(folder, "list"))?.split("\n") ?? []) {
      const lock = resolve(location.commonDir, path);
      if (lock.endsWith(".lock") && readText(lock) === owner) removeFile(lock);
    }
    removeFolder(folder);
  }
}

export function addSetting(location: Location, key: string, value: string): Promise<void> {
  const file = join(location.commonDir, "config");
  return withLocks(location, "shared", [file], async (locks) => {
    const text = withSetting(readText(file) ?? "", file, { key, value });
    renameSync(await locks.stage(text, ifPresent(() => statSync(file))?.mode), file);
  });
}
