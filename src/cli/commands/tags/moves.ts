import { UsageError } from "../../../base/errors.js";
import type { TagMove } from "../../../core/version/placement.js";
import { warnOfUnversionedEdits } from "../../../operations/prompts/unversioned-edit.js";
import type { MoveOptions } from "../../../operations/tags/deploy.js";
import { MovesChangedError } from "../../../operations/tags/expected-moves.js";
import * as moves from "../../../operations/tags/moves.js";
import { markPublished, type PublishOptions } from "../../../operations/tags/publishing.js";
import { rollback } from "../../../operations/tags/rollback.js";
import type { Repo } from "../../../store/repo/repo.js";
import { evaluating } from "../../gate/evaluating.js";
import { harmless, STDERR, write } from "../../terminal/output.js";
import { moveLines } from "../../terminal/present.js";
import { writeAndPublish } from "../../terminal/publishing.js";
import type { Session } from "../../terminal/session.js";

type Flags = MoveOptions & PublishOptions;
type Move = (repo: Repo, options: MoveOptions) => Promise<TagMove[]>;

export async function assign(
  session: Session,
  [tag = "", ...references]: string[],
  flags: Flags & { weight?: string },
): Promise<void> {
  const weight = flags.weight === undefined ? undefined : parseWeight(flags.weight);
  const made = await run(session, flags, (repo, options) =>
    moves.assign(repo, tag, references, { ...options, weight }),
  );
  const newest = made
    .map(({ name }) => name)
    .filter((name) => references.length === 0 || references.includes(name));
  if (newest.length > 0) await warnOfUnversionedEdits(await session.store(), newest);
}

export async function unassign(session: Session, [tag = "", name]: string[], flags: Flags): Promise<void> {
  await run(session, flags, (repo, options) => moves.unassign(repo, tag, name, options));
}

export async function promote(
  session: Session,
  [from = "", to = "", ...names]: string[],
  flags: Flags,
): Promise<void> {
  await run(session, flags, (repo, options) => moves.promote(repo, from, to, names, options));
}

export async function rollBack(session: Session, [tag = "", name]: string[], flags: Flags): Promise<void> {
  await run(session, flags, (repo, options) => rollback(repo, tag, name, options));
}

async function run(session: Session, flags: Flags, move: Move): Promise<TagMove[]> {
  const repo = await session.repo();
  const attempt = (ifMoves?: TagMove[]): Promise<TagMove[]> =>
    evaluating(session, flags, () => move(repo, { ...flags, ifMoves, picked: session.picked })).catch(
      async (error) => {
        if (
          error instanceof MovesChangedError &&
          session.interactive &&
          (await agreesTo(session, error.moves))
        )
          return attempt(error.moves);
        throw error;
      },
    );
  const made = await writeAndPublish(session, flags, attempt, moveLines, markPublished);
  if (flags.dryRun) session.remark({ level: "note", message: "this was a dry run, so nothing has changed" });
  return made;
}

async function agreesTo(session: Session, changed: readonly TagMove[]): Promise<boolean> {
  session.say(
    "note",
    "the tags or versions have changed since this clone last looked, so the move would be:",
  );
  write(STDERR, `${moveLines(harmless(changed), await session.view(STDERR)).join("\n")}\n`);
  return (await import("../../terminal/questions.js")).confirm("Make this move?");
}

function parseWeight(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text)) return Number.parseFloat(text);
  throw new UsageError(`--weight takes a percentage, not ${JSON.stringify(text)}`, {
    hint: "such as --weight 10",
  });
}
