import { existsSync } from "node:fs";
import { join } from "node:path";
import { isOn } from "../../base/switches.js";
import { CONFIG_FILE, folderInRepo } from "../../store/repo/config.js";
import type { Repo } from "../../store/repo/repo.js";
import { changeFile, refuseLinks } from "../../store/worktree/working-files.js";
import { pathFromRoot } from "../read/files.js";

export type Language = "typescript" | "python";

/** A file of types. */
export interface Target {
  path: string;
  language: Language;
}

const DEFAULT_FILES: Record<Language, string> = { typescript: "prompts.types.ts", python: "prompt_types.py" };

export function languageOf(path: string): Language {
  return path.endsWith(".py") ? "python" : "typescript";
}

/** The files that the config names, in one language or in all. Else the default one. */
export function knownTargets(repo: Repo, language: Language | undefined): [Target, ...Target[]] {
  const [first = defaultTarget(repo.root, language), ...others] = configured(repo)
    .filter((written) => language === undefined || languageOf(written) === language)
    .map((written) => {
      const path = folderInRepo("types", written);
      refuseLinks(repo, path);
      return { path: join(repo.root, path), language: languageOf(path) };
    });
  return [first, ...others];
}

/** Puts a language's first file in the config, so that later runs need not name it. CI leaves the config alone. */
export async function rememberTarget(repo: Repo, { path, language }: Target): Promise<void> {
  const { root } = repo;
  const file = pathFromRoot(repo, path, root);
  const isInRepo = !/^(\.\.\/|\.git\/|[a-z]:)/i.test(file);
  if (!isInRepo || languageOf(file) !== language || isOn(process.env.CI)) return;
  // A file that a plain run writes today goes on being written.
  const plain = knownTargets(repo, undefined).filter(
    (one) => configured(repo).length > 0 || existsSync(one.path),
  );
  const [own] = knownTargets(repo, language);
  if (existsSync(own.path) || plain.some((one) => one.language === language)) return;

  const { configWith } = await import("../../store/repo/config-edit.js");
  const others = plain.map((one) => pathFromRoot(repo, one.path, root));
  const value = others.length > 0 ? [...others, file] : file;
  changeFile(repo, CONFIG_FILE, configWith(repo, [{ path: ["types"], value }]));
  repo.note(`added ${file} to ${CONFIG_FILE}, so \`prompts types\` writes there without being told`);
}

function configured({ config }: Repo): string[] {
  return [config.types ?? []].flat();
}

/** In `src/` where there is one, since many a tsconfig.json includes nothing else. */
function defaultTarget(root: string, language: Language = "typescript"): Target {
  const file = DEFAULT_FILES[language];
  const isInSrc = existsSync(join(root, "src")) && !existsSync(join(root, file));
  return { path: join(root, isInSrc ? "src" : "", file), language };
}
