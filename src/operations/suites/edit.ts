import { ConflictError, InvalidError, UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isEmpty, isObject, listIn, mapValues } from "../../base/json.js";
import { checkPlainData } from "../../core/parse/plain-data.js";
import { Report } from "../../core/parse/report.js";
import { hasSomethingToCheck, type Rows } from "../../core/suite/cases.js";
import { dataText, readDataRows } from "../../core/suite/data-file.js";
import { commandsOf } from "../../core/suite/digest.js";
import { dataFormatOf, suitePathsFor } from "../../core/suite/paths.js";
import { dataWithRows, editText, suiteWithRows, tableWithRows } from "../../core/suite/rewrite.js";
import type { Case, Suite } from "../../core/suite/suite.js";
import { dataFileOf } from "../../core/suite/suite-file.js";
import { readTable } from "../../core/suite/table.js";
import { readYaml } from "../../core/yaml/read.js";
import { writeYaml } from "../../core/yaml/write.js";
import { statePath } from "../../store/repo/local-files.js";
import { withLock } from "../../store/repo/lock.js";
import type { Repo } from "../../store/repo/repo.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFile } from "../../store/worktree/working-files.js";
import { type SuiteFiles, withDraft, workingTree } from "./files.js";
import { type FoundFile, requirePromptFile, suiteFileOf } from "./find.js";
import { inputNames, loadSuite } from "./load.js";

export interface SuiteEdited {
  /** The file that was written: the suite's, or its data file. */
  file: string;
  created: boolean;
  suite: Suite;
}

/** Where a suite's rows are kept, and how that file reads with others in their place. */
interface RowFile {
  path: string;
  isNew: boolean;
  /** For a new suite that takes over from the prompt's file: that file. */
  takenFrom?: string;
  rows: Json[];
  withRows(rows: Json[]): string;
}

/** Adds a row of inputs, `expected` and so on to a prompt's suite, which is made if need be. `name` is the case's. */
export async function appendCase(
  repo: Repo,
  name: string,
  row: JsonObject,
): Promise<SuiteEdited & { name: string }> {
  const edited = await editRows(repo, name, (rows) => [...rows, row]);
  return { ...edited, name: edited.suite.cases.at(-1)?.name ?? "" };
}

export interface RowsOptions {
  /** It is a conflict if the suite is another by now; null is for none. */
  ifDigest?: string | null;
}

export type RowsChange = (rows: Json[]) => Json[];

/** An edit that has been checked, and is not written yet. */
export interface PlannedRows extends SuiteEdited {
  content: Buffer;
  /** The cases that it adds or changes. */
  touched: Case[];
  remark?: [message: string, hint: string];
}

/** A suite's rows as they are written, `_name` and `_evaluators` included. */
export async function suiteRows(repo: Repo, name: string, files = workingTree(repo)): Promise<JsonObject[]> {
  return (await rowFileOf(files, name)).rows.filter(isObject);
}

/** Changes the file that holds a suite's rows, and commits nothing. */
export function editRows(
  repo: Repo,
  name: string,
  change: RowsChange,
  options?: RowsOptions,
): Promise<SuiteEdited> {
  return withLock(statePath(repo.git), async () => {
    const { file, created, suite, content, remark } = await planRows(
      repo,
      workingTree(repo),
      name,
      change,
      options,
    );
    changeFile(repo, file, content);
    if (remark) repo.note(...remark);
    return { file, created, suite };
  });
}

/** The edit is read back before it is written, so it never leaves a suite that cannot be read. */
export async function planRows(
  repo: Repo,
  files: SuiteFiles,
  name: string,
  change: RowsChange,
  { ifDigest }: RowsOptions = {},
): Promise<PlannedRows> {
  const { path, isNew, takenFrom, rows, withRows } = await rowFileOf(files, name);
  const before = await loadSuite(repo, name, files).catch((error) => {
    if (error instanceof InvalidError) return undefined;
    throw error;
  });
  if (ifDigest !== undefined && ifDigest !== (before?.digest ?? null))
    throw new ConflictError(`the suite of ${name} has changed`, { hint: "read it again, and redo the edit" });

  const changed = change(rows);
  checkPlainData(changed, new Report(path));
  const content = Buffer.from(withRows(changed));
  const suite = await loadSuite(repo, name, withDraft(files, { path, content }));
  if (!suite) throw new TypeError(`${path} was not read back`);
  refuseNewCommands(before, suite, path);

  await (await CheckoutFiles.of(repo, { paths: [path] })).refuseIfSkipped(path);
  const [old, now] = [new Set(rows), changed.filter((row) => row !== null)];
  const touched = suite.cases.filter((_, at) => !old.has(now[at] ?? null));
  const planned = { file: path, created: isNew, suite, content, touched };
  if (!takenFrom) return planned;
  const message = `${path} has the cases of ${takenFrom}, and takes their place`;
  return {
    ...planned,
    remark: [message, "remove testData and evaluators there, unless GitHub Models reads them"],
  };
}

