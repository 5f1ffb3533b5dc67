import { InvalidError, type Problem } from "../../base/errors.js";
import { parsePrompt } from "../../core/parse/parse.js";
import type { Repo } from "../../store/repo/repo.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { contentOf, workingFile } from "../read/files.js";

export interface Verdict {
  file: string;
  errors: Problem[];
  warnings: Problem[];
}

export function validateContent(content: Uint8Array, file: string): Verdict {
  try {
    return { file, errors: [], warnings: parsePrompt(content, file).warnings };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { file, errors: [...error.problems], warnings: [] };
  }
}

export async function validateAll(repo: Repo): Promise<Verdict[]> {
  const files = workingFiles(repo);
  const contents = await repo.git.readFiles(files.filter(({ fault }) => !fault).map(({ path }) => path));
  return files.map(({ path, fault, isLink }) => {
    if (!fault) return validateContent(contents.get(path) ?? Buffer.alloc(0), path);
    return { file: path, errors: isLink ? [] : [fault], warnings: isLink ? [fault] : [] };
  });
}

/** Nothing where no file has that name. */
export async function validateNamed(repo: Repo, name: string): Promise<Verdict | undefined> {
  const file = workingFile(repo, name);
  const content = file && (await contentOf(repo, file));
  return file && content && validateContent(content, file.path);
}
