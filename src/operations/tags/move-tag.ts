import { ConflictError, describeProblem } from "../../base/errors.js";
import type { TagMove } from "../../core/version/placement.js";
import type { Move, TagEvent } from "../../store/ledger/records.js";
import { sameAssignment, type TagBranch } from "../../store/ledger/tag-branch.js";
import type { Transaction } from "../../store/transaction.js";
import { type GateOptions, passGate } from "../gate/guard.js";
import type { MOVE_OPTIONS, Values } from "../options/table.js";
import { versionAt } from "../read/resolve.js";
import { crossesMajor, explainMoves } from "./explain.js";
import { misspeltGuards } from "./misspelt.js";

/** What is to change under one tag, before any rule has looked at it. */
export interface TagPlan {
  tag: TagBranch;
  action: Exclude<TagEvent["action"], "tidy">;
  /** For a rename these are all of the tag's prompts, each arriving from nowhere under the new name. */
  moves: readonly Move[];
}

export type MoveTagOptions = Values<typeof MOVE_OPTIONS> & GateOptions;

/** Throws where a plan may not go ahead. It is given only the moves that change something. */
type Guard = (tx: Transaction, plan: TagPlan, options: MoveTagOptions) => Promise<void>;

const GUARDS: readonly Guard[] = [refuseDamagedVersions, refuseBreakingProtectedTag];

/** The only way by which a version gets under a tag. It checks every move, and then makes them as one commit. */
export async function moveTag(tx: Transaction, plan: TagPlan, options: MoveTagOptions): Promise<TagMove[]> {
  const { tag, action } = plan;
  const moves = plan.moves.filter(({ from, to }) => !sameAssignment(from, to));
  for (const guard of GUARDS) await guard(tx, { tag, action, moves }, options);
  // It comes last, so that nobody pays for evals of a move that would be refused anyway.
  const gate = await passGate(tx, { tag, action, moves }, options);

  const results = await explainMoves(tx.store, plan);
  for (const warning of results.flatMap(({ warnings = [] }) => warnings))
    tx.afterwards.push(() => tx.repo.warn(warning));

  const isRename = action === "rename";
  // A rename has a note of its own for a setting that keeps the old name.
  for (const problem of isRename ? [] : await misspeltGuards(tx.store, tag.name))
    tx.afterwards.push(() => tx.repo.warn(describeProblem(problem), problem.hint));
  if (isRename ? tag.branch.tip : moves.length > 0) {
    const stamp = await tx.stamp();
    const message = options.message?.trim() || undefined;
    await tag.commit(
      { action, at: stamp.at, message, gate, moves: isRename ? [] : moves },
      tx.store.ledger,
      stamp,
    );
  }
  return results;
}

/** Only a version that arrives is read, so a tag can always be moved off a damaged one. */
async function refuseDamagedVersions(
  { store: { ledger } }: Transaction,
  { tag, action, moves }: TagPlan,
): Promise<void> {
  if (action === "rename") return;
  for (const { name, from, to } of moves) {
    const arriving = to && (to.candidate ?? to.stable);
    if (!arriving || arriving.id === from?.stable.id) continue;
    const record = await ledger.record(name);
    if (record) await ledger.content(name, versionAt(tag, record, arriving));
  }
}

async function refuseBreakingProtectedTag(
  { store, repo }: Transaction,
  plan: TagPlan,
  { allowBreaking }: MoveTagOptions,
): Promise<void> {
  const { tag } = plan;
  if (allowBreaking || !repo.config.protectedTags.includes(tag.name)) return;
  const [move] = await explainMoves(store, { ...plan, moves: plan.moves.filter(crossesMajor).slice(0, 1) });
  if (!move) return;
  const { whatBreaks } = await import("../../core/diff/changes.js");
  const { name, from, to, breaking } = move;
  const problem = `${tag.name} is protected, and moving ${name} from ${from?.version} to ${to?.version} crosses a major`;
  throw new ConflictError([problem, ...whatBreaks(breaking)].join("\n  "), {
    hint: `once its callers are ready, add ${repo.option("allowBreaking", true)}`,
  });
}
