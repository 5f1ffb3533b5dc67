// A move must be the one that its caller had in mind: the one they confirmed, or the one their clone showed.

import { ConflictError, UsageError } from "../../base/errors.js";
import { describePlacement, type ExpectedMove, type TagMove } from "../../core/version/placement.js";

/** Nothing has moved, because the moves would be these and not the ones that the caller expected. */
export class MovesChangedError extends ConflictError {
  constructor(
    problem: string,
    readonly moves: TagMove[],
    hint: string,
  ) {
    super([problem, ...moves.map(describeMove)].join("\n  "), { hint });
  }

  override toJSON(): ReturnType<ConflictError["toJSON"]> & { moves: TagMove[] } {
    return { ...super.toJSON(), moves: this.moves };
  }
}

function describeMove({ tag, name, from, to, moved, breaking }: TagMove): string {
  const [before, after] = [from, to].map(describePlacement);
  if (!moved) return `${tag}: ${name} is at ${after} already`;
  const major = breaking.length > 0 ? ", across a major" : "";
  return `${tag}: ${name} is at ${before}, and would go to ${after}${major}`;
}

/** The library's callers may have no types. A slip must not pass for "no condition". */
export function checkIfMoves(ifMoves: unknown): void {
  const isMove = (move: unknown): boolean =>
    ["tag", "name", "from", "to"].every((key) => key in Object(move));
  if (ifMoves === undefined || (Array.isArray(ifMoves) && ifMoves.every(isMove))) return;
  throw new UsageError("ifMoves must be a list of moves", { hint: "give it what the dry run returned" });
}

/** Each confirmed move would still be made, from the same place, and no other. */
export function areAsConfirmed(confirmed: readonly ExpectedMove[], now: readonly TagMove[]): boolean {
  const keyOf = ({ tag, name, from, to }: ExpectedMove): string =>
    JSON.stringify([tag, name, placeKey(from), placeKey(to)]);
  return covers(now, confirmed, keyOf) && covers(confirmed, now.filter(hasMoved), keyOf);
}

/** Every prompt that moves in either ends at the same place in both, wherever it starts. */
export function endAlike(before: readonly TagMove[], now: readonly TagMove[]): boolean {
  const keyOf = ({ name, to }: ExpectedMove): string => JSON.stringify([name, placeKey(to)]);
  return covers(now, before.filter(hasMoved), keyOf) && covers(before, now.filter(hasMoved), keyOf);
}

function hasMoved({ moved }: TagMove): boolean {
  return moved;
}

function placeKey(placement: ExpectedMove["to"]): unknown[] {
  return [placement?.version, placement?.id, placement?.candidate?.id, placement?.candidate?.weight];
}

function covers(
  all: readonly ExpectedMove[],
  some: readonly ExpectedMove[],
  keyOf: (move: ExpectedMove) => string,
): boolean {
  const keys = new Set(all.map(keyOf));
  return some.every((move) => keys.has(keyOf(move)));
}
