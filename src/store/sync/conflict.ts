import { ConflictError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Move, Target } from "../ledger/records.js";
import { describeAssignment } from "../ledger/tag-branch.js";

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
  /** The local side is a prompt's version, rename or deletion, which a commit on the user's branch still has. */
  isEdit?: boolean;
  /** Where both sides saved the prompt: the text that they started from, and each result. */
  edits?: { base: Prompt | undefined; ours: Prompt; theirs: Prompt };
}

/** For a local move that did not happen. */
export function moveConflict(
  tag: string,
  { name, to }: Move,
  theirs: string,
  referenceTo = ({ version }: Target): string => `${name}@${version}`,
): Conflict {
  const weight = to?.candidate ? ` --weight ${to.candidate.weight}` : "";
  const redo = to
    ? `prompts tag assign ${tag} ${shellWord(referenceTo(to.candidate ?? to.stable))}${weight}`
    : `prompts tag unassign ${tag} ${shellWord(name)}`;
  return { subject: `the tag ${tag}`, ours: `${name} to ${describeAssignment(to)}`, theirs, redo: [redo] };
}

/** The commands that do the work of all the conflicts again, in order. */
export function redoSteps(conflicts: readonly Conflict[]): string[] {
  return [...new Set(conflicts.flatMap(({ redo }) => redo))];
}

/** What both sides changed. A tag whose move only lost its version is not named beside the prompt that it lost. */
export function contestedIn(conflicts: readonly Conflict[]): string[] {
  const causes = conflicts.filter(({ move }) => !move);
  return [...new Set((causes.length > 0 ? causes : conflicts).map(({ subject }) => subject))];
}

export function describeConflict({ subject, ours, theirs }: Conflict): string {
  return `${subject}: local and published work conflict\n  yours:     ${ours}\n  published: ${theirs}`;
}

export class SyncConflictError extends ConflictError {
  constructor(readonly conflicts: readonly Conflict[]) {
    const redo = redoSteps(conflicts).map((command) => `\n  ${command}`);
    const next = "run `prompts pull`: it withdraws your side, and keeps your files and commits";
    super(conflicts.map(describeConflict).join("\n"), {
      hint: redo.length > 0 ? `${next}; then redo the work:${redo.join("")}` : next,
    });
  }
}
