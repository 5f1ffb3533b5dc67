import { NotFoundError, UsageError } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { type FilePlan, planFiles } from "../../core/plan/files.js";
import { type Accepted, planSave } from "../../core/plan/save.js";
import type { Transaction, WriteOptions } from "../../store/transaction.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { type GatherOptions, gatherFacts } from "../facts/gather.js";
import type { NameChange } from "../facts/name-changes.js";
import type { FragmentChange } from "../fragments/changes.js";
import { type FragmentRequest, fragmentsToCommit, unsavedFile, withCompany } from "../fragments/saving.js";
import type { EVAL_OPTIONS, SAVE_OPTIONS, Values } from "../options/table.js";
import { nearby } from "../read/lookup.js";
import { refuseIfForeign } from "../read/sources.js";
import { strayFiles, strayHint } from "../read/stray-files.js";
import { filesToCommit, planSuites } from "../suites/uncommitted.js";

export interface SaveOptions
  extends Omit<GatherOptions, "bump" | "source" | "joined">,
    FragmentRequest,
    WriteOptions,
    Values<typeof SAVE_OPTIONS & typeof EVAL_OPTIONS> {
  message?: string;
  /** Make versions even off the release branch. */
  release?: boolean;
  /** Take warnings as errors. */
  strict?: boolean;
  /** False skips the pre-commit and commit-msg hooks. */
  verify?: boolean;
}

export interface Plan extends Accepted {
  files: FilePlan[];
  nameChanges: NameChange[];
  suiteFiles: FileChange[];
  fragments: Fragments;
  fragmentFiles: FragmentChange[];
  /** The prompts that came along for a fragment's sake. */
  joined: ReadonlySet<string>;
  /** All that goes into the commit. */
  changes: FileChange[];
}

export async function planOrRefuse(
  tx: Transaction,
  checkout: Checkout,
  asked: SaveOptions & { releases: boolean; withSuites?: boolean },
  earlier?: readonly NameChange[],
): Promise<Plan> {
  const { repo } = tx;
  const { base } = asked;
  for (const name of asked.names ?? []) refuseIfForeign(repo, name);
  if (base !== undefined && !/^\d+(\.\d+)?$/.test(base)) {
    throw new UsageError(`${repo.option("base")} takes a major or minor line, not ${base}`, {
      hint: `such as ${repo.option("base", "1")} or ${repo.option("base", "1.4")}`,
    });
  }
  const options = await withCompany(tx.store, checkout, asked);
  const { names, joined } = options;
  const facts = await gatherFacts(tx, checkout, options, earlier);
  const absent = names?.find((name) => !facts.files.some((file) => file.name === name));
  if (absent !== undefined) {
    const known = workingFiles(repo).map(({ name }) => name);
    const stray = (await strayFiles(repo)).find(({ name }) => name === absent);
    const hint = stray ? strayHint(repo, stray) : nearby(absent, known);
    throw new NotFoundError(`there is no prompt file for ${absent}`, { hint });
  }
  // A user that is merely out of date here has no part in this edit.
  const files = planFiles(facts, options).filter(
    (file) => !joined.has(file.name) || file.uncommitted || !("advice" in file),
  );
  const plan = planSave(files, { ...options, named: names !== undefined });
  if (plan.outcome === "refused") throw plan.error;
  const suites = options.withSuites
    ? await planSuites(
        repo,
        checkout,
        files.filter(({ name }) => !joined.has(name)),
      )
    : [];
  const suiteFiles = filesToCommit(suites);
  const { fragmentFiles, warnings } = await fragmentsToCommit(facts, files, options);
  if (suites.some(({ mayHaveCommands }) => mayHaveCommands)) {
    const { uncommittedCommandFiles } = await import("../suites/command-files.js");
    warnings.push(...(await uncommittedCommandFiles(repo, checkout, suites)));
  }
  const changes: FileChange[] = [...fragmentFiles, ...suiteFiles];
  // The file of a prompt that a fragment alone has changed is committed already.
  for (const file of plan.toCommit) if (!file.fragments || !(await checkout.holds(file))) changes.push(file);
  const other = changes.find(({ path }) => path !== (options.onlyFile ?? path));
  if (other) throw unsavedFile(other.path);
  const { nameChanges, fragments } = facts;
  return {
    ...plan,
    warnings: [...plan.warnings, ...warnings],
    files,
    nameChanges,
    suiteFiles,
    fragments,
    fragmentFiles,
    joined,
    changes,
  };
}
