import { onTestFinished } from "vitest";
import { describeProblem, InvalidError } from "../../../src/base/errors.js";
import { parsePrompt } from "../../../src/core/parse/parse.js";
import type { SuiteFiles } from "../../../src/operations/suites/files.js";
import { fitCases, loadSuite } from "../../../src/operations/suites/load.js";
import { Repo } from "../../../src/store/repo/repo.js";
import { type Project, promptText } from "../../support/project.js";

export const PROMPT = "prompts/triage.prompt.yaml";
export const SUITE = "prompts/triage.eval.yaml";

export type Contents = Record<string, string | Buffer>;

export async function opened(project: Project) {
  const repo = await Repo.open(project.dir);
  onTestFinished(() => repo.git.close());
  return repo;
}

/** Loads triage's suite from files in memory. Git is asked only about a data file that is not among them. */
export async function read(contents: Contents) {
  const all: Contents = { [PROMPT]: promptText("Sort {{ ticket }}"), ...contents };
  const files: SuiteFiles = {
    dir: "prompts",
    where: "",
    read: async (path) => (path in all ? Buffer.from(all[path]) : undefined),
    isTracked: async (path) => path in all,
  };
  const suite = await loadSuite({ git: { location: {} } } as Repo, "triage", files);
  return suite && { suite, ...fitCases(suite, parsePrompt(all[PROMPT], PROMPT).prompt) };
}

export async function faultsOf(contents: Contents) {
  try {
    await read(contents);
    return [];
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return error.problems.map((problem) => describeProblem({ ...problem, column: undefined }).slice(8));
  }
}

export const withData = (name: string, content: string | Buffer): Contents => ({
  [SUITE]: `testData: ${name}\n`,
  [`prompts/${name}`]: content,
});
