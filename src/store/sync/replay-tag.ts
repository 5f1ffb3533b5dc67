import { compareVersions, majorOf } from "../../core/version/version.js";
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
import { type Conflict, moveConflict } from "./conflict.js";
import type { Outcome } from "./outcome.js";
import { replayPlainCommit } from "./replay-plain-commit.js";

/** A commit on a tag's branch. One that was made by hand has no event. */
export interface TagStep {
  step: Step;
  event: TagEvent | undefined;
}

/** Those of the commits that belong to the tag, each with what it did. */
export async function tagSteps({ branch, record }: TagBranch, work: readonly Step[]): Promise<TagStep[]> {
  const steps: TagStep[] = [];
  for (const step of work) {
    if (await carriesId(branch.draft, step.tree, record))
      steps.push({ step, event: await tagEventAt(branch.draft, step) });
  }
  return steps;
}

/** Puts a tag's local moves on top of its published branch. A prompt that both sides moved stays as published. */
export class TagReplay {
  /** By prompt id: the moves that lost their version, and that no later move has replaced. */
  private readonly stranded = new Map<string, { move: Move; conflict: Conflict }[]>();

  constructor(
    private readonly tag: TagBranch,
    private readonly ledger: Ledger,
    private readonly outcome: Outcome,
  ) {}

  /** Gives the moves that lost their version. Each is also a conflict, so that none goes without a word. */
  async run(work: readonly TagStep[]): Promise<Set<Move>> {
    const { tag, ledger, outcome } = this;
    for (const { step, event } of work) {
      if (!event) {
        outcome.conflicts.push(...(await replayPlainCommit(tag.branch, step, `the tag ${tag.name}`)));
        tag.forget();
      } else if (event.action === "tidy") {
        await tag.tidy(new Set(event.moves.map(({ promptId }) => promptId)), ledger, event.at, step);
      } else {
        const moves: Move[] = [];
        for (const move of event.moves) moves.push(...(await this.replay(event, move)));
        if (moves.length > 0 || event.action === "rename")
          await tag.commit({ ...event, moves }, ledger, step);
      }
    }
    const stranded = [...this.stranded.values()].flat();
    for (const { conflict } of stranded) outcome.conflicts.push(conflict);
    return new Set(stranded.map(({ move }) => move));
  }

  private async replay(event: TagEvent, move: Move): Promise<Move[]> {
    const { tag, outcome } = this;
    const { promptId } = move;
    // The move may know the prompt by the name that a rename gave it, which is now set aside.
    const record =
      (await this.ledger.trace(move.name, promptId)) ??
      (await this.ledger.prompts()).find(({ id }) => id === promptId);
    const name = record?.name ?? move.name;
    const current = (await tag.assignments()).get(promptId);
    const earlier = this.stranded.get(promptId) ?? [];
    const [from, to] = [(earlier[0]?.move ?? move).from, move.to].map(
      (side) => side && this.renumbered({ ...side, name }),
    );
    const conflict = (theirs: string): Conflict => {
      const found = moveConflict(tag.name, { ...move, name }, theirs, (target) =>
        this.referenceTo(name, target),
      );
      return record?.gone ? { ...found, redo: [] } : found;
    };

    // Two runs of `save --tag` each mean "the newest", so between them the higher version wins.
    const lead = async (): Promise<number | undefined> =>
      event.action === "save" && to && current && (await this.lastAction(promptId)) === "save"
        ? compareVersions(to.stable.version, current.stable.version)
        : undefined;
    const giveWay = (): Move[] => {
      outcome.notes.push(
        `${tag.name} stays at ${name} ${describeAssignment(current)}, which a later save put there`,
      );
      return [];
    };

    const loss = this.lossOf(move);
    if (loss) {
      const isOvertaken = !!move.to && outcome.superseded.has(move.to.stable.id);
      if (isOvertaken && ((await lead()) ?? 1) <= 0) return giveWay();
      const lost = { ...conflict(loss), move: { tag: tag.name, name } };
      this.stranded.set(promptId, [...earlier, { move, conflict: lost }]);
      return [];
    }
    this.stranded.delete(promptId);
    const contest = (theirs: string): Move[] => {
      outcome.conflicts.push(conflict(theirs));
      return [];
    };
    if (!record || record.gone) return to ? contest(`${name} was deleted`) : [];
    if (sameAssignment(current, to)) return [];

    if (!sameAssignment(current, from)) {
      const ahead = await lead();
      if (ahead === undefined) return contest(`${name} to ${describeAssignment(current)}`);
      if (ahead <= 0) return giveWay();
    }
    if (describeAssignment(to) !== describeAssignment(move.to)) {
      outcome.notes.push(
        `the move of ${tag.name} to ${name} ${describeAssignment(move.to)} goes to ${describeAssignment(to)}, which has the same text`,
      );
    }
    return [{ promptId, name, from: current, to }];
  }

  /** Why a version that the move leads to is no longer the one that was meant. */
  private lossOf({ to }: Move): string | undefined {
    const { dropped, superseded, replaced } = this.outcome;
    for (const { id, version } of [to?.stable, to?.candidate].flatMap((target) => target ?? [])) {
      const successor = superseded.get(id);
      if (successor) return `a later edit became ${successor.version}, so your ${version} is no version`;
      if (dropped.has(id)) return `your ${version} is withdrawn`;
      // The guards on a move went by its major.
      const now = replaced.get(id)?.version ?? version;
      if (majorOf(now) !== majorOf(version)) return `your ${version} became ${now}, in another major`;
    }
    return undefined;
  }

  /** A withdrawn version's number may be another's by now. Saved again, it is the newest of its line. */
  private referenceTo(name: string, { id, version }: Target): string {
    const { dropped, superseded, replaced, lines } = this.outcome;
    const now = superseded.get(id) ?? replaced.get(id);
    if (now || !dropped.has(id)) return `${name}@${now?.version ?? version}`;
    const line = lines.get(id);
    return line === undefined ? name : `${name}@${line}.X`;
  }

  private renumbered(assignment: Assignment): Assignment {
    const now = (target: Target): Target => targetOf(this.outcome.replaced.get(target.id) ?? target);
    const { stable, candidate } = assignment;
    return {
      ...assignment,
      stable: now(stable),
      candidate: candidate && { ...now(candidate), weight: candidate.weight },
    };
  }

  private async lastAction(promptId: string): Promise<TagEvent["action"] | undefined> {
    for await (const { event } of this.tag.history()) {
      if (event.action !== "tidy" && event.moves.some((move) => move.promptId === promptId))
        return event.action;
    }
    return undefined;
  }
}
