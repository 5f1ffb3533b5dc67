import { ConflictError, NotFoundError, type Problem } from "../../base/errors.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { count, shellWord } from "../../base/text.js";
import { type CaseEdit, placeEdits, rowOf } from "../../core/suite/case-edits.js";
import type { Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import { transact, type WriteOptions } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { type PlannedRows, planRows, type RowsChange, type RowsOptions } from "./edit.js";
import { commitFiles, type SuiteFiles, workingTree } from "./files.js";
import { requirePromptFile } from "./find.js";
import { faultsOfCases } from "./load.js";
import { planSuites } from "./uncommitted.js";

export interface CasesOptions extends RowsOptions, WriteOptions {
  message?: string;
  /** False skips the pre-commit and commit-msg hooks. */
  verify?: boolean;
}

export interface CasesWritten {
  /** The suite's own file, or its data file. */
  file: string;
  digest: string;
  total: number;
  /** What keeps the cases that were added or changed from running on the prompt's file. They are saved all the same. */
  errors: Problem[];
  /** Null where nothing changed, or git ignores the file. */
  commit: Oid | null;
}

/** Makes these the rows of a prompt's suite, and commits them. */
export function replaceCases(
  repo: Repo,
  name: string,
  rows: readonly JsonObject[],
  options: CasesOptions = {},
): Promise<CasesWritten> {
  return writeCases(repo, name, () => [...rows], options);
}

/** Makes all the edits and commits them, or makes none. Whatever others did to other rows stays. */
export function editCases(
  repo: Repo,
  name: string,
  edits: readonly CaseEdit[],
  options: CasesOptions = {},
): Promise<CasesWritten> {
  const change: RowsChange = (rows) => {
    const placed = placeEdits(rows.filter(isObject), edits);
    const overtaken = placed.filter(({ isOvertaken }) => isOvertaken).length;
    if (overtaken === 0) return placed.flatMap((one) => rowOf(one) ?? []);
    throw new ConflictError(`${count(overtaken, "case")} of ${name} changed since this edit was begun`, {
      hint: "read the cases again, and make the edit on those",
    });
  };
  return writeCases(repo, name, change, options);
}

/** The files of a prompt's suite that have edits which are in no commit. Throws where there is no such prompt. */
export async function uncommittedSuiteFiles(repo: Repo, checkout: Checkout, name: string): Promise<string[]> {
  const file = await requirePromptFile(workingTree(repo), name);
  const plans = await planSuites(repo, checkout, [{ name, path: file.path, state: "saved" }]);
  return plans.flatMap(({ changes }) => changes.map(({ path }) => path));
}

function writeCases(
  repo: Repo,
  typed: string,
  change: RowsChange,
  options: CasesOptions,
): Promise<CasesWritten> {
  const name = typed.normalize("NFC");
  const { verify = true } = options;
  return transact(repo, options, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    await checkout.refuseIfBusy();
    await refuseUnsaved(repo, checkout, name);
    const planned = await planRows(repo, filesOf(repo, checkout), name, change, options);
    refuseAbsentDataFile(planned);
    const { file: path, content, suite, touched, remark } = planned;
    const { errors } = await faultsOfCases(workingTree(repo), name, { ...suite, cases: touched });
    const written = { file: path, digest: suite.digest, total: suite.cases.length, errors, commit: null };
    if (options.dryRun || (await checkout.holds({ path, content }))) return written;

    changeFileIn(tx, path, content);
    if (remark) tx.note(...remark);
    if (!(await checkout.blobAt(path)) && (await repo.git.ignored([path])).length > 0) {
      tx.note(`git ignores ${path}, so the cases are in no commit`);
      return written;
    }
    // Read as git would store it, and again after a hook that may have formatted it.
    const stored = async () => [
      { path, content: (await (await CheckoutFiles.of(repo, { paths: [path] })).read([path])).get(path) },
    ];
    if (verify) await checkout.runPreCommit(tx, await stored());
    const files = await stored();
    if (files[0] && (await checkout.holds(files[0]))) return written;
    const message = options.message?.trim() || `Update the cases of ${name}`;
    return { ...written, commit: await checkout.commitFiles(tx, files, { message, trailers: [], verify }) };
  });
}

/** They would go into the commit, under the name of someone who did not make them. */
async function refuseUnsaved(repo: Repo, checkout: Checkout, name: string): Promise<void> {
  const [path] = await uncommittedSuiteFiles(repo, checkout, name);
  if (path === undefined) return;
  throw new ConflictError(`${path} has edits that are not saved`, {
    hint: `save them with \`prompts save ${shellWord(name)}\`, or undo them`,
  });
}

function refuseAbsentDataFile({ file, created, suite }: PlannedRows): void {
  // It may be kept out of git on purpose, and a new one would stand in for it.
  if (created && file === suite.dataFile)
    throw new NotFoundError(`${suite.file} names ${file}, which is not here`, {
      hint: "commit that file first",
    });
}

/** An edit that goes to review has only the prompts folder checked out, and a data file may lie elsewhere. */
function filesOf(repo: Repo, { commit }: Checkout): SuiteFiles {
  const working = workingTree(repo);
  const isElsewhere = (path: string): boolean => working.dir !== "" && !path.startsWith(`${working.dir}/`);
  return {
    ...working,
    read: async (path) =>
      (await working.read(path)) ??
      (commit && isElsewhere(path) ? commitFiles(repo, commit).read(path) : undefined),
  };
}
