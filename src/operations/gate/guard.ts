import { UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import type { GatePass, Move, TagEvent } from "../../store/ledger/records.js";
import { refreshedPolicy } from "../../store/sync/policy.js";
import type { Transaction } from "../../store/transaction.js";
import type { EVAL_OPTIONS, GATE_OPTIONS, Values } from "../options/table.js";
import { arrivalsOf } from "./arrivals.js";

export type GateOptions = Values<typeof GATE_OPTIONS & typeof EVAL_OPTIONS>;

/** Throws where a gated tag may not get a version. Otherwise it gives what the tag's history keeps of why each may. */
export async function passGate(
  tx: Transaction,
  { tag, action, moves }: { tag: { name: string }; action: TagEvent["action"]; moves: readonly Move[] },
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

  const { judge } = await import("./judge.js");
  const { passes, refused, withoutSuite } = await judge(store, arrivals, tx.branch?.move.to);
  if (refused.length > 0) throw await (await import("./refusal.js")).refusalOf(tx, tag.name, action, refused);
  const unchecked = [...new Set(withoutSuite)];
  if (unchecked.length > 0) {
    const message = `no suite is committed for ${listOf(unchecked)}, so no eval stands behind the move of ${tag.name}`;
    tx.afterwards.push(() => repo.warn(message, "`prompts eval NAME` shows how to write one"));
  }
  return passes;
}
