import { NotFoundError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import type { TagMove } from "../../core/version/placement.js";
import { checkTagName } from "../../core/version/tag-name.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import type { Assignment, Move } from "../../store/ledger/records.js";
import { describeAssignment, sameAssignment, TagBranch } from "../../store/ledger/tag-branch.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Transaction } from "../../store/transaction.js";
import { requireLocalPrompt } from "../read/lookup.js";
import { deploy, type MoveOptions } from "./deploy.js";

/** A move that no rollback has undone, and how recent its commit is. */
interface Standing extends Move {
  order: number;
}

/** Takes one prompt a step back, or with no name, every prompt of the tag's last move. */
export function rollback(
  repo: Repo,
  tagName: string,
  name: string | undefined,
  options: MoveOptions = {},
): Promise<TagMove[]> {
  checkTagName(tagName);
  return deploy(repo, { ...options, needsHistory: true }, async (tx) => {
    const tag = await tx.store.tag(tagName);
    const stacks = await standingMoves(tx, tag);
    const last = Math.max(...Array.from(stacks.values(), (stack) => stack.at(-1)?.order ?? -1));
    const chosen =
      name === undefined
        ? [...stacks.values()].filter((stack) => stack.at(-1)?.order === last)
        : [stacks.get((await requireLocalPrompt(tx.store, name)).id) ?? []];

    const moves: Move[] = [];
    for (const stack of chosen) {
      const top = stack.at(-1);
      if (!top) continue;
      const stable = stepBack(stack);
      const from = (await tag.assignments()).get(top.promptId);
      moves.push({
        promptId: top.promptId,
        name: top.name,
        from,
        to: stable && { promptId: top.promptId, name: top.name, stable },
      });
    }
    // Undoing a prompt's first move takes it off the tag. That is refused where nothing else would be left.
    const isFirst =
      name !== undefined || [...stacks.values()].every((stack) => stack.every(({ order }) => order === last));
    if (isFirst && moves.every(({ to }) => !to))
      throw nothingBefore(tagName, name === undefined ? moves.map((move) => move.name) : [name]);
    await warnOfUnpublishedStarts(tx, tag, moves);
    return { tag, action: "rollback", moves };
  });
}

/** Undoing a move that applications never saw may leave them with just what they have. */
async function warnOfUnpublishedStarts(
  { store, repo, afterwards }: Transaction,
  tag: TagBranch,
  moves: readonly Move[],
): Promise<void> {
  const { published: tip } = await store.tagSides(tag.record);
  if (tip === undefined || tip === tag.branch.tip) return;
  const published = await unlessDamaged(async () =>
    (await TagBranch.at(store.draft, tag.record, tip)).assignments(),
  );
  for (const { promptId, name, from } of published ? moves : []) {
    const theirs = published?.get(promptId);
    if (sameAssignment(theirs, from)) continue;
    const start = from ? `${name} ${describeAssignment(from)}` : `the removal of ${name}`;
    const warning = `this goes back from ${start}, which is not published: on ${repo.remote}, ${tag.name} has ${describeAssignment(theirs)}`;
    afterwards.push(() => repo.warn(warning));
  }
}

/** A candidate is dropped; otherwise the stable version before comes back, without any split it had. */
function stepBack(stack: readonly Standing[]): Assignment["stable"] | undefined {
  const now = stack.at(-1)?.to;
  if (now?.candidate) return now.stable;
  return stack.findLast(({ to }) => to && to.stable.id !== now?.stable.id)?.to?.stable;
}

/** For each prompt that still exists, the moves that led to where it is now, oldest first. */
async function standingMoves({ store }: Transaction, tag: TagBranch): Promise<Map<string, Standing[]>> {
  const events = [];
  for await (const { event } of tag.history()) if (event.action !== "tidy") events.push(event);

  const stacks = new Map<string, Standing[]>();
  for (const [order, { action, moves }] of events.reverse().entries()) {
    for (const move of moves) {
      const stack = stacks.get(move.promptId) ?? [];
      if (action !== "rollback") stack.push({ ...move, order });
      else while (stack.length > 0 && !sameAssignment(stack.at(-1)?.to, move.to)) stack.pop();
      stacks.set(move.promptId, stack);
    }
  }
  for (const [promptId, stack] of stacks) {
    const top = stack.at(-1);
    // A damaged record stays on its stack, where it stops only a rollback of that prompt.
    const record =
      top && (await unlessDamaged(async () => (await store.ledger.trace(top.name, promptId)) ?? null));
    if (top && record === undefined) continue;
    if (top && record && !record.gone) top.name = record.name;
    else stacks.delete(promptId);
  }
  return stacks;
}

function nothingBefore(tag: string, names: readonly string[]): NotFoundError {
  const [name] = names;
  if (name === undefined)
    return new NotFoundError(`${tag} has no move to roll back`, { hint: `see \`prompts tag log ${tag}\`` });
  return new NotFoundError(`${tag} has no earlier version of ${listOf(names)} to go back to`, {
    hint: `\`prompts tag unassign ${tag} ${shellWord(name)}\` takes it off the tag`,
  });
}
