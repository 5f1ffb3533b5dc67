import { UsageError } from "../../../base/errors.js";
import type { TagMove } from "../../../core/version/placement.js";
import * as moves from "../../../operations/tags/moves.js";
import { rollback } from "../../../operations/tags/rollback.js";
import { moveLines } from "../../terminal/present.js";
import type { Session } from "../../terminal/session.js";

type Flags = moves.MoveOptions;

export async function assign(
  session: Session,
  [tag = "", ...references]: string[],
  flags: Flags & { weight?: string },
): Promise<void> {
  const weight = flags.weight === undefined ? undefined : parseWeight(flags.weight);
  await show(
    session,
    flags,
    moves.assign(await session.repo(), tag, references, { ...flags, weight, picked: session.picked }),
  );
}

export async function unassign(session: Session, [tag = "", name]: string[], flags: Flags): Promise<void> {
  await show(
    session,
    flags,
    moves.unassign(await session.repo(), tag, name, { ...flags, picked: session.picked }),
  );
}

export async function promote(
  session: Session,
  [from = "", to = "", ...names]: string[],
  flags: Flags,
): Promise<void> {
  await show(session, flags, moves.promote(await session.repo(), from, to, names, flags));
}

export async function rollBack(session: Session, [tag = "", name]: string[], flags: Flags): Promise<void> {
  await show(session, flags, rollback(await session.repo(), tag, name, flags));
}

async function show(session: Session, { dryRun }: Flags, moved: Promise<TagMove[]>): Promise<void> {
  await session.print(await moved, moveLines);
  if (dryRun) session.remark({ level: "note", message: "this was a dry run, so nothing has changed" });
}

function parseWeight(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text)) return Number.parseFloat(text);
  throw new UsageError(`--weight takes a percentage, not ${JSON.stringify(text)}`, {
    hint: "such as --weight 10",
  });
}
