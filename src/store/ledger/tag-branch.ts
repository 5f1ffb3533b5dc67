import { byName, count, printable } from "../../base/text.js";
import { describePlacement, type Placement } from "../../core/version/placement.js";
import type { Draft } from "../../git/model/draft.js";
import { firstParents, type Step } from "../../git/model/history.js";
import { fileAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { Branch, type Stamp, TAG_BRANCHES } from "./branch.js";
import { LEDGER_PATHS, type Ledger } from "./ledger.js";
import { recordedEvent } from "./recorded-event.js";
import { type Assignment, SHAPES, type TagEvent, type TagRecord, type Target } from "./records.js";
import { decode, encode } from "./shape.js";

export const TAG_PATHS = {
  id: "tag-id",
  assignments: "assignments.json",
  event: "last-move.json",
  file: (name: string): string => `prompts/${name}.prompt.yaml`,
  json: (name: string): string => `prompts/${name}.json`,
};

export function targetOf({ version, id, digest }: Target): Target {
  return { version, id, digest };
}

export function sameAssignment(a: Assignment | undefined, b: Assignment | undefined): boolean {
  return (
    a?.stable.id === b?.stable.id &&
    a?.candidate?.id === b?.candidate?.id &&
    a?.candidate?.weight === b?.candidate?.weight
  );
}

export function placementOf({ stable, candidate }: Assignment): Placement {
  const split = candidate && { version: candidate.version, id: candidate.id, weight: candidate.weight };
  return { version: stable.version, id: stable.id, candidate: split ?? null };
}

export function describeAssignment(assignment: Assignment | undefined): string {
  return describePlacement(assignment ? placementOf(assignment) : null);
}

/** Whether a commit belongs to the tag with this id. A branch left by a deleted tag of the same name does not. */
export async function carriesId(draft: Draft, tree: Oid, tag: TagRecord): Promise<boolean> {
  return (await fileAt(draft, tree, TAG_PATHS.id))?.toString().trim() === tag.id;
}

/** What a commit on a tag's branch did, unless it was made by hand. */
export function tagEventAt(draft: Draft, step: Step): Promise<TagEvent | undefined> {
  return recordedEvent(draft, step, TAG_PATHS.event, SHAPES.tagEvent);
}

function byPromptId(assignments: readonly Assignment[]): Map<string, Assignment> {
  return new Map(assignments.map((assignment) => [assignment.promptId, assignment]));
}

/** A tag's branch: the version that each prompt has under it, their files, and one commit for each move. */
export class TagBranch {
  private byPromptId: Map<string, Assignment> | undefined;

  private constructor(
    public record: TagRecord,
    readonly branch: Branch,
  ) {}

  static async at(draft: Draft, record: TagRecord, tip: Oid | undefined): Promise<TagBranch> {
    return new TagBranch(record, await Branch.at(draft, tip));
  }

  get name(): string {
    return this.record.name;
  }

  /** By prompt id. */
  async assignments(): Promise<Map<string, Assignment>> {
    if (this.byPromptId) return this.byPromptId;
    const place = `${TAG_BRANCHES}${this.name}:${TAG_PATHS.assignments}`;
    const { assignments } = this.branch.tip
      ? decode<{ assignments: Assignment[] }>(
          await this.branch.read(TAG_PATHS.assignments),
          SHAPES.assignments,
          place,
        )
      : { assignments: [] };
    this.byPromptId = byPromptId(assignments);
    return this.byPromptId;
  }

  /** Newest first. */
  async *history(): AsyncGenerator<{ event: TagEvent; step: Step }> {
    const { draft, tip } = this.branch;
    for await (const step of firstParents(draft, tip)) {
      const event = (await carriesId(draft, step.tree, this.record)) && (await tagEventAt(draft, step));
      if (event) yield { event, step };
    }
  }

  /** For when files of the branch have changed behind the assignments that were read. */
  forget(): void {
    this.byPromptId = undefined;
  }

  async commit(event: TagEvent, ledger: Ledger, stamp: Stamp, kept: readonly Oid[] = []): Promise<void> {
    const { branch } = this;
    const assignments = await this.assignments();
    // All removals go first, as one prompt may be taking the name that another leaves.
    for (const { promptId } of event.moves) {
      const name = assignments.get(promptId)?.name;
      if (name !== undefined)
        for (const path of [TAG_PATHS.file(name), TAG_PATHS.json(name)]) branch.link(path, undefined);
      assignments.delete(promptId);
    }
    for (const { to } of event.moves) {
      if (!to) continue;
      const { name, stable } = to;
      assignments.set(to.promptId, to);
      branch.link(
        TAG_PATHS.file(name),
        await ledger.branch.oidOf(LEDGER_PATHS.content(name, stable.version, "yaml")),
      );
      branch.link(
        TAG_PATHS.json(name),
        await ledger.branch.oidOf(LEDGER_PATHS.content(name, stable.version, "json")),
      );
    }
    const sorted = [...assignments.values()].sort(byName);
    this.byPromptId = byPromptId(sorted);
    branch.write(TAG_PATHS.id, `${this.record.id}\n`);
    branch.write(TAG_PATHS.assignments, encode({ assignments: sorted }));
    branch.write(TAG_PATHS.event, encode(event));
    await branch.commit(this.message(event), stamp, kept);
  }

  /** Makes the branch follow prompts that were renamed or deleted. */
  async tidy(promptIds: ReadonlySet<string>, ledger: Ledger, at: string, stamp: Stamp): Promise<void> {
    const event: TagEvent = { action: "tidy", at, moves: [] };
    for (const promptId of promptIds) {
      const from = (await this.assignments()).get(promptId);
      if (!from) continue;
      const record = await ledger.trace(from.name, promptId);
      const to = record && !record.gone ? { ...from, name: record.name } : undefined;
      if (to?.name !== from.name) event.moves.push({ promptId, name: from.name, from, to });
    }
    if (event.moves.length > 0) await this.commit(event, ledger, stamp);
  }

  private message({ action, message, gate, moves }: TagEvent): string {
    const skipped = gate?.find((pass) => pass.skipped)?.skipped;
    // Each on one indented line, so that git takes no part of it for a trailer.
    const reason = [message, skipped && `Evals were skipped: ${skipped}`]
      .map((words) => (words ? `\n\n  ${printable(words).replace(/\s+/g, " ")}` : ""))
      .join("");
    if (action === "rename") return `Go on as ${this.name}${reason}`;
    const lines = moves.map(({ name, from, to }) =>
      action === "tidy"
        ? `${name} was ${to ? `renamed to ${to.name}` : "deleted"}`
        : `${name}: ${describeAssignment(from)} -> ${describeAssignment(to)}`,
    );
    const summary = lines.length > 1 ? `${count(lines.length, "prompt")}\n\n` : "";
    return `${this.name} (${action}): ${summary}${lines.join("\n")}${reason}`;
  }
}
