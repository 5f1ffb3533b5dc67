import { ConflictError } from "../../base/errors.js";
import type { Conflict } from "../../store/sync/conflict.js";
import { type Activity, describeActivity } from "./activity.js";
import type { Pushed } from "./push.js";

/** A push published what it could, and some local work did not go out. */
export class PartlyPushedError extends ConflictError {
  constructor(
    message: string,
    hint: string,
    /** What did go out, which may be nothing. */
    readonly result: Pushed,
    /** What waits in the clone for a review. */
    readonly heldBack: Activity,
    /** The tag moves that gave way to published work. */
    readonly dropped: readonly Conflict[],
  ) {
    super(message, { hint });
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
      dropped: this.dropped,
    };
  }
}
