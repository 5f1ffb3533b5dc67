import { shellWord } from "../../base/text.js";
import { compareVersions } from "../../core/version/version.js";
import type { Step } from "../../git/model/history.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Assignment, Move, TagEvent, Target } from "../ledger/records.js";
import {
  carriesId,
  describeAssignment,
  sameAssignment,
  type TagBranch,
  tagEventAt,
  targetOf,
} from "../ledger/tag-branch.js";
import type { Outcome } from "./replay-ledger.js";
import { replayPlainCommit } from "./replay-plain-commit.js";

/** Puts a tag's local moves on top of its published branch. A prompt that both sides moved stays as published. */
export async function replayTag(
  tag: TagBranch,
  work: readonly Step[],
  ledger: Ledger,
  outcome: Outcome,
): Promise<void> {
  const { draft } = tag.branch;
  for (const step of work) {
    if (!(await carriesId(draft, step.tree, tag.record))) continue;
    const event = await tagEventAt(draft, step);
    if (!event) {
      outcome.conflicts.push(...(await replayPlainCommit(tag.branch, step, `the tag ${tag.name}`)));
      tag.forget();
      continue;
    }
    if (event.action === "tidy") {
      await tag.tidy(new Set(event.moves.map(({ promptId }) => promptId)), ledger, event.at, step);
      continue;
    }
    const moves: Move[] = [];
    for (const move of event.moves) moves.push(...(await replayMove(tag, event, move, ledger, outcome)));
    if (moves.length > 0 || event.action === "rename") await tag.commit({ ...event, moves }, ledger, step);
  }
}

async function replayMove(
  tag: TagBranch,
  event: TagEvent,
  move: Move,
  ledger: Ledger,
  outcome: Outcome,
): Promise<Move[]> {
  const { promptId } = move;
  const record = await ledger.trace(move.name, promptId);
  const name = record?.name ?? move.name;
  const current = (await tag.assignments()).get(promptId);
  const [from, to] = [move.from, move.to].map((side) => side && renumbered({ ...side, name }, outcome));

  const contest = (theirs: string): Move[] => {
    const ours = `${name} to ${describeAssignment(move.to)}`;
    outcome.conflicts.push({
      subject: `the tag ${tag.name}`,
      ours,
      theirs,
      redo: record?.gone ? [] : [redo(tag, name, to)],
    });
    return [];
  };
  if (to && [to.stable, to.candidate].some((target) => target && outcome.dropped.has(target.id))) {
    outcome.notes.push(`the move of ${tag.name} to ${name} ${describeAssignment(to)} goes with that version`);
    return [];
  }
  if (!record || record.gone) return to ? contest(`${name} was deleted`) : [];
  if (sameAssignment(current, to)) return [];

  const applied = [{ promptId, name, from: current, to }];
  if (sameAssignment(current, from)) return applied;
  // Two runs of `save --tag` each mean "the newest", so between them the higher version wins.
  if (event.action === "save" && to && current && (await lastEventFor(tag, promptId))?.action === "save") {
    return compareVersions(to.stable.version, current.stable.version) > 0 ? applied : [];
  }
  return contest(`${name} to ${describeAssignment(current)}`);
}

function renumbered(assignment: Assignment, { replaced }: Outcome): Assignment {
  const now = (target: Target): Target => targetOf(replaced.get(target.id) ?? target);
  const { stable, candidate } = assignment;
  return {
    ...assignment,
    stable: now(stable),
    candidate: candidate && { ...now(candidate), weight: candidate.weight },
  };
}

async function lastEventFor(tag: TagBranch, promptId: string): Promise<TagEvent | undefined> {
  for await (const { event } of tag.history()) {
    if (event.action !== "tidy" && event.moves.some((move) => move.promptId === promptId)) return event;
  }
  return undefined;
}

function redo(tag: TagBranch, name: string, to: Assignment | undefined): string {
  if (!to) return `prompts tag unassign ${tag.name} ${shellWord(name)}`;
  const reference = shellWord(`${name}@${(to.candidate ?? to.stable).version}`);
  return `prompts tag assign ${tag.name} ${reference}${to.candidate ? ` --weight ${to.candidate.weight}` : ""}`;
}
