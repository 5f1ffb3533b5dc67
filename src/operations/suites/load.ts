import { describeProblem, InvalidError, type Problem } from "../../base/errors.js";
import { examine, type Findings } from "../../core/parse/read-prompt.js";
import type { Prompt } from "../../core/prompt/types.js";
import { columnsNeededBy } from "../../core/suite/columns.js";
import { readDataCases, rowsOnLines } from "../../core/suite/data-file.js";
import { type Fitted, fitToVersion } from "../../core/suite/fit.js";
import type { FittedCase, Suite } from "../../core/suite/suite.js";
import { readTable } from "../../core/suite/table.js";
import { outputShapeOf } from "../../formats/providers/answer-as-case.js";
import type { Repo } from "../../store/repo/repo.js";
import { mayInclude } from "../../store/worktree/fragment-files.js";
import { type SuiteFiles, workingTree } from "./files.js";
import { type FoundFile, openSuite, promptFileOf } from "./find.js";

/** A prompt's suite with its cases, or nothing where it has none. Throws an `InvalidError` for one with faults. */
export async function loadSuite(
  repo: Repo,
  name: string,
  files: SuiteFiles = workingTree(repo),
): Promise<Suite | undefined> {
  const opened = await openSuite(repo, name, files);
  if (!opened) return undefined;
  const { outline, data } = opened;
  if (Array.isArray(data)) return { ...outline, cases: data, warnings: [] };

  const known = [...(await inputNames(files, name)), ...outline.evaluators.flatMap(columnsNeededBy)];
  const { records, warnings } = readTable(data.table, data.file, known);
  const rows = rowsOnLines(
    data.file,
    records.map(({ row }) => row),
    records.map(({ line }) => line),
  );
  return { ...outline, cases: readDataCases(rows, outline), warnings };
}

/** They tell a table's header from a title above it. */
export async function inputNames(files: SuiteFiles, name: string): Promise<string[]> {
  const file = await promptFileOf(files, name);
  const prompt = file && (await examineIn(files, file)).prompt;
  return prompt?.inputs.map(({ identifier }) => identifier) ?? [];
}

/** Reads a prompt's file with the fragments of the same place. */
export async function examineIn(files: SuiteFiles, { path, content }: FoundFile): Promise<Findings> {
  const fragments = mayInclude(content) ? await files.fragments() : undefined;
  return examine(path, new Map([[path, content]]), { fragments });
}

/** Checks every case against a version's inputs, outputs and tools, and gives each its values. */
export function fitCases(suite: Suite, prompt: Prompt): Fitted {
  const { cases, warnings } = fitToVersion(suite, prompt, outputShapeOf(prompt));
  return { cases, warnings: [...suite.warnings, ...warnings] };
}

/** What is wrong with a suite's cases for the prompt's file. */
export async function faultsOfCases(
  files: SuiteFiles,
  name: string,
  suite: Suite,
): Promise<Record<"errors" | "warnings", Problem[]>> {
  const file = await promptFileOf(files, name);
  const prompt = file && (await examineIn(files, file)).prompt;
  try {
    return { errors: [], warnings: (prompt ? fitCases(suite, prompt) : suite).warnings };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { errors: [...error.problems], warnings: suite.warnings };
  }
}

/** Checks them as `fitCases` does, with the warnings passed on to the user. */
export function casesFor(repo: Repo, suite: Suite, prompt: Prompt): FittedCase[] {
  const { cases, warnings } = fitCases(suite, prompt);
  for (const warning of warnings) repo.warn(describeProblem(warning), warning.hint);
  return cases;
}
