import { lstatSync } from "node:fs";
import { join } from "node:path";
import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { isObject, listIn, objectIn } from "../../base/json.js";
import { pathFromSuite, SUITE_SUFFIX, splitOption } from "../../core/suite/paths.js";
import { dataFileOf, isAnotherTools } from "../../core/suite/suite-file.js";
import { readYaml } from "../../core/yaml/read.js";
import type { Repo } from "../../store/repo/repo.js";
import { diskReader, findPromptFiles, refuseLinks } from "../../store/worktree/working-files.js";
import type { FoundFile } from "./find.js";

/** Nothing for a file that is no YAML. Saving or moving a suite never waits until it is valid. */
export function tryParse({ path, content }: FoundFile): Json | undefined {
  try {
    return readYaml(content, path).value;
  } catch (error) {
    if (error instanceof InvalidError) return undefined;
    throw error;
  }
}

/** Most suites show at a glance that they list their cases, and a long one is slow to parse. */
function listsCases({ content }: FoundFile): boolean {
  return /^testData:\s*(#.*\s*)*[-[]\s/m.test(content.toString());
}

export function dataFileIn(suite: FoundFile): string | undefined {
  return listsCases(suite) ? undefined : dataFileOf(tryParse(suite) ?? null, suite.path);
}

export function isOurs(suite: FoundFile): boolean {
  return listsCases(suite) || !isAnotherTools(tryParse(suite) ?? null);
}

/** A regular file or none at all, with no link on the way to it. */
export function isPlainFile(repo: Repo, path: string): boolean {
  try {
    refuseLinks(repo, path);
  } catch (error) {
    if (error instanceof InvalidError) return false;
    throw error;
  }
  return lstatSync(join(repo.root, path), { throwIfNoEntry: false })?.isFile() ?? true;
}

/** The `command` lists of a suite's file. They are part of its value, so an edit of one shows there. */
export function commandsIn(value: Json): Json[][] {
  const { evaluators, testData } = objectIn(value);
  return [evaluators, ...listIn(testData).map((row) => objectIn(row)._evaluators)]
    .flatMap(listIn)
    .flatMap((evaluator) =>
      isObject(evaluator) && Array.isArray(evaluator.command) ? [evaluator.command] : [],
    );
}

export function suitesOnDisk(repo: Repo): string[] {
  const { files, links } = findPromptFiles(repo.root, repo.config.dir, SUITE_SUFFIX);
  return [...files, ...links.filter((path) => SUITE_SUFFIX.test(path))];
}

/** The files that the suites on the disk name, as their data or in a command. */
export function filesOfSuites(repo: Repo): Set<string> {
  const named = suitesOnDisk(repo).flatMap((path) => {
    if (!isPlainFile(repo, path)) return [];
    const value = tryParse({ path, content: diskReader(repo)(path) ?? Buffer.alloc(0) }) ?? null;
    const words = commandsIn(value).flat();
    return [
      dataFileOf(value, path),
      ...words.map((word) => pathFromSuite(path, splitOption(String(word))[1])),
    ];
  });
  return new Set(named.filter((path) => path !== undefined));
}
