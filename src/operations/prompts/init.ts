import { existsSync, mkdirSync } from "node:fs";
import { join, posix } from "node:path";
import { asPromptsError } from "../../base/errors.js";
import { shortName } from "../../git/model/ref-names.js";
import type { Oid } from "../../git/model/types.js";
import { findRepository, initGit } from "../../git/open.js";
import { CONFIG_FILE, DEFAULT_DIR } from "../../store/repo/config.js";
import { configWith, type Setting } from "../../store/repo/config-edit.js";
import { Repo, type RepoOptions } from "../../store/repo/repo.js";
import { transferFor } from "../../store/sync/fetch.js";
import { LOCAL, trackingPrefix } from "../../store/sync/refs.js";
import { transact } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { findPromptFiles, workingFiles } from "../../store/worktree/working-files.js";

export interface Initialized {
  root: string;
  createdRepo: boolean;
  dir: string;
  releaseBranch: string | null;
  /** The prompt files that are there already. */
  prompts: string[];
  /** The commit of the config, where one was written. */
  commit: Oid | null;
  changed: boolean;
}

/** Writes a config only where a default would be wrong, and never changes one that exists. */
export async function init(cwd: string, options: RepoOptions = {}): Promise<Initialized> {
  const createdRepo = !findRepository(cwd);
  let repo = createdRepo ? await Repo.around(await initGit(cwd), options) : await Repo.open(cwd, options);

  const settings = existsSync(join(repo.root, CONFIG_FILE)) ? [] : await neededSettings(repo);
  const commit = settings.length > 0 ? await writeConfig(repo, settings) : undefined;
  repo = await Repo.around(repo.git, { ...options, onRemark: undefined });
  const { dir, releaseBranch = null } = repo.config;
  const prompts = workingFiles(repo).map(({ name }) => name);
  const madeFolder = mkdirSync(join(repo.root, dir), { recursive: true }) !== undefined;
  return {
    root: repo.root,
    createdRepo,
    dir,
    releaseBranch,
    prompts,
    commit: commit ?? null,
    changed: createdRepo || madeFolder || settings.length > 0,
  };
}

async function neededSettings(repo: Repo): Promise<Setting[]> {
  const dir = await folderOfPrompts(repo);
  const releaseBranch = await defaultBranch(repo);
  return [
    ...(dir === DEFAULT_DIR ? [] : [{ path: ["dir"], value: dir }]),
    ...(releaseBranch === undefined ? [] : [{ path: ["releaseBranch"], value: releaseBranch }]),
  ];
}

/** The default folder if it has prompt files. Otherwise the folder that holds most of those there are. */
async function folderOfPrompts({ root, git }: Repo): Promise<string> {
  if (findPromptFiles(root, DEFAULT_DIR).files.length > 0) return DEFAULT_DIR;
  const { files } = findPromptFiles(root, "");
  const ignored = new Set(files.length > 0 ? await git.ignored(files) : []);
  const counts = new Map<string, number>();
  for (const file of files.filter((path) => !ignored.has(path))) {
    const folder = /^(.*\/)?prompts(?=\/)/.exec(file)?.[0] ?? posix.dirname(file);
    counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  const [best = DEFAULT_DIR] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return [...counts.keys()].find((folder) => best.startsWith(`${folder}/`)) ?? best;
}

/** The remote's default branch. An empty remote will take the branch that is pushed first: this one. */
async function defaultBranch(repo: Repo): Promise<string | undefined> {
  const { git, remote } = repo;
  if (remote === undefined) return undefined;
  const prefix = trackingPrefix(remote);
  const known = await git.readSymbolicRef(`${prefix}HEAD`);
  if (known?.startsWith(prefix)) return known.slice(prefix.length);
  try {
    const listing = repo.options.offline ? undefined : await git.listRemote(transferFor(repo));
    if (listing?.defaultBranch && listing.branches.has(LOCAL + shortName(listing.defaultBranch)))
      return shortName(listing.defaultBranch);
  } catch (error) {
    repo.warn(
      `could not ask ${remote} for its default branch: ${asPromptsError(error).message}`,
      `check releaseBranch in ${CONFIG_FILE}`,
    );
  }
  const head = await git.readSymbolicRef("HEAD");
  return head && shortName(head);
}

/** The config is committed, since CI and teammates need it as much as this clone does. */
function writeConfig(repo: Repo, settings: readonly Setting[]): Promise<Oid> {
  return transact(repo, {}, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    await checkout.refuseIfBusy();
    const text = configWith(repo, settings);
    const files = [{ path: CONFIG_FILE, content: Buffer.from(text) }];
    changeFileIn(tx, CONFIG_FILE, text);
    await checkout.runPreCommit(tx, files);
    return checkout.commitFiles(tx, files, { message: "Configure prompts", trailers: [], verify: true });
  });
}