/** Whoever may edit cases must not thereby get to run a program. Commands that are there may stay. */
function refuseNewCommands(before: Suite | undefined, after: Suite, path: string): void {
  const inCases = (suite: Suite | undefined): string[] =>
    commandsOf([], suite?.cases ?? []).map((command) => JSON.stringify(command));
  const known = new Set(inCases(before));
  if (inCases(after).every((command) => known.has(command))) return;
  throw new UsageError("an edit of cases cannot add or change a command evaluator", {
    hint: `write it in ${path} by hand`,
  });
}

async function rowFileOf(files: SuiteFiles, name: string): Promise<RowFile> {
  const own = await suiteFileOf(files, name);
  if (!own) return newSuite(await requirePromptFile(files, name));
  const source = readYaml(own.content, own.path);
  const path = dataFileOf(source.value, own.path);
  if (path === undefined) {
    const rows = childOf(source.value, "testData") ?? [];
    if (!Array.isArray(rows) || !isObject(source.value ?? {})) {
      const message = "testData is neither a list of cases nor the path of a data file in the repo";
      new Report(own.path, source).refuse(["testData"], message, "mend it, then try again");
    }
    const withRows = (all: Json[]): string =>
      editText(own.content, own.path, (text) => suiteWithRows(text, own.path, all));
    const stored = { file: own.path, source, path: ["testData"], list: listIn(rows) };
    return { path: own.path, isNew: false, ...editable(stored, withRows) };
  }

  const found = await files.read(path);
  const bytes = found ?? Buffer.alloc(0);
  const text = dataText(bytes, path);
  const place = { path, isNew: !found };
  if (dataFormatOf(path) !== "table") {
    const withRows = (all: Json[]): string => editText(bytes, path, () => dataWithRows(text, path, all));
    return { ...place, ...editable(readDataRows(text, path), withRows) };
  }
  const table = readTable(text, path, await inputNames(files, name));
  const withRows = (all: Json[]): string =>
    editText(bytes, path, () => tableWithRows(text, table, all.filter(isObject)));
  return { ...place, rows: table.records.map(({ row }) => row), withRows };
}

/** A suite's own file hides the cases in the prompt's, so it starts with them. An edit there would be a version. */
function newSuite(prompt: FoundFile): RowFile {
  const [path] = suitePathsFor(prompt.path);
  const source = readYaml(prompt.content, prompt.path);
  if (!hasSomethingToCheck(source.value))
    return { path, isNew: true, rows: [], withRows: (testData) => writeYaml({ testData }) };

  const report = new Report(prompt.path, source);
  const rows = asTyped({
    file: prompt.path,
    source,
    path: ["testData"],
    list: listIn(childOf(source.value, "testData")),
  });
  const evaluators = childOf(source.value, "evaluators") ?? null;
  // An API can write a prompt's file, so no command may get from there into a suite.
  if (listIn(evaluators).some((evaluator) => childOf(evaluator, "command") !== undefined))
    report.refuse(["evaluators"], "a prompt's file cannot hold a command", `move it to ${path} by hand`);
  const withRows = (testData: Json[]): string =>
    writeYaml({ testData, ...(!isEmpty(evaluators) && { evaluators }) });
  return { path, isNew: true, takenFrom: prompt.path, rows, withRows };
}

/** The rows with `007` as text, which means the same in any place that it is written to. */
export function asTyped({ file, source, path, list }: Rows): Json[] {
  const report = new Report(file, source);
  return list.map((row, index) =>
    isObject(row) ? mapValues(row, (cell, column) => report.asTyped(cell, [...path, index, column])) : row,
  );
}

/** A row that is unchanged and in its place is left as it is written. */
function editable(stored: Rows, rewrite: (rows: Json[]) => string): Pick<RowFile, "rows" | "withRows"> {
  const rows = asTyped(stored);
  const isAsItWas = (row: Json, at: number): boolean => JSON.stringify(row) === JSON.stringify(rows[at]);
  return {
    rows,
    withRows: (all) => rewrite(all.map((row, at) => (isAsItWas(row, at) ? (stored.list[at] ?? row) : row))),
  };
}
