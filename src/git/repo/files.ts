import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, relative, sep } from "node:path";
import { systemCode } from "../../base/errors.js";

const ABSENT = new Set(["ENOENT", "ENOTDIR", "EISDIR"]);

/** Undefined when the work finds no file at its path. Any other failure is thrown. */
export function ifPresent<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (ABSENT.has(systemCode(error) ?? "")) return undefined;
    throw error;
  }
}

/** For work that may as well be left undone: undefined when the operating system refuses it. */
export function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}

/** For a path that is often absent: a look costs a fraction of the error that a failed read makes. */
export function ifFound<T>(path: string, read: () => T): T | undefined {
  return ifPresent(() => statSync(path, { throwIfNoEntry: false }) && read());
}

/** Like `rmSync` with `force`, which takes longer to load than the removal does. */
export function removeFile(file: string): void {
  ifPresent(() => unlinkSync(file));
}

/** `join` for a plain name in a folder that is already normal. `join` itself reads the whole path anew. */
export function inFolder(folder: string, name: string): string {
  return folder + sep + name;
}

export function readText(file: string): string | undefined {
  return ifFound(file, () => readFileSync(file, "utf8"));
}

export function namesIn(folder: string): string[] {
  return ifFound(folder, () => readdirSync(folder)) ?? [];
}

/** The data is on disk when this ends. Files that are written at the same time share the wait for the disk. */
export async function writeDurably(file: string, data: Buffer | string, mode = 0o666): Promise<void> {
  const fd = openSync(file, "w", mode);
  try {
    writeFileSync(fd, data);
    // The others are written first, as a disk that is syncing holds up each new file.
    await Promise.resolve();
    await new Promise<void>((done, fail) => fsync(fd, (error) => (error ? fail(error) : done())));
  } finally {
    closeSync(fd);
  }
}

/** `Promise.all`, but a failure waits for the other work, so that nothing writes while its caller cleans up. */
export async function allEnded<T extends readonly unknown[] | []>(
  work: T,
): Promise<{ [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Differs between processes, also between containers that share a folder and a process id. */
export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2)}`;
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** `a/b/c` gives `a` and `a/b`. */
export function parentsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map((slash) => path.slice(0, slash.index));
}

export function homeFolder(): string {
  return process.env.HOME || homedir();
}

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, homeFolder);
}

/** Where git keeps the user's own `config`, `ignore` and `attributes`. */
export function userFile(name: string): string {
  return join(process.env.XDG_CONFIG_HOME || join(homeFolder(), ".config"), "git", name);
}

export function isExecutable(file: string): boolean {
  const found = ifPossible(() => {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  });
  return found ?? false;
}

let lastFound: { along: string; program: string | undefined } | undefined;

/** Looks along `PATH`, and starts nothing. */
export function installedGit(): string | undefined {
  const along = process.env.PATH ?? "";
  if (lastFound?.along === along && lastFound.program && existsSync(lastFound.program))
    return lastFound.program;
  const name = process.platform === "win32" ? "git.exe" : "git";
  const folders = along.split(delimiter).filter((folder) => isAbsolute(folder));
  lastFound = { along, program: folders.map((folder) => join(folder, name)).find(isExecutable) };
  return lastFound.program;
}
