import { lstatSync } from "node:fs";
import { join, posix } from "node:path";
import { ConflictError } from "../../base/errors.js";
import { isObject } from "../../base/json.js";
import { pathFromSuite, splitOption, suitePathsFor } from "../../core/suite/paths.js";
import { editText } from "../../core/suite/rewrite.js";
import { dataFileOf } from "../../core/suite/suite-file.js";
import { rewriteYaml } from "../../core/yaml/write.js";
import { fileAt } from "../../git/model/trees.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { diskReader } from "../../store/worktree/working-files.js";
import type { FoundFile } from "./find.js";
import { commandsIn, dataFileIn, filesOfSuites, isOurs, isPlainFile, tryParse } from "./mentions.js";

/** A suite's file as the working tree and the last commit have it. Either may not. */
interface SuiteCopies {
  path: string;
  working: Buffer | undefined;
  committed: Buffer | undefined;
}

/** Takes a suite along with its prompt, and gives the changes for the commit. Edits travel, and stay uncommitted. */
export async function moveSuite(
  tx: Transaction,
  checkout: Checkout,
  fromPrompt: string,
  toPrompt: string,
): Promise<FileChange[]> {
  const { repo } = tx;
  const changes: FileChange[] = [];
  const targets = suitePathsFor(toPrompt);
  const isCaseChange = fromPrompt.toLowerCase() === toPrompt.toLowerCase();
  for (const { path, working, committed } of await copiesBeside(tx, checkout, fromPrompt)) {
    const target = path.endsWith(".yml") ? targets[1] : targets[0];
    const taken = working && !isCaseChange && targets.find((one) => diskReader(repo)(one));
    if (taken)
      throw new ConflictError(`${taken} exists already`, { hint: `remove it, or ${path}, and try again` });
    if (working) {
      // Where letter case is ignored the two paths are one file, which must go before it is written.
      const moved = relocated(repo, { path, content: working }, target);
      const steps = [() => changeFileIn(tx, target, moved), () => changeFileIn(tx, path, undefined)];
      for (const step of isCaseChange ? steps.reverse() : steps) step();
      warnOfCommandsInData(tx, { path, content: working }, target);
    }
    if (!committed) continue;
    const content = relocated(repo, { path, content: committed }, target);
    changes.push({ path, content: undefined }, { path: target, content });
  }
  return changes;
}

/** Removes a deleted prompt's suite, and gives the changes for the commit. A data file may serve others, so it stays. */
export async function deleteSuite(
  tx: Transaction,
  checkout: Checkout,
  promptPath: string,
  { force = false },
): Promise<FileChange[]> {
  const { repo } = tx;
  const changes: FileChange[] = [];
  for (const { path, working, committed } of await copiesBeside(tx, checkout, promptPath)) {
    const content = working && (await repo.git.readFiles([path])).get(path);
    if (content && !force && !(await checkout.holds({ path, content }))) {
      throw new ConflictError(`${path} has edits that are in no commit, and would be lost`, {
        hint: `save them first, or add ${repo.option("force", true)}`,
      });
    }
    if (tx.options.dryRun) continue;
    if (working) changeFileIn(tx, path, undefined);
    if (committed) changes.push({ path, content: undefined });
    const dataFile = working && dataFileIn({ path, content: working });
    if (dataFile && !filesOfSuites(repo).has(dataFile))
      tx.note(`${dataFile} stays, though no suite names it`, "remove it if nothing else reads it");
  }
  return changes;
}

async function copiesBeside(
  { repo, store }: Transaction,
  checkout: Checkout,
  promptPath: string,
): Promise<SuiteCopies[]> {
  const copies: SuiteCopies[] = [];
  for (const path of suitePathsFor(promptPath).filter((one) => isPlainFile(repo, one))) {
    const [working, committed] = [diskReader(repo)(path), await fileAt(store.draft, checkout.tree, path)];
    const content = working ?? committed;
    if (!content || !isOurs({ path, content })) continue;
    await (await CheckoutFiles.of(repo, { paths: [path] })).refuseIfSkipped(path);
    copies.push({ path, working, committed });
  }
  return copies;
}

/** The suite as it must read in another folder, for its paths to lead to the same files. */
function relocated(repo: Repo, suite: FoundFile, target: string): Buffer {
  const folder = posix.dirname(target);
  const value = folder === posix.dirname(suite.path) ? undefined : tryParse(suite);
  if (!isObject(value)) return suite.content;
  const dataFile = dataFileOf(value, suite.path);
  if (dataFile) value.testData = posix.relative(`/${folder}`, `/${dataFile}`);
  for (const command of commandsIn(value)) {
    for (const [index, word] of command.entries()) {
      const [option, written] = splitOption(String(word));
      const path = pathFromSuite(suite.path, written);
      if (!path || !isFile(repo, path) || (index === 0 && !written.includes("/"))) continue;
      const relative = posix.relative(`/${folder}`, `/${path}`);
      command[index] = option + (written.includes("/") && !relative.includes("/") ? "./" : "") + relative;
    }
  }
  return Buffer.from(editText(suite.content, suite.path, (text) => rewriteYaml(text, value)));
}

/** A command's word may be any text, such as a script too long for a file's name. */
function isFile(repo: Repo, path: string): boolean {
  try {
    return lstatSync(join(repo.root, path)).isFile();
  } catch {
    return false;
  }
}

function warnOfCommandsInData(tx: Transaction, suite: FoundFile, target: string): void {
  const folder = posix.dirname(target);
  const dataFile = folder === posix.dirname(suite.path) ? undefined : dataFileIn(suite);
  if (!dataFile || !/_evaluators[\s\S]*\bcommand"?\s*:/.test(diskReader(tx.repo)(dataFile)?.toString() ?? ""))
    return;
  const message = `the commands in ${dataFile} run in ${folder}/ from here on`;
  tx.afterwards.push(() => tx.repo.warn(message, "correct the paths in them"));
}
