import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { InvalidError, type Problem } from "../../base/errors.js";
import { Draft } from "../../git/model/draft.js";
import { entryAt } from "../../git/model/trees.js";
import type { Git } from "../../git/model/types.js";
import { readIfExists, readNote, statePath, writeNote } from "./local-files.js";

export const CONFIG_FILE = "prompts.config.yaml";
export const DEFAULT_DIR = "prompts";
const GITHUB_DIR = ".github/prompts";

export interface Config {
  /** From the repo's root, with forward slashes; empty for the root itself. */
  dir: string;
  remote?: string;
  releaseBranch?: string;
  /** Publishes a version only once the remote's release branch has held its content. */
  review?: "required";
  protectedTags: string[];
  /** Read through `Policy`, which adds those of the remote. */
  gatedTags?: string[];
  /** The providers that the application can call. */
  providers?: string[];
  workspace?: string;
  sources: Record<string, string>;
  pins: Record<string, string | string[]>;
  installDir?: string;
  /** Where `prompts types` writes, from the repo's root. */
  types?: string | string[];
  warnings: Problem[];
}

type Written = Partial<Omit<Config, "warnings">>;

/** With `staged`, as the next commit will have it. */
export async function loadConfig(git: Git, { staged = false } = {}): Promise<Config> {
  const bytes = await configBytes(git, staged);
  const { value, warnings } = bytes ? await parse(git, bytes) : { value: {} as Written, warnings: [] };
  const dir = await promptsDir(git, value.dir);
  return {
    protectedTags: [],
    sources: {},
    pins: {},
    ...value,
    dir,
    warnings: [...warnings, ...misnamed(git)],
  };
}

/** Prompts and suites may end in `.yml`, so a config is easily named so too, and would then gate nothing. */
function misnamed({ location: { root } }: Git): Problem[] {
  const file = "prompts.config.yml";
  if (root === undefined || !existsSync(join(root, file))) return [];
  return [{ file, message: "this file is not read", hint: `its settings belong in ${CONFIG_FILE}` }];
}

async function configBytes(git: Git, staged: boolean): Promise<Buffer | undefined> {
  const { root } = git.location;
  if (root === undefined) return undefined;
  const onDisk = staged ? undefined : readIfExists(join(root, CONFIG_FILE));
  if (onDisk || !(staged || (await isHidden(git, CONFIG_FILE)))) return onDisk;
  const entry = (await git.staged([CONFIG_FILE])).get(CONFIG_FILE);
  return entry && new Draft(git).blob(entry.oid);
}

/** Whether a path is off the disk only because of a sparse checkout. The last commit is quicker to ask than the index. */
export async function isHidden(git: Git, path: string): Promise<boolean> {
  const draft = new Draft(git);
  const head = await git.readRef("HEAD");
  if (!(await entryAt(draft, head && (await draft.findCommit(head))?.tree, path))) return false;
  return [...(await git.staged([path])).values()].some(({ isSkipped }) => isSkipped);
}

/** Tidies a folder's path from the config, and refuses one that leaves the working tree. */
export function folderInRepo(field: string, written: string): string {
  const folder = posix.normalize(written.replaceAll("\\", "/")).replace(/(?<=.)\/$|^\.\/?$/, "");
  if (!/^(\/|[a-z]:|\.\.(\/|$))|(^|\/)\.git(\/|$)/i.test(folder)) return folder;
  const message = `${field} is ${JSON.stringify(written)}, which is outside the working tree`;
  throw new InvalidError([
    { file: CONFIG_FILE, field, message, hint: "give a folder's path from the repo's root" },
  ]);
}

async function promptsDir(git: Git, written: string | undefined): Promise<string> {
  const { root } = git.location;
  const has = (folder: string): boolean => root !== undefined && existsSync(join(root, folder));
  if (written === undefined) {
    for (const folder of root === undefined ? [] : [DEFAULT_DIR, GITHUB_DIR])
      if (has(folder) || (await isHidden(git, folder))) return folder;
    return DEFAULT_DIR;
  }
  const folder = folderInRepo("dir", written);
  // An editor and a file system may spell an accent in different Unicode forms.
  return [folder.normalize("NFC"), folder.normalize("NFD")].find(has) ?? folder;
}

/** Loading a YAML parser would double the time of a `get`, so a clean config is kept parsed. */
async function parse(git: Git, bytes: Buffer): Promise<{ value: Written; warnings: Problem[] }> {
  const cache = statePath(git, "config-cache.json");
  const source = bytes.toString("latin1");
  const cached = readNote<{ source: string; value: Written }>(cache);
  if (cached?.source === source) return { value: cached.value, warnings: [] };

  const { parseConfigFile } = await import("../../core/parse/config-schema.js");
  const { value, warnings } = parseConfigFile(bytes, CONFIG_FILE);
  if (warnings.length === 0) writeNote(cache, { source, value });
  return { value: value as Written, warnings };
}
