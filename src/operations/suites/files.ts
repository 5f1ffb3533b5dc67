import { lstatSync } from "node:fs";
import { join } from "node:path";
import { InvalidError } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { Draft } from "../../git/model/draft.js";
import { entryAt } from "../../git/model/trees.js";
import type { IndexEntry, Oid } from "../../git/model/types.js";
import { readIfExists } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { fragmentsIn } from "../../store/worktree/fragment-files.js";
import { refuseLinks } from "../../store/worktree/working-files.js";

/** The working tree, the index or a commit, as a place to read suites from. Paths start at the repo's root. */
export interface SuiteFiles {
  /** The prompts folder there. */
  dir: string;
  /** For messages: ` in commit 1a2b3c4`, or nothing for the working tree. */
  where: string;
  read(path: string): Promise<Buffer | undefined>;
  /** Whether git has a regular file there, so that every clone does. */
  isTracked(path: string): Promise<boolean>;
  fragments(): Promise<Fragments>;
}

type EntryAt = (path: string) => Promise<{ oid: Oid; mode: string } | undefined>;

const isRegular = (entry: { mode: string } | undefined): boolean => entry?.mode.startsWith("100") === true;

/** The files on the disk, and those that a sparse checkout leaves in the index. */
export function workingTree(repo: Repo): SuiteFiles {
  const indexed = indexOf(repo);
  return {
    dir: repo.config.dir,
    where: "",
    async read(path) {
      const onDisk = readFromDisk(repo, path);
      const entry = onDisk ? undefined : await indexed(path);
      return entry?.isSkipped ? new Draft(repo.git).blob(entry.oid) : onDisk;
    },
    isTracked: async (path) => isRegular(await indexed(path)),
    fragments: fragmentsOnce(repo, { staged: false }),
  };
}

/** The same files, but for one whose text is not written yet. */
export function withDraft(
  files: SuiteFiles,
  draft: { path: string; content: Buffer } | undefined,
): SuiteFiles {
  return { ...files, read: async (path) => (path === draft?.path ? draft.content : files.read(path)) };
}

export function stagedFiles(repo: Repo): SuiteFiles {
  return storedFiles(repo, indexOf(repo), {
    dir: repo.config.dir,
    where: " in the index",
    fragments: fragmentsOnce(repo, { staged: true }),
  });
}

/** `dir` is the prompts folder in that commit, where it is not the checkout's. */
export function commitFiles(repo: Repo, commit: Oid, dir = repo.config.dir): SuiteFiles {
  const draft = new Draft(repo.git);
  let tree: Promise<Oid> | undefined;
  const root = (): Promise<Oid> => {
    tree ??= draft.commit(commit).then((found) => found.tree);
    return tree;
  };
  const entry: EntryAt = async (path) => entryAt(draft, await root(), path);
  const fragments = async (): Promise<Fragments> => fragmentsIn(draft, await root(), dir);
  return storedFiles(repo, entry, { dir, where: ` in commit ${commit.slice(0, 7)}`, fragments });
}

function fragmentsOnce(repo: Repo, options: { staged: boolean }): SuiteFiles["fragments"] {
  let files: Promise<CheckoutFiles> | undefined;
  return async () => {
    files ??= CheckoutFiles.of(repo, options);
    return (await files).fragments();
  };
}

function storedFiles(
  repo: Repo,
  entryOf: EntryAt,
  place: Pick<SuiteFiles, "dir" | "where" | "fragments">,
): SuiteFiles {
  const { git } = repo;
  const hasDisk = git.location.root !== undefined;
  return {
    ...place,
    async read(path) {
      const entry = await entryOf(path);
      if (entry?.mode === "120000") throw linkError(path);
      if (!entry || !isRegular(entry)) return undefined;
      const stored = await new Draft(git).blob(entry.oid);
      if (!hasDisk || (await git.filtersOn([path])).size === 0) return stored;
      // Under a filter such as Git LFS, only the checkout has the text that the blob stands for.
      const isCheckedOut = (await git.readFiles([path])).get(path)?.equals(stored);
      return isCheckedOut ? readFromDisk(repo, path) : stored;
    },
    isTracked: async (path) => isRegular(await entryOf(path)),
  };
}

/** Cases that are kept out of git are in no commit, so the checkout's stand for them. */
export async function readIgnored(repo: Repo, path: string): Promise<Buffer | undefined> {
  if (repo.git.location.root === undefined || (await repo.git.ignored([path])).length === 0) return undefined;
  return readFromDisk(repo, path);
}

function readFromDisk(repo: Repo, path: string): Buffer | undefined {
  try {
    refuseLinks(repo, path);
  } catch (error) {
    const [problem] = error instanceof InvalidError ? error.problems : [];
    throw problem?.file && problem.message.includes("symbolic link") ? linkError(problem.file) : error;
  }
  const target = join(repo.root, path);
  return lstatSync(target, { throwIfNoEntry: false })?.isFile() ? readIfExists(target) : undefined;
}

function linkError(file: string): InvalidError {
  const message = "it is a symbolic link, and git would store the link, not what it leads to";
  return new InvalidError([{ file, message, hint: "put the real file there, or name it by its own path" }]);
}

/** Reads the index once for the whole prompts folder. */
function indexOf({ git, config: { dir } }: Repo): (path: string) => Promise<IndexEntry | undefined> {
  let folder: Promise<Map<string, IndexEntry>> | undefined;
  return async (path) => {
    if (dir !== "" && !path.startsWith(`${dir}/`)) return (await git.staged([path])).get(path);
    folder ??= git.staged([dir]);
    return (await folder).get(path);
  };
}
