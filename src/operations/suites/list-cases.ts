import { InvalidError, type Problem, UsageError } from "../../base/errors.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { columnsNeededBy } from "../../core/suite/columns.js";
import { dataText, readDataRows } from "../../core/suite/data-file.js";
import { dataFormatOf } from "../../core/suite/paths.js";
import type { Suite } from "../../core/suite/suite.js";
import { readTable } from "../../core/suite/table.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { asTyped, suiteRows } from "./edit.js";
import { workingTree } from "./files.js";
import { faultsOfCases, inputNames, loadSuite } from "./load.js";
import { uncommittedSuiteFiles } from "./write-cases.js";

export interface CaseListing {
  /** Null where there is no suite, or it cannot be read. */
  digest: string | null;
  total: number;
  /** As they are written. */
  rows: JsonObject[];
  /** The names of the checks for every case. */
  evaluators: string[];
  /** The columns that those checks read. */
  columns: string[];
  judge: string | null;
  /** What keeps the suite from running on the prompt's file. */
  errors: Problem[];
  warnings: Problem[];
  /** The suite's files with edits that are in no commit. */
  uncommitted: string[];
}

/** A suite with faults still gives what rows can be read, so that they can be mended. */
export async function listCases(store: Store, typed: string, limit?: number): Promise<CaseListing> {
  const { repo } = store;
  const name = typed.normalize("NFC");
  const files = workingTree(repo);
  const uncommitted = await uncommittedSuiteFiles(repo, await Checkout.of(store), name);

  let [rows, errors, warnings]: [JsonObject[], Problem[], Problem[]] = [[], [], []];
  let suite: Suite | undefined;
  try {
    rows = await suiteRows(repo, name, files);
    suite = await loadSuite(repo, name, files);
    if (suite) ({ errors, warnings } = await faultsOfCases(files, name, suite));
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    errors = [...error.problems];
  }
  const { digest = null, evaluators = [], judge = null } = suite ?? {};
  return {
    digest,
    total: rows.length,
    rows: rows.slice(0, limit),
    evaluators: evaluators.map((evaluator) => evaluator.name),
    columns: [...new Set(evaluators.flatMap(columnsNeededBy))],
    judge,
    errors,
    warnings,
    uncommitted,
  };
}

export interface ParsedCases {
  rows: JsonObject[];
  warnings: Problem[];
}

/** The rows of someone's file, read as a data file of this prompt's suite would be. */
export async function parseCases(
  repo: Repo,
  name: string,
  file: string,
  bytes: Uint8Array,
): Promise<ParsedCases> {
  const text = dataText(bytes, file);
  const format = dataFormatOf(file);
  if (!format)
    throw new UsageError(`${file} is no data file`, {
      hint: "give a .csv, .tsv, .jsonl, .json or .yaml file",
    });
  if (format === "table") {
    const { records, warnings } = readTable(text, file, await inputNames(workingTree(repo), name));
    return { rows: records.map(({ row }) => row), warnings };
  }
  const read = readDataRows(text, file);
  const stray = read.list.findIndex((row) => row !== null && !isObject(row));
  if (stray < 0) return { rows: asTyped(read).filter(isObject), warnings: [] };
  const { line } = read.source.locate([...read.path, stray]);
  throw new InvalidError([{ file, line, message: "a case must be a map of columns" }]);
}
