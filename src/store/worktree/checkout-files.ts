import { existsSync, readdirSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { ConflictError, describeProblem, type Problem } from "../../base/errors.js";
import { byText, shellWord } from "../../base/text.js";
import { FRAGMENT_SUFFIX } from "../../core/fragments/names.js";
import { CHANGES_FOLDER, type ChangeFile, parseChangeFile } from "../../core/plan/change-files.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { Draft } from "../../git/model/draft.js";
import type { IndexEntry } from "../../git/model/types.js";
import type { Repo } from "../repo/repo.js";
import { hiddenByFilters, refuseSubmodule } from "../repo/storable.js";
import { StoredFragments } from "./fragment-files.js";
import {
  diskReader,
  type FoundFiles,
  linkFault,
  listFolder,
  namedFiles,
  promptFilesAmong,
  type ReadFile,
  refuseLinks,
  type WorkingFile,
  withSuffix,
} from "./working-files.js";

export function changesFolder({ config }: Repo): string {
  return posix.join(config.dir, CHANGES_FOLDER);
}

/**
 * The files as a commit would take them. Most come from the disk. Those that git does not look at, as they are
 * outside a sparse checkout or marked skip-worktree, come from the index; with `staged`, all do.
 */
export class CheckoutFiles {
  private listed: FoundFiles | undefined;
  private changes: Promise<ChangeFile[]> | undefined;
  private fragmentFiles: Promise<StoredFragments> | undefined;

  private constructor(
    private readonly repo: Repo,
    private readonly indexed: ReadonlyMap<string, IndexEntry>,
    private readonly isStaged: boolean,
  ) {}

  /** Covers the prompts folder, unless `paths` names other files and folders. */
  static async of(repo: Repo, { staged = false, paths = [repo.config.dir] } = {}): Promise<CheckoutFiles> {
    const { git, root } = repo;
    await refuseSubmodule(repo, repo.config.dir);
    if (staged) return new CheckoutFiles(repo, await git.staged(paths), true);
    const skipped = [...(await git.staged(paths, { onlySkipped: true }))];
    // In a sparse checkout, git takes up any file that appears.
    const isSparse = skipped.length > 0 && (await isSparseCheckout(repo));
    const hidden = skipped.filter(([path]) => !(isSparse && existsSync(join(root, path))));
    return new CheckoutFiles(repo, new Map(hidden), false);
  }

  prompts(names?: readonly string[]): WorkingFile[] {
    const { repo, indexed } = this;
    const found = promptFilesAmong(repo.config.dir, indexed);
    if (this.isStaged) return namedFiles(repo, found, names);
    refuseLinks(repo, repo.config.dir);
    const { files, links } = withSuffix(repo.root, this.listing(), PROMPT_SUFFIX);
    const isSeen = (path: string): boolean => !indexed.has(path);
    return namedFiles(
      repo,
      { files: [...found.files, ...files.filter(isSeen)], links: [...found.links, ...links.filter(isSeen)] },
      names,
    );
  }

  /** The prompts folder on the disk, as it was when first asked for. */
  listing(): FoundFiles {
    this.listed ??= listFolder(this.repo.root, this.repo.config.dir);
    return this.listed;
  }

  fragments(): Promise<StoredFragments> {
    this.fragmentFiles ??= this.readFragments();
    return this.fragmentFiles;
  }

  isOnDisk(path: string): boolean {
    return !this.isStaged && !this.indexed.has(path);
  }

  /** As git would store them. Missing ones are left out. */
  async read(paths: readonly string[]): Promise<Map<string, Buffer>> {
    const onDisk = paths.filter((path) => this.isOnDisk(path));
    for (const problem of onDisk.length > 0 ? await hiddenByFilters(this.repo, onDisk) : [])
      this.repo.warn(describeProblem(problem), problem.hint);
    const contents = onDisk.length > 0 ? await this.repo.git.readFiles(onDisk) : new Map<string, Buffer>();
    const draft = new Draft(this.repo.git);
    for (const path of paths) {
      const entry = this.indexed.get(path);
      if (entry) contents.set(path, await draft.blob(entry.oid));
    }
    return contents;
  }

  /** For code that reads files one by one, and cannot wait. */
  async reader(): Promise<ReadFile> {
    const contents = await this.read([...this.indexed.keys()]);
    return (path) => contents.get(path) ?? (this.isStaged ? undefined : diskReader(this.repo)(path));
  }

  /** Those of the paths whose file on the disk has an edit that git does not look at. */
  async withUnseenEdits(paths: readonly string[]): Promise<string[]> {
    const skipped = this.isStaged ? [] : paths.filter((path) => this.indexed.has(path));
    if (skipped.length === 0) return [];
    const [onDisk, seen] = [await this.repo.git.readFiles(skipped), await this.read(skipped)];
    return skipped.filter((path) => onDisk.get(path)?.equals(seen.get(path) ?? Buffer.alloc(0)) === false);
  }

  /** As `git mv` and `git rm` do, a command that would write such a file refuses. */
  async refuseIfSkipped(path: string): Promise<void> {
    if (!this.indexed.has(path)) return;
    if (!(await isSparseCheckout(this.repo)))
      throw new ConflictError(`git is told not to look at ${path}`, { hint: unskipHint(path) });
    throw new ConflictError(`${path} is outside this sparse checkout`, {
      hint: `\`git sparse-checkout add ${shellWord(posix.dirname(path))}\` brings it in`,
    });
  }

  changeFilePaths(): string[] {
    const folder = changesFolder(this.repo);
    const onDisk = join(this.repo.root, folder);
    const isThere = !this.isStaged && statSync(onDisk, { throwIfNoEntry: false })?.isDirectory();
    const paths = new Set([
      ...(isThere ? readdirSync(onDisk).map((name) => `${folder}/${name}`) : []),
      ...[...this.indexed.keys()].filter((path) => posix.dirname(path) === folder),
    ]);
    return [...paths].filter((path) => path.endsWith(".json"));
  }

  /** Oldest first. */
  changeFiles(): Promise<ChangeFile[]> {
    this.changes ??= this.read(this.changeFilePaths()).then((contents) =>
      Array.from(contents, ([path, content]) => parseChangeFile(path, content.toString())).sort((a, b) =>
        byText(a.at, b.at),
      ),
    );
    return this.changes;
  }

  private async readFragments(): Promise<StoredFragments> {
    const { root, git, config } = this.repo;
    const hidden = promptFilesAmong(config.dir, this.indexed, FRAGMENT_SUFFIX);
    const onDisk = this.isStaged ? undefined : withSuffix(root, this.listing(), FRAGMENT_SUFFIX);
    const all = (kind: "files" | "links"): string[] => [
      ...hidden[kind],
      ...(onDisk?.[kind] ?? []).filter((path) => !this.indexed.has(path) && FRAGMENT_SUFFIX.test(path)),
    ];
    const files = new Map<string, Buffer | Problem>(await this.read(all("files")));
    for (const path of all("links")) files.set(path, linkFault(path));
    const tracked = onDisk?.files.length ? await git.staged(onDisk.files) : undefined;
    const untracked = onDisk?.files.filter((path) => !tracked?.has(path)) ?? [];
    for (const file of untracked.length > 0 ? await git.ignored(untracked) : []) {
      const hint = `\`git check-ignore -v ${shellWord(file)}\` shows the rule`;
      files.set(file, { file, message: "git ignores it, so no other clone would have its text", hint });
    }
    return new StoredFragments(config.dir, files);
  }
}

export function unskipHint(path: string): string {
  const flags = ["--no-skip-worktree", "--no-assume-unchanged"];
  const commands = flags.map((flag) => `git update-index ${flag} ${shellWord(path)}`);
  return `\`${commands.join(" && ")}\` makes it an ordinary file`;
}

async function isSparseCheckout({ git }: Repo): Promise<boolean> {
  return /^(true|yes|on|1)$/i.test((await git.config("core.sparseCheckout")).at(-1) ?? "");
}
