import { ConflictError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { Draft } from "../../git/model/draft.js";
import { descendsFrom } from "../../git/model/history.js";
import { shortName } from "../../git/model/ref-names.js";
import { type Git, type IndexEdit, LostRaceError, type Oid, type RefMove } from "../../git/model/types.js";
import { removeFile } from "../../git/repo/files.js";
import { fields, list, optional, text } from "../ledger/shape.js";
import { readNote, statePath, writeState } from "./local-files.js";

/**
 * The ref moves of one write, noted before the first is made. That first move is the moment the write
 * happens: if the process dies before it nothing has changed, and after it the next writer does the rest.
 */
export interface Intent {
  reason: string;
  /** The move of the user's branch, which comes first. */
  branch?: RefMove;
  /** The ledger, then the tags. */
  moves: RefMove[];
}

export const INTENT_FILE = "intent.json";

const MOVE = fields({ ref: text, from: optional(text), to: optional(text) });
const INTENT = fields({ reason: text, branch: optional(MOVE), moves: list(MOVE) });

export function readIntent(git: Git): Intent | undefined {
  const intent = readNote<Intent>(statePath(git, INTENT_FILE));
  return INTENT(intent) ? intent : undefined;
}

/** Under a worktree, a moved branch leaves files behind that its next commit would bring back. */
export async function refuseCheckedOut(git: Git, moves: readonly RefMove[]): Promise<void> {
  const checkouts = await git.checkouts();
  for (const { ref } of moves) {
    const folder = checkouts.get(ref);
    if (folder === undefined) continue;
    const isHere = folder === git.location.root;
    throw new ConflictError(
      `${shortName(ref)} is checked out${isHere ? "" : ` in ${folder}`}, so it cannot be moved`,
      {
        hint: isHere
          ? "switch to a branch of your own first"
          : `run \`git -C ${shellWord(folder)} switch --detach\`, or \`git worktree prune\` if that folder is gone`,
      },
    );
  }
}

export async function carryOut(git: Git, intent: Intent, index?: readonly IndexEdit[]): Promise<void> {
  const moves = [...(intent.branch ? [intent.branch] : []), ...intent.moves];
  if (moves.length === 0) return;
  const path = statePath(git, INTENT_FILE);
  if (moves.length > 1) writeState(path, { process: process.pid, ...intent }, { durable: true });
  await git.moveRefs(moves, { reason: intent.reason, index }).catch((error) => {
    // Any other failure may have come between two moves, and then the next writer needs the intent.
    if (error instanceof LostRaceError) removeFile(path);
    throw error;
  });
  removeFile(path);
}

/** Cleans up after a writer that died or failed. The caller holds the lock. */
export async function finishAbandoned(git: Git): Promise<void> {
  await git.clearAbandonedLocks();
  const path = statePath(git, INTENT_FILE);
  const intent = readIntent(git);
  if (!intent) return;

  const left: RefMove[] = [];
  let begun = await hasLanded(git, intent.branch);
  for (const move of intent.moves) {
    const now = await git.readRef(move.ref);
    if (now === move.from) left.push(move);
    begun ||= now === move.to;
  }
  if (begun && left.length > 0) {
    await refuseCheckedOut(git, left);
    await git.moveRefs(left, { reason: intent.reason });
  }
  removeFile(path);
}

async function hasLanded(git: Git, move: RefMove | undefined): Promise<boolean> {
  const now = move && (await git.readRef(move.ref));
  return !!now && !!move?.to && descendsFrom(new Draft(git), now, move.to);
}

/** Shows a reader the refs as a write that is half done will leave them. */
export function completePending(git: Git, refs: Map<string, Oid>): void {
  const moves = readIntent(git)?.moves ?? [];
  if (!moves.some(({ ref, to }) => refs.get(ref) === to)) return;
  for (const { ref, from, to } of moves) {
    if (refs.get(ref) !== from) continue;
    if (to === undefined) refs.delete(ref);
    else refs.set(ref, to);
  }
}
