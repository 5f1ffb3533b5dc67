import { accessSync, constants, mkdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { makeTempFolder } from "../../git/repo/scratch.js";
import { readIfExists, replaceFile } from "../../store/repo/local-files.js";
import type { Settings } from "../settings.js";
import type { Storage } from "../types.js";

/** The user's cache folder. Where that cannot be written, as in many containers, a temporary one. */
export function defaultCacheDir({ warn }: Settings): string {
  try {
    const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
    const folder = join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "git-prompts");
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (error) {
    const message = `the last good values will not outlive this process: ${Object(error).message}`;
    warn({ kind: "remark", message, hint: "set the option cacheDir to a folder that can be written" });
    return makeTempFolder("git-prompts-");
  }
}

export function folderStorage(cacheDir: () => string): Storage {
  let folder: string | undefined;
  const pathOf = (key: string): string => {
    folder ??= resolve(cacheDir(), "answers");
    return join(folder, `${key}.json`);
  };
  return {
    get: async (key) => readIfExists(pathOf(key))?.toString(),
    put: async (key, value) => replaceFile(pathOf(key), value, { mode: 0o600 }),
    delete: async (key) => rmSync(pathOf(key), { force: true }),
  };
}

export function folderFiles(folder: string): (path: string) => string | undefined {
  return (path) => readIfExists(join(folder, path))?.toString();
}
