import { StorageError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { filesUnder } from "../../git/model/trees.js";
import { RESULTS_BRANCH, RUNS, timeOf } from "../../store/results/format.js";
import { Results } from "../../store/results/results.js";
import type { Store } from "../../store/store.js";
import { type Finding, fault, warning } from "./finding.js";

/** Reads every recorded run. */
export async function checkResults({ repo }: Store): Promise<Finding[]> {
  const results = await Results.open(repo);
  const { obstacle, branch, sides } = results;
  if (obstacle)
    return [warning(`no run of evals can be recorded, as ${obstacle.message}`, obstacle.hint ?? "")];

  const damage = new Map<string, string>();
  for (const [below, oid] of await filesUnder(branch.draft, branch.tree, RUNS)) {
    const path = `${RUNS}/${below}`;
    try {
      await results.read(path, oid);
      if (timeOf(path.split("/")[4] ?? "") === undefined)
        damage.set(path, `${RESULTS_BRANCH}:${path} is not named as a run is`);
    } catch (error) {
      if (!(error instanceof StorageError)) throw error;
      damage.set(path, error.message);
    }
  }
  if (damage.size === 0) return [];

  const folder = shellWord(`${repo.git.location.commonDir}/prompts/results`);
  const isShared = sides.published !== undefined;
  return [
    fault(
      [...damage.values()].join("\n"),
      "such a run counts for nothing; remove it, and run the eval again where it is still needed",
      ...(isShared ? ["prompts pull"] : []),
      `git worktree add ${folder} ${RESULTS_BRANCH}`,
      `git -C ${folder} rm --quiet ${[...damage.keys()].map(shellWord).join(" ")}`,
      `git -C ${folder} commit --no-verify -m "Remove damaged runs"`,
      `git worktree remove ${folder}`,
      ...(isShared ? ["prompts push"] : []),
    ),
  ];
}
