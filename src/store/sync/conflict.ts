import { ConflictError } from "../../base/errors.js";
import type { Prompt } from "../../core/prompt/types.js";

/** Local work that cannot be put on top of what is published. */
export interface Conflict {
  /** The prompt or tag. */
  subject: string;
  /** What this clone did, and what the published side did. */
  ours: string;
  theirs: string;
  /** The commands that do the local work again once it is withdrawn. */
  redo: string[];
  /** Where a tag's move lost only its version. A push drops such a move, and publishes the rest. */
  move?: { tag: string; name: string };
  /** Where both sides saved the prompt: the text that they started from, and each result. */
  edits?: { base: Prompt | undefined; ours: Prompt; theirs: Prompt };
}

export function describeConflict({ subject, ours, theirs }: Conflict): string {
  return `${subject}: local and published work conflict\n  yours:     ${ours}\n  published: ${theirs}`;
}

export class SyncConflictError extends ConflictError {
  constructor(readonly conflicts: readonly Conflict[]) {
    const redo = conflicts.flatMap((conflict) => conflict.redo).map((command) => `\n  ${command}`);
    const next = "run `prompts pull`: it withdraws your side, and keeps your files and commits";
    super(conflicts.map(describeConflict).join("\n"), {
      hint: redo.length > 0 ? `${next}; then redo the work:${redo.join("")}` : next,
    });
  }
}
