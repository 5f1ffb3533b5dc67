import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { join, posix, relative, resolve } from "node:path";
import { asPromptsError, ConflictError, InvalidError, UsageError } from "../../base/errors.js";
import { shortName } from "../../git/model/ref-names.js";
import type { Oid } from "../../git/model/types.js";
import { findRepository, initGit } from "../../git/open.js";
import { CONFIG_FILE, type Config, DEFAULT_DIR, folderInRepo, isHidden } from "../../store/repo/config.js";
import { configWith } from "../../store/repo/config-edit.js";
import { Repo, type RepoOptions } from "../../store/repo/repo.js";
import { transferFor } from "../../store/sync/fetch.js";
import { LOCAL, trackingPrefix } from "../../store/sync/refs.js";
import { transact } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { findPromptFiles, refuseLinks, workingFiles } from "../../store/worktree/working-files.js";
import type { CiHost } from "./workflow.js";

type Settings = Partial<Pick<Config, "dir" | "releaseBranch" | "review">>;

export interface Initialized {
  root: string;
  createdRepo: boolean;
  dir: string;
  releaseBranch: string | null;
  /** The prompt files that are there already. */
  prompts: string[];
  /** The file with the CI jobs, where those were asked for. */
  workflow: string | null;
  /** The commit of what was written, and its files. */
  commit: Oid | null;
  committed: string[];
  changed: boolean;
}

export interface InitOptions {
  /** The folder for the prompts, as seen from the working folder. */
  dir?: string;
  /** Writes a workflow for this host, and turns review on. */
  ci?: CiHost;
}

/** Writes a config only where a default would be wrong. One that exists changes only as `asked` says. */
export async function init(
  cwd: string,
  options: RepoOptions = {},
  asked: InitOptions = {},
): Promise<Initialized> {
  const location = findRepository(cwd);
  const wantedDir = asked.dir === undefined ? undefined : folderFrom(location?.root ?? cwd, cwd, asked.dir);
  let repo = location ? await Repo.open(cwd, options) : await Repo.around(await initGit(cwd), options);

  const settings = await neededSettings(repo, { ...asked, dir: wantedDir });
  const { dir, releaseBranch } = { ...repo.config, ...settings };
  const workflow =
    asked.ci && releaseBranch !== undefined
      ? await (await import("./workflow.js")).planWorkflow(repo, asked.ci, { dir, releaseBranch })
      : undefined;
  const edits = Object.entries(settings).map(([key, value]) => ({ path: [key], value: value || "." }));
  const files = new Map(workflow?.files);
  if (edits.length > 0) files.set(CONFIG_FILE, configWith(repo, edits));
  const commit = files.size > 0 ? await commitTexts(repo, files) : undefined;

  repo = await Repo.around(repo.git, { ...options, onRemark: undefined });
  const prompts = workingFiles(repo).map(({ name }) => name);
  const madeFolder = mkdirSync(join(repo.root, repo.config.dir), { recursive: true }) !== undefined;
  return {
    root: repo.root,
    createdRepo: !location,
    dir: repo.config.dir,
    releaseBranch: releaseBranch ?? null,
    prompts,
    workflow: workflow?.path ?? null,
    commit: commit ?? null,
    committed: [...files.keys()].sort(),
    changed: !location || madeFolder || files.size > 0,
  };
}

function folderFrom(root: string, cwd: string, typed: string): string {
  const path = relative(realpathSync(root), resolve(realpathSync(cwd), typed));
  try {
    return folderInRepo("dir", path);
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    throw new UsageError(`${typed} is outside the working tree`, { hint: `give a folder below ${root}` });
  }
}

async function neededSettings(repo: Repo, { dir: wanted, ci }: InitOptions): Promise<Settings> {
  const { config, git, root } = repo;
  const isNew = !existsSync(join(root, CONFIG_FILE)) && !(await isHidden(git, CONFIG_FILE));
  const settings: Settings = {};
  const dir = wanted ?? (isNew ? await folderOfPrompts(repo) : config.dir);
  if (wanted !== undefined) refuseUnfitFolder(repo, wanted);
  if (dir !== config.dir || (isNew && dir !== DEFAULT_DIR)) settings.dir = dir;

  if (config.releaseBranch === undefined && (isNew || ci)) {
    const branch = (await defaultBranch(repo)) ?? (ci && (await currentBranch(repo)));
    if (branch) settings.releaseBranch = branch;
    else if (ci)
      throw new UsageError("a workflow needs a release branch, and no branch is checked out", {
        hint: `set releaseBranch in ${CONFIG_FILE}`,
      });
  }
  if (ci && !config.review) settings.review = "required";
  return settings;
}

/** Prompts that stayed in the old folder would all be missing. */
function refuseUnfitFolder(repo: Repo, wanted: string): void {
  const { root, config } = repo;
  refuseLinks(repo, posix.join(wanted, "NAME.prompt.yaml"));
  if (wanted === config.dir || findPromptFiles(root, config.dir).files.length === 0) return;
  throw new ConflictError(`${config.dir || "."}/ has prompt files, and a repo has one folder of prompts`, {
    hint: `move them to ${wanted || "."}/ with \`git mv\`, and run this again`,
  });
}

/** The default folder if it has prompt files. Otherwise the folder that holds most of those there are. */
async function folderOfPrompts({ root, git, config }: Repo): Promise<string> {
  if (findPromptFiles(root, DEFAULT_DIR).files.length > 0) return DEFAULT_DIR;
  const { files } = findPromptFiles(root, "");
  const ignored = new Set(files.length > 0 ? await git.ignored(files) : []);
  const counts = new Map<string, number>();
  for (const file of files.filter((path) => !ignored.has(path))) {
    const folder = /^(.*\/)?prompts(?=\/)/.exec(file)?.[0] ?? posix.dirname(file);
    counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  const [best = config.dir] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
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
  return currentBranch(repo);
}

async function currentBranch({ git }: Repo): Promise<string | undefined> {
  const head = await git.readSymbolicRef("HEAD");
  return head && shortName(head);
}

/** They are committed, since CI and teammates need them as much as this clone does. */
function commitTexts(repo: Repo, texts: ReadonlyMap<string, string>): Promise<Oid> {
  return transact(repo, {}, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    await checkout.refuseIfBusy();
    const paths = [...texts.keys()];
    const checkoutFiles = await CheckoutFiles.of(repo, { paths });
    for (const [path, text] of texts) {
      await checkoutFiles.refuseIfSkipped(path);
      changeFileIn(tx, path, text);
    }
    const written = async (): Promise<FileChange[]> =>
      Array.from(await repo.git.readFiles(paths), ([path, content]) => ({ path, content }));
    await checkout.runPreCommit(tx, await written());
    // A formatter in the hook may have rewritten them.
    return checkout.commitFiles(tx, await written(), {
      message: "Configure prompts",
      trailers: [],
      verify: true,
    });
  });
}
