import { existsSync } from "node:fs";
import { join } from "node:path";
import { InvalidError, type Problem } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { FRAGMENT_SUFFIX } from "../../core/fragments/names.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { parentsOf } from "../../git/repo/files.js";
import { readIfExists } from "./local-files.js";
import type { Repo } from "./repo.js";

const SUBMODULE_MODE = "160000";
/** Such as git-crypt's, which counts even in a clone that has not set it up. */
const ENCRYPTING_FILTER = /crypt|secret|sops|vault|strongbox|\bage/i;

/** A submodule's files are in another repo's commits, so this one can neither commit nor version them. */
export async function refuseSubmodule({ git, root }: Repo, folder: string): Promise<void> {
  const listed = readIfExists(join(root, ".gitmodules"));
  const suspects = parentsOf(`${folder}/`).filter(
    (path) => path && (listed?.includes(path) || existsSync(join(root, path, ".git"))),
  );
  for (const path of suspects) {
    if ((await git.staged([path])).get(path)?.mode !== SUBMODULE_MODE) continue;
    const hint = `work inside it, with \`prompts -C ${shellWord(path)}\`; to use its prompts here, name its repo under \`sources\``;
    throw new InvalidError([
      { file: path, message: "it is a git submodule, so its prompts belong to another repo", hint },
    ]);
  }
}

/** The prompts and fragments among these that git's filters encrypt, or replace with something else. */
export async function hiddenByFilters({ git, root }: Repo, paths: readonly string[]): Promise<Problem[]> {
  const filters = await git.filtersOn(
    paths.filter((path) => PROMPT_SUFFIX.test(path) || FRAGMENT_SUFFIX.test(path)),
  );
  const stored = filters.size > 0 ? await git.readFiles([...filters.keys()]) : new Map<string, Buffer>();
  return [...filters].flatMap(([file, filter]) => {
    const lines = readIfExists(join(root, file))
      ?.toString()
      .match(/\S.*\S/g);
    const isReplaced = lines && !lines.some((line) => stored.get(file)?.includes(line));
    if (!isReplaced && !ENCRYPTING_FILTER.test(filter)) return [];
    return {
      file,
      message: `the ${filter} filter keeps its text out of git, but a version holds that text in the clear`,
      hint: "take prompt files out of that filter in .gitattributes; keep secrets out of prompts, and pass them as inputs",
    };
  });
}
