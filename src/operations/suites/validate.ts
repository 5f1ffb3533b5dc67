import { InvalidError, type Problem } from "../../base/errors.js";
import { SUITE_SUFFIX } from "../../core/suite/paths.js";
import type { Repo } from "../../store/repo/repo.js";
import { nameAt } from "../../store/worktree/working-files.js";
import { type SuiteFiles, stagedFiles, workingTree } from "./files.js";
import { promptFileOf } from "./find.js";
import { examineIn, fitCases, loadSuite } from "./load.js";
import { isOurs, suitesOnDisk } from "./mentions.js";

export interface SuiteVerdict {
  file: string;
  errors: Problem[];
  warnings: Problem[];
  notes: Problem[];
}

/** Checks each `NAME.eval.yaml` against the prompt's file beside it: all of them, or those of these names. */
export async function validateSuites(
  repo: Repo,
  { names, staged = false }: { names?: readonly string[]; staged?: boolean } = {},
): Promise<SuiteVerdict[]> {
  const files = staged ? stagedFiles(repo) : workingTree(repo);
  const indexed = [...(await repo.git.staged([repo.config.dir]))].filter(
    ([path, { isSkipped }]) => SUITE_SUFFIX.test(path) && (staged || isSkipped),
  );
  const paths = new Set([...indexed.map(([path]) => path), ...(staged ? [] : suitesOnDisk(repo))]);
  const verdicts = new Map<string, SuiteVerdict>();
  for (const file of [...paths].sort()) {
    const name = nameOfSuite(repo, file);
    if (name === undefined || verdicts.has(name) || (names && !names.includes(name))) continue;
    const verdict: SuiteVerdict = { file, errors: [], warnings: [], notes: [] };
    try {
      verdicts.set(name, { ...verdict, ...(await findingsIn(repo, files, name, file)) });
    } catch (error) {
      if (!(error instanceof InvalidError)) throw error;
      verdicts.set(name, { ...verdict, errors: [...error.problems] });
    }
  }
  return [...verdicts.values()];
}

/** The prompt whose suite is at a path from the root. */
export function nameOfSuite(repo: Repo, path: string): string | undefined {
  return SUITE_SUFFIX.test(path) ? nameAt(repo, path.replace(SUITE_SUFFIX, ".prompt.yaml")) : undefined;
}

async function findingsIn(
  repo: Repo,
  files: SuiteFiles,
  name: string,
  file: string,
): Promise<Partial<SuiteVerdict>> {
  const content = await files.read(file);
  if (content && !isOurs({ path: file, content })) {
    const message = "it has no testData and no evaluators, so it is taken for another tool's file";
    return { notes: [{ file, message, hint: "to make it a suite, list its cases under `testData:`" }] };
  }
  const promptFile = await promptFileOf(files, name);
  if (!promptFile) {
    const message = `there is no prompt ${name} beside it, so it never runs`;
    return { warnings: [{ file, message, hint: "give it the name of its prompt, or remove it" }] };
  }
  const suite = await loadSuite(repo, name, files);
  const { prompt, errors } = await examineIn(files, promptFile);
  // The faults of the prompt's file are told for that file, and its inputs cannot be trusted.
  const fitted = suite && prompt && errors.length === 0 ? fitCases(suite, prompt) : suite;
  return { warnings: fitted?.warnings ?? [] };
}
