// A move was judged against the tag as its clone saw it. What counts is the tag that it lands on.

import { ConflictError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { describeRefusal } from "../../core/results/gate.js";
import { forkOf } from "../../git/model/history.js";
import type { Move, TagEvent } from "../../store/ledger/records.js";
import { sameAssignment, TagBranch } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import { type Conflict, moveConflict } from "../../store/sync/conflict.js";
import type { Policy } from "../../store/sync/policy.js";
import { replayPlainCommit } from "../../store/sync/replay-plain-commit.js";
import { type TagStep, tagSteps } from "../../store/sync/replay-tag.js";
import { type Arrival, arrivalsOf, isRename, movesOfRename, passFor } from "./arrivals.js";
import type { Destination } from "./former-stable.js";

/**
 * Judges each unpublished move to a gated tag again: since it was made, the gate, the suite, the runs or the version
 * that it replaces may have changed. It takes those that fail off their tags, and gives them.
 * `renamed` has the ids of the tags whose rename is not published.
 */
export async function dropRefusedMoves(
  store: Store,
  { gatedTags }: Policy,
  renamed: ReadonlySet<string>,
): Promise<Conflict[]> {
  const dropped: Conflict[] = [];
  for (const tag of await store.tags()) {
    if (!gatedTags.includes(tag.name)) continue;
    const { published } = await store.tagSides(tag.record);
    const work = await tagSteps(tag, (await forkOf(store.draft, tag.branch.tip, published)).ours);
    // What was moved under the old name arrives under this one with the rename.
    const rename = renamed.has(tag.record.id) ? work.findLast(isRename) : undefined;
    for (const [index, one] of work.entries()) {
      if (rename && index < work.indexOf(rename)) continue;
      const moves = one === rename ? await movesOfRename(tag, one.step.oid) : one.event?.moves;
      const onto = {
        tag: await TagBranch.at(store.draft, tag.record, one.step.parents[0]),
        isRename: one === rename,
      };
      if (!one.event || !moves || (await passesHold(store, onto, one.event, moves))) continue;
      await tag.branch.rewind(one.step.parents[0]);
      tag.forget();
      dropped.push(...(await redo(store, tag, work.slice(index), rename)));
      break;
    }
  }
  return dropped;
}

async function passesHold(
  store: Store,
  onto: Destination,
  event: TagEvent,
  moves: readonly Move[],
): Promise<boolean> {
  const arrivals = await toJudge(store, event, moves);
  if (arrivals.length === 0) return true;
  if (!arrivals.every((arrival) => passFor(event, arrival))) return false;
  const { judge } = await import("./judge.js");
  return (await judge(store, arrivals, { onto })).refused.length === 0;
}

/** The arrivals whose evals were not skipped, under the names that their prompts have now. */
async function toJudge({ ledger }: Store, event: TagEvent, moves: readonly Move[]): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  for (const arrival of arrivalsOf(event.action, moves)) {
    if (passFor(event, arrival)?.skipped !== undefined) continue;
    const name = (await ledger.trace(arrival.name, arrival.promptId))?.name ?? arrival.name;
    arrivals.push({ ...arrival, name });
  }
  return arrivals;
}

async function redo(
  store: Store,
  tag: TagBranch,
  work: TagStep[],
  rename: TagStep | undefined,
): Promise<Conflict[]> {
  const { judge } = await import("./judge.js");
  const dropped: Conflict[] = [];
  for (const one of work) {
    const { step, event } = one;
    if (!event) {
      dropped.push(...(await replayPlainCommit(tag.branch, step, `the tag ${tag.name}`)));
      tag.forget();
      continue;
    }
    if (event.action === "tidy") {
      await tag.tidy(new Set(event.moves.map(({ promptId }) => promptId)), store.ledger, event.at, step);
      continue;
    }
    const gate = (event.gate ?? []).filter(({ skipped }) => skipped !== undefined);
    const objectionTo = async (move: Move): Promise<string | undefined> => {
      const onto = { tag, isRename: one === rename };
      const { passes, refused } = await judge(store, await toJudge(store, event, [move]), { onto });
      gate.push(...passes);
      return refused.map(
        ({ arrival: { name, target, baseline }, objection }) =>
          describeRefusal({
            name,
            version: target.version,
            against: baseline?.version ?? null,
            ...objection,
          }) + (objection.cases.length > 0 ? `: ${listOf(objection.cases)}` : ""),
      )[0];
    };
    for (const move of one === rename ? await movesOfRename(tag, tag.branch.tip) : []) {
      const objection = await objectionTo(move);
      if (objection) throw refusedRename(tag, objection);
    }

    const moves: Move[] = [];
    for (const move of event.moves) {
      const current = (await tag.assignments()).get(move.promptId);
      if (sameAssignment(current, move.to)) continue;
      const objection = sameAssignment(current, move.from)
        ? await objectionTo(move)
        : "it builds on a move that is dropped";
      if (objection) dropped.push(droppedMove(tag, move, objection));
      else moves.push(move);
    }
    if (moves.length > 0 || event.action === "rename")
      await tag.commit({ ...event, gate: gate.length > 0 ? gate : undefined, moves }, store.ledger, step);
  }
  return dropped;
}

function droppedMove(tag: TagBranch, move: Move, objection: string): Conflict {
  const conflict = moveConflict(tag.name, move, `the tag is gated, and ${objection}`);
  const redo = conflict.redo.map((command) => (move.to ? `${command} --eval` : command));
  return { ...conflict, redo, move: { tag: tag.name, name: move.name } };
}

function refusedRename({ name, record }: TagBranch, objection: string): ConflictError {
  const former = record.formerNames?.[0] ?? "OLD";
  return new ConflictError(
    `nothing is published, as ${former} would become the gated tag ${name}, and ${objection}`,
    {
      hint: `rename it back with \`prompts tag rename ${name} ${former}\`; then \`prompts tag rename ${former} ${name} --eval\` runs what is missing`,
    },
  );
}
