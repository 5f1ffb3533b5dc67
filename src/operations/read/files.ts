import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InvalidError, NotFoundError, systemCode } from "../../base/errors.js";
import { fragmentNameAt } from "../../core/fragments/names.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { readIfExists } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import { nameAt, type WorkingFile, workingFiles } from "../../store/worktree/working-files.js";

/** Whether a word on the command line is a file's path, not a reference. */
export function isPath(word: string, cwd: string): boolean {
  if (PROMPT_SUFFIX.test(word)) return true;
  return (
    /\.(ya?ml|json)$/i.test(word) &&
    statSync(resolve(cwd, word), { throwIfNoEntry: false })?.isFile() === true
  );
}

/** A path that the user typed, as seen from the repo's root. */
export function pathFromRoot(repo: Repo, word: string, cwd: string): string {
  const absolute = resolve(cwd, word);
  let folder = dirname(absolute);
  try {
    folder = realpathSync(folder);
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
  return relative(repo.root, join(folder, basename(absolute))).replaceAll(sep, "/");
}

/** The name that a word stands for, be it a name already or a path into the prompts folder. */
export function nameFrom(repo: Repo, word: string, cwd: string): string {
  if (!isPath(word, cwd)) return word.normalize("NFC");
  const path = pathFromRoot(repo, word, cwd);
  const name = nameAt(repo, path);
  if (name !== undefined) return name;
  const message = `only files called NAME.prompt.yaml in ${repo.config.dir || "."}/ are prompts`;
  throw new InvalidError([
    { file: path, message, hint: "move the file there, or set `dir` in prompts.config.yaml" },
  ]);
}

/** The same for the path of a fragment's file. */
export function fragmentNameFrom(repo: Repo, word: string, cwd: string): string {
  const path = pathFromRoot(repo, word, cwd);
  const name = fragmentNameAt(repo.config.dir, path);
  if (name !== undefined) return name;
  const message = `only files called NAME.fragment.md in ${repo.config.dir || "."}/ are fragments`;
  throw new InvalidError([{ file: path, message, hint: "move the file there" }]);
}

export function readUserFile(word: string, cwd: string): Buffer {
  const path = resolve(cwd, word);
  const content = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? undefined : readIfExists(path);
  if (!content) throw new NotFoundError(`there is no file ${word}`, { hint: `it was looked for at ${path}` });
  return content;
}

export function workingFile(repo: Repo, name: string): WorkingFile | undefined {
  return workingFiles(repo, [name])[0];
}

/** A prompt's file with its content: from the disk, or else from where a sparse checkout hides it. */
export async function readPromptNamed(
  repo: Repo,
  name: string,
): Promise<{ file: WorkingFile; content: Buffer } | undefined> {
  const onDisk = workingFile(repo, name);
  const hidden = onDisk
    ? undefined
    : await (await import("../../store/worktree/checkout-files.js")).CheckoutFiles.of(repo);
  const file = onDisk ?? hidden?.prompts([name])[0];
  if (!file) return undefined;
  if (file.fault) throw new InvalidError([file.fault]);
  const content = hidden ? (await hidden.read([file.path])).get(file.path) : await contentOf(repo, file);
  return content && { file, content };
}

/** As git would store it. */
export async function contentOf(repo: Repo, { path, fault }: WorkingFile): Promise<Buffer | undefined> {
  if (fault) throw new InvalidError([fault]);
  return (await repo.git.readFiles([path])).get(path);
}
