import { ConflictError, UsageError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import type { GatePass, Move, TagEvent } from "../../store/ledger/records.js";
import type { TagBranch } from "../../store/ledger/tag-branch.js";
import { refreshedPolicy } from "../../store/sync/policy.js";
import type { Transaction } from "../../store/transaction.js";
import type { EVAL_OPTIONS, GATE_OPTIONS, Values } from "../options/table.js";
import { type Arrival, arrivalsOf } from "./arrivals.js";

export type GateOptions = Values<typeof GATE_OPTIONS & typeof EVAL_OPTIONS>;

/** Throws where a gated tag may not get a version. Otherwise it gives what the tag's history keeps of why each may. */
export async function passGate(
  tx: Transaction,
  { tag, action, moves }: { tag: TagBranch; action: TagEvent["action"]; moves: readonly Move[] },
  { skipEvals, eval: isAsked }: GateOptions,
): Promise<GatePass[] | undefined> {
  const { repo, store } = tx;
  const arrivals = arrivalsOf(action, moves);
  if (skipEvals !== undefined && (typeof skipEvals !== "string" || skipEvals.trim() === "")) {
    throw new UsageError(`${repo.option("skipEvals")} needs a reason`, {
      hint: `such as ${repo.option("skipEvals", "Fix for the outage")}`,
    });
  }
  if (arrivals.length === 0) return undefined;
  // Kept under any tag, as the remote may gate one that this clone does not know to be gated.
  if (skipEvals !== undefined)
    return arrivals.map(({ promptId, target }) => ({
      promptId,
      digest: target.digest,
      skipped: skipEvals.trim(),
    }));
  if (!(await refreshedPolicy(repo)).gatedTags.includes(tag.name) && !isAsked) return undefined;

  // The suites, and the evals that a refusal asks for, are read from the commit that this write plans.
  if (tx.branch) await tx.flush();
  const { judge } = await import("./judge.js");
  const { passes, refused, withoutSuite } = await judge(store, arrivals, {
    head: tx.branch?.move.to,
    isSaving: action === "save" && !tx.branch,
    onto: { tag, isRename: action === "rename" },
  });
  if (refused.length > 0) throw await (await import("./refusal.js")).refusalOf(tx, tag.name, action, refused);
  for (const arrival of withoutSuite) await refuseUncommittedSuite(tx, tag.name, arrival);
  const unchecked = [...new Set(withoutSuite.map(({ name }) => name))];
  if (unchecked.length > 0) {
    const message = `no suite is committed for ${listOf(unchecked)}, so no eval stands behind the move of ${tag.name}`;
    tx.afterwards.push(() => repo.warn(message, "`prompts eval NAME` shows how to write one"));
  }
  return passes;
}

/** Whoever has written a suite counts on it, so its prompt does not pass as one that has none. */
async function refuseUncommittedSuite(
  { store, repo }: Transaction,
  tag: string,
  { name, target }: Arrival,
): Promise<void> {
  const { workingSuiteFor } = await import("../results/gate-suite.js");
  const suite = await workingSuiteFor(store, name, target.version);
  if (!suite) return;
  throw new ConflictError(
    `nothing has changed, as ${tag} takes a version only if its evals pass, and the suite in ${suite.file} is not committed`,
    {
      hint: `\`prompts save ${shellWord(name)} -m "Add a suite"\` commits it\n${repo.option("skipEvals", "REASON")} moves the tag without it`,
    },
  );
}
