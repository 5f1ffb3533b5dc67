import { existsSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { StorageError } from "../../base/errors.js";
import type { Location } from "../model/types.js";
import { readConfigFile } from "./config.js";
import { ifPresent, isWithin, readText } from "./files.js";

export function realPath(path: string): string {
  return ifPresent(() => realpathSync.native(path)) ?? resolve(path);
}

/** The repo kept in `gitDir`, if it is one. Its config may overrule `root`. */
function locate(gitDir: string, root?: string): Location | undefined {
  if (!existsSync(join(gitDir, "HEAD"))) return undefined;
  const commonDir = realPath(resolve(gitDir, readText(join(gitDir, "commondir"))?.trim() ?? "."));
  if (!existsSync(join(commonDir, "objects")) || !existsSync(join(commonDir, "refs"))) return undefined;
  const folders = { gitDir: realPath(gitDir), commonDir };
  if (folders.gitDir !== commonDir) return root ? { root, ...folders } : folders;
  const config = readConfigFile(join(commonDir, "config"));
  const configured = config.get("core.worktree");
  const top = configured ? realPath(resolve(commonDir, configured)) : root;
  return top && !config.flag("core.bare") ? { root: top, ...folders } : folders;
}

/** `.git` is the repo itself, or in a submodule or linked worktree a file that points to it. */
export function locateThrough(dotGit: string, root: string): Location | undefined {
  if (!ifPresent(() => statSync(dotGit, { throwIfNoEntry: false }))?.isFile()) return locate(dotGit, root);
  const target = /^gitdir: (.+)/.exec(readText(dotGit) ?? "")?.[1];
  const location = target && locate(resolve(dirname(dotGit), target), root);
  if (location) return location;
  throw new StorageError(`${dotGit} does not point to a git repo`, {
    hint: "if the repo was moved, run `git worktree repair` in it",
  });
}

function discover(start: string): Location | undefined {
  const ceilings = (process.env.GIT_CEILING_DIRECTORIES ?? "").split(delimiter).filter(Boolean).map(realPath);
  for (let folder = start; ; folder = dirname(folder)) {
    const found = locateThrough(join(folder, ".git"), folder) ?? locate(folder);
    if (found || dirname(folder) === folder || ceilings.includes(dirname(folder))) return found;
  }
}

/**
 * `GIT_DIR` speaks for the folder that this process was started in. A repo elsewhere, or nested below,
 * stays itself: a hook may well read the cached clone of another repo.
 */
export function findRepository(dir: string): Location | undefined {
  const start = realPath(dir);
  const found = discover(start);
  const { GIT_DIR, GIT_WORK_TREE } = process.env;
  if (!GIT_DIR) return found;
  const here = realPath(".");
  const top = GIT_WORK_TREE ? realPath(GIT_WORK_TREE) : here;
  const named = locateThrough(resolve(GIT_DIR), top);
  if (!named) return found;
  const withTree = GIT_WORK_TREE ? { ...named, root: top } : named;
  if (found?.gitDir === named.gitDir) return GIT_WORK_TREE ? withTree : found;
  const nested = found !== undefined && !isWithin(found.root ?? found.gitDir, top);
  return start === here || (isWithin(top, start) && !nested) ? withTree : found;
}

/** A location, and the paths in it that git's environment can move. */
export interface Layout extends Location {
  indexFile: string;
  objectDir: string;
  /** Object folders to read besides those in `info/alternates`. */
  borrowedDirs: string[];
  /** Whether `GIT_DIR` and its kin are about this repo. */
  ambient: boolean;
}

export function layoutOf(location: Location): Layout {
  const { GIT_DIR, GIT_INDEX_FILE, GIT_OBJECT_DIRECTORY } = process.env;
  const ambient =
    Boolean(GIT_DIR || GIT_INDEX_FILE || GIT_OBJECT_DIRECTORY) &&
    findRepository(".")?.gitDir === location.gitDir;
  const env = ambient ? process.env : {};
  const fromTop = (path: string): string => resolve(location.root ?? location.gitDir, path);
  return {
    ...location,
    indexFile: fromTop(env.GIT_INDEX_FILE || join(location.gitDir, "index")),
    objectDir: fromTop(env.GIT_OBJECT_DIRECTORY || join(location.commonDir, "objects")),
    borrowedDirs: (env.GIT_ALTERNATE_OBJECT_DIRECTORIES ?? "").split(delimiter).filter(Boolean).map(fromTop),
    ambient,
  };
}
