import { majorOf } from "../../core/version/version.js";
import type { Oid } from "../../git/model/types.js";
import type { Assignment, GatePass, Move, TagEvent, Target } from "../../store/ledger/records.js";
import { TagBranch } from "../../store/ledger/tag-branch.js";
import type { TagStep } from "../../store/sync/replay-tag.js";

/** A version that gets callers of a tag, or more of them. */
export interface Arrival {
  promptId: string;
  name: string;
  target: Target;
  /** The stable version that it takes them from, where that is of the same major. */
  baseline: Target | undefined;
}

/** Going back, dropping a candidate and lowering its weight bring nothing new, so they are never held up. */
export function arrivalsOf(action: TagEvent["action"], moves: readonly Move[]): Arrival[] {
  if (action === "rollback" || action === "tidy") return [];
  return moves.flatMap(({ promptId, name, from, to }) => {
    if (!to) return [];
    const arrival = (target: Target, stable: Target | undefined): Arrival => {
      const baseline = stable && majorOf(stable.version) === majorOf(target.version) ? stable : undefined;
      return { promptId, name, target, baseline };
    };
    return [
      ...(to.stable.id === from?.stable.id ? [] : [arrival(to.stable, from?.stable)]),
      ...(to.candidate && gainsCallers(to.candidate, from) ? [arrival(to.candidate, to.stable)] : []),
    ];
  });
}

function gainsCallers({ id, weight }: NonNullable<Assignment["candidate"]>, from?: Assignment): boolean {
  return id !== from?.candidate?.id || weight > from.candidate.weight;
}

/** A push also writes a `rename`, with a second parent, to take over the branch of a deleted tag. */
export function isRename({ event, step }: TagStep): boolean {
  return event?.action === "rename" && step.parents.length === 1;
}

/** A rename brings all of a tag's prompts under the new name, each from nowhere. */
export async function movesOfRename({ branch, record }: TagBranch, tip: Oid | undefined): Promise<Move[]> {
  const assignments = await (await TagBranch.at(branch.draft, record, tip)).assignments();
  return Array.from(assignments, ([promptId, to]) => ({ promptId, name: to.name, to }));
}

/** A pass that rests on a comparison is void once the move lands on another stable version. */
export function passFor(
  { gate = [] }: TagEvent,
  { promptId, target, baseline }: Arrival,
): GatePass | undefined {
  return gate.find(
    (pass) =>
      pass.promptId === promptId &&
      pass.digest === target.digest &&
      (pass.suiteDigest === undefined || pass.against === baseline?.digest),
  );
}
