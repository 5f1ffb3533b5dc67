import { type Dirent, existsSync, lstatSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { InvalidError, type Problem } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import { FRAGMENT_SUFFIX } from "../../core/fragments/names.js";
import { nameFault, PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import type { IndexEntry } from "../../git/model/types.js";
import { readIfExists, replaceFile } from "../repo/local-files.js";
import type { Repo } from "../repo/repo.js";

export interface WorkingFile {
  name: string;
  /** From the repo's root, with forward slashes. */
  path: string;
  /** Why it cannot be a prompt, whatever it holds. */
  fault?: Problem;
  isLink?: boolean;
}

/** `.materialized` holds LangWatch's pulled copies of prompts. */
export const SKIPPED_FOLDERS = new Set([".git", "node_modules", ".materialized"]);
export const LINK_MODE = "120000";

export function pathFor(repo: Repo, name: string): string {
  return posix.join(repo.config.dir, `${name}.prompt.yaml`);
}

/** Where a commit may have the prompt's file. */
export function usualPaths(repo: Repo, name: string): string[] {
  return ["yaml", "yml"].map((ending) => posix.join(repo.config.dir, `${name}.prompt.${ending}`));
}

/** The name of the prompt at a path from the root, if that is in the prompts folder. */
export function nameAt({ config: { dir } }: Repo, path: string): string | undefined {
  const prefix = dir === "" ? "" : `${dir}/`;
  const end = path.search(PROMPT_SUFFIX);
  if (end < 0 || !path.startsWith(prefix) || path.startsWith("../")) return undefined;
  return path.slice(prefix.length, end).normalize("NFC");
}

/** The paths of files in and below a folder, and of the links that may hide more. */
export interface FoundFiles {
  files: string[];
  links: string[];
}

export function promptFilesAmong(
  folder: string,
  entries: ReadonlyMap<string, IndexEntry>,
  suffix = PROMPT_SUFFIX,
): FoundFiles {
  const found: FoundFiles = { files: [], links: [] };
  for (const [path, { mode }] of entries) {
    const folders = path.slice(folder.length).split("/").slice(0, -1);
    if (suffix.test(path) && !folders.some((name) => SKIPPED_FOLDERS.has(name)))
      (mode === LINK_MODE ? found.links : found.files).push(path);
  }
  return found;
}

/** Every file that has a say in what some prompt means. */
export const TEXT_SUFFIX = new RegExp(`${PROMPT_SUFFIX.source}|${FRAGMENT_SUFFIX.source}`, "i");

export function findPromptFiles(root: string, folder: string, suffix = PROMPT_SUFFIX): FoundFiles {
  return withSuffix(root, listFolder(root, folder), suffix);
}

export function withSuffix(root: string, { files, links }: FoundFiles, suffix: RegExp): FoundFiles {
  return {
    files: files.filter((path) => suffix.test(path)),
    links: links.filter((path) => suffix.test(path) || existsSync(`${join(root, path)}/`)),
  };
}

/** Every file and link, but for those in nested repos and in the skipped folders. */
export function listFolder(root: string, folder: string): FoundFiles {
  const found: FoundFiles = { files: [], links: [] };
  const visit = (at: string, entries: Dirent[]): void => {
    for (const entry of entries) {
      // Git on macOS composes the accents that the file system may hand back apart.
      const name = process.platform === "darwin" ? entry.name.normalize("NFC") : entry.name;
      const path = at === "" ? name : `${at}/${name}`;
      if (entry.isFile()) found.files.push(path);
      else if (entry.isSymbolicLink()) found.links.push(path);
      else if (entry.isDirectory() && !SKIPPED_FOLDERS.has(name)) {
        const inner = readdirSync(join(root, path), { withFileTypes: true });
        if (!inner.some((child) => child.name === ".git")) visit(path, inner);
      }
    }
  };
  const top = join(root, folder);
  if (lstatSync(top, { throwIfNoEntry: false })?.isDirectory())
    visit(folder, readdirSync(top, { withFileTypes: true }));
  return found;
}

/** The prompt files in the working tree, by name: all, or those with these names. */
export function workingFiles(repo: Repo, names?: readonly string[]): WorkingFile[] {
  refuseLinks(repo, repo.config.dir);
  return namedFiles(repo, findPromptFiles(repo.root, repo.config.dir), names);
}

/** Gives the files their names, and a fault where one cannot be a prompt's. */
export function namedFiles(
  repo: Repo,
  { files, links }: FoundFiles,
  names?: readonly string[],
): WorkingFile[] {
  const fileAt = (path: string): WorkingFile => ({ name: nameAt(repo, path) ?? path, path });
  const folded = names && new Set(names.map((name) => name.toLowerCase()));
  const found = files
    .map(fileAt)
    .concat(links.map((path) => ({ ...fileAt(path), isLink: true, fault: linkFault(path) })));
  const all = (folded ? found.filter(({ name }) => folded.has(name.toLowerCase())) : found).sort(byName);

  const byFoldedName = new Map<string, WorkingFile>();
  for (const file of all) {
    const foldedName = file.name.toLowerCase();
    const twin = byFoldedName.get(foldedName);
    byFoldedName.set(foldedName, file);
    if (twin) twin.fault ??= badName(twin, `${file.path} has the same name, letter case and suffix aside`);
    const reason = twin
      ? `${twin.path} has the same name, letter case and suffix aside`
      : nameFault(file.name);
    if (reason) file.fault ??= badName(file, reason);
  }
  const wanted = names && new Set(names);
  return wanted ? all.filter(({ name }) => wanted.has(name)) : all;
}

/** Reads a file by its path from the root. */
export type ReadFile = (path: string) => Buffer | undefined;

export function diskReader(repo: Repo): ReadFile {
  return (path) => readIfExists(join(repo.root, path));
}

/** Writes or removes a file in the working tree. `changeFileIn` does so in a way that can be undone. */
export function changeFile(repo: Repo, path: string, content: Uint8Array | string | undefined): void {
  refuseLinks(repo, path);
  const target = join(repo.root, path);
  if (content === undefined) remove(repo, target);
  else replaceFile(target, content, { mode: lstatSync(target, { throwIfNoEntry: false })?.mode });
}

/** As git does, it also removes the folders that this leaves empty; the prompts folder stays. */
function remove(repo: Repo, target: string): void {
  rmSync(target, { force: true });
  const top = join(repo.root, repo.config.dir);
  for (let folder = dirname(target); folder.length > top.length; folder = dirname(folder)) {
    if (!existsSync(folder) || readdirSync(folder).length > 0) return;
    rmdirSync(folder);
  }
}

/** No link may lie on the way to a path: it could lead outside the repo. */
export function refuseLinks(repo: Repo, path: string): void {
  let partial = "";
  for (const part of path.split("/").filter(Boolean)) {
    partial = posix.join(partial, part);
    const stats = lstatSync(join(repo.root, partial), { throwIfNoEntry: false });
    if (stats?.isSymbolicLink()) throw new InvalidError([linkFault(partial)]);
    if (!stats) return;
    if (!stats.isDirectory() && partial !== path) {
      throw new InvalidError([
        { file: partial, message: `it is a file, so it cannot hold ${path}`, hint: "rename one of them" },
      ]);
    }
  }
}

export function linkFault(file: string): Problem {
  const message = "it is a symbolic link, and git would store the link, not the prompt text";
  return { file, message, hint: "put the real file or folder there" };
}

function badName({ path }: WorkingFile, reason: string): Problem {
  return { file: path, message: `its name cannot be a prompt's: ${reason}`, hint: "rename the file" };
}
