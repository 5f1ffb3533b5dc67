// An edit that waits for its review, and that published work has overtaken, can never go out as it is.
// It is withdrawn as a pull would withdraw it, so that it stands in the way of no tag move.

import { type Conflict, describeConflict, redoSteps } from "../../store/sync/conflict.js";
import type { Policy } from "../../store/sync/policy.js";
import type { Explanation } from "./review.js";

/** Whether these are all such edits, and the moves that lose their version with them. */
export function mayGiveWay(conflicts: readonly Conflict[], { review }: Policy): boolean {
  return (
    review && conflicts.some(({ isEdit }) => isEdit) && conflicts.every(({ isEdit, move }) => isEdit || move)
  );
}

export function describeGivenWay(conflicts: readonly Conflict[], verb = "is"): Explanation {
  const redo = redoSteps(conflicts).map((command) => `\n  ${command}`);
  const kept = "your files and commits stay, and refs/prompts/backup/ keeps the branches as they were";
  return {
    message: [
      ...conflicts.map(describeConflict),
      `Your side ${verb} withdrawn, so that it stops no tag move.`,
    ].join("\n"),
    hint: redo.length > 0 ? `${kept}; to redo the work:${redo.join("")}` : kept,
  };
}
