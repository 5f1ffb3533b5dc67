import { firstLine, listOf } from "../../base/text.js";
import type { Step } from "../../git/model/history.js";
import { filesUnder } from "../../git/model/trees.js";
import type { Branch } from "../ledger/branch.js";
import type { Conflict } from "./conflict.js";

/** Repeats a hand-made commit on another tip, file by file. It is a conflict where that side changed one too. */
export async function replayPlainCommit(branch: Branch, step: Step, subject: string): Promise<Conflict[]> {
  const { draft } = branch;
  const parent = step.parents[0] && (await draft.findCommit(step.parents[0]));
  const before = await filesUnder(draft, parent ? parent.tree : undefined, "");
  const after = await filesUnder(draft, step.tree, "");
  const now = await filesUnder(draft, branch.tree, "");
  const paths = [...new Set([...before.keys(), ...after.keys()])].filter(
    (path) => after.get(path) !== before.get(path) && after.get(path) !== now.get(path),
  );
  const contested = paths.filter((path) => now.get(path) !== before.get(path));
  if (contested.length > 0) {
    const ours = `${JSON.stringify(firstLine(step.message))}, committed by hand`;
    return [{ subject, ours, theirs: `a change to ${listOf(contested)}`, redo: ["prompts doctor"] }];
  }
  for (const path of paths) branch.link(path, after.get(path));
  if (paths.length > 0) await branch.commit(step.message, step);
  return [];
}
