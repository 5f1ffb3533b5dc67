import { existsSync } from "node:fs";
import { join } from "node:path";
import { InvalidError, type Problem } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { commandsOf } from "../../core/suite/digest.js";
import { pathFromSuite, splitOption } from "../../core/suite/paths.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { workingTree } from "./files.js";
import { openSuite } from "./find.js";
import { isPlainFile } from "./mentions.js";
import { filesToCommit, type SuitePlan } from "./uncommitted.js";

/**
 * Warnings of the files that the suites' commands name, and that a save leaves uncommitted. It does not take them
 * along, since such a file may as well hold keys, a command's output or unfinished code of the application.
 */
export async function uncommittedCommandFiles(
  repo: Repo,
  checkout: Checkout,
  suites: readonly SuitePlan[],
): Promise<Problem[]> {
  const suiteByPath = new Map<string, string>();
  for (const { name, path: suite } of suites.filter(({ mayHaveCommands }) => mayHaveCommands)) {
    for (const word of await commandWords(repo, name)) {
      const path = pathFromSuite(suite, splitOption(word)[1]);
      if (path && existsSync(join(repo.root, path)) && isPlainFile(repo, path)) suiteByPath.set(path, suite);
    }
  }
  for (const { path } of filesToCommit(suites)) suiteByPath.delete(path);
  if (suiteByPath.size === 0) return [];
  for (const path of await repo.git.ignored([...suiteByPath.keys()])) suiteByPath.delete(path);

  const paths = [...suiteByPath.keys()];
  const contents = await (await CheckoutFiles.of(repo, { paths })).read(paths);
  const warnings: Problem[] = [];
  for (const [path, suite] of suiteByPath) {
    if (await checkout.holds({ path, content: contents.get(path) })) continue;
    warnings.push({
      message: `${path} is not committed as it is now, and a command in ${suite} needs it`,
      hint: `a save commits no script; \`git add ${shellWord(path)}\` and commit it, so that the gate and other clones have it`,
    });
  }
  return warnings;
}

async function commandWords(repo: Repo, name: string): Promise<string[]> {
  try {
    const { outline, data } = (await openSuite(repo, name, workingTree(repo))) ?? {};
    return commandsOf(outline?.evaluators ?? [], Array.isArray(data) ? data : []).flat();
  } catch (error) {
    // Saving a suite never waits until it is valid.
    if (error instanceof InvalidError) return [];
    throw error;
  }
}
