import { ConflictError } from "../../base/errors.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Conflict, redoSteps } from "../../store/sync/conflict.js";
import { type Activity, describeActivity } from "./activity.js";
import { describeGivenWay } from "./give-way.js";
import type { Pushed } from "./push.js";
import { describeHeld, type Explanation, type Review } from "./review.js";

/** A push published what it could, and some local work did not go out. */
export class PartlyPushedError extends ConflictError {
  /** What waits in the clone for a review. */
  readonly heldBack: Activity;

  constructor(
    repo: Repo,
    /** What did go out, which may be nothing. */
    readonly result: Pushed,
    review: Review,
    /** The tag moves, and the edits in their way, that gave way to published work. */
    readonly dropped: readonly Conflict[],
  ) {
    const parts = [...describeDropped(dropped), ...describeHeld(repo, review)];
    const rest = result.pushed.length > 0 ? ["  (the rest is published)"] : [];
    super([...parts.map(({ message }) => message), ...rest].join("\n"), {
      hint: parts.map(({ hint }) => hint).join("\n"),
    });
    this.heldBack = { events: review.held?.events ?? [], moves: review.held?.moves ?? [], plainCommits: [] };
  }

  /** Whether a move of this prompt under this tag is among what did not go out. */
  leftOut(tag: string, name: string): boolean {
    const moves = [...this.heldBack.moves, ...this.dropped.flatMap(({ move }) => move ?? [])];
    return moves.some((move) => move.tag === tag && move.name === name);
  }

  override toJSON(): ReturnType<ConflictError["toJSON"]> &
    Pushed & { heldBack: string[]; dropped: readonly Conflict[] } {
    return {
      ...super.toJSON(),
      ...this.result,
      heldBack: describeActivity(this.heldBack),
      dropped: this.dropped.map(({ edits: _, isEdit: __, ...conflict }) => conflict),
    };
  }
}

export function describeDropped(dropped: readonly Conflict[]): Explanation[] {
  if (dropped.length === 0) return [];
  if (dropped.some(({ isEdit }) => isEdit)) return [describeGivenWay(dropped)];
  const lines = dropped.map(({ subject, ours, theirs }) => `${subject} did not move ${ours}: ${theirs}`);
  const redo = [...redoSteps(dropped), "prompts push"].map((command) => `\n  ${command}`);
  return [
    {
      message: lines.join("\n"),
      hint: `if that version is the one to deploy, redo the move:${redo.join("")}`,
    },
  ];
}
