// What a move means for callers. This only explains: guards go by version numbers, so a version that cannot
// be read leaves a move unexplained, and never stops it.

import type { Change } from "../../core/diff/changes.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { TagMove } from "../../core/version/placement.js";
import { compareVersions, majorOf } from "../../core/version/version.js";
import type { Ledger } from "../../store/ledger/ledger.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import type { Move, Target } from "../../store/ledger/records.js";
import { placementOf, sameAssignment } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import type { TagPlan } from "./move-tag.js";

export function crossesMajor({ from, to }: Move): boolean {
  return !!from && !!to && majorOf(from.stable.version) !== majorOf(to.stable.version);
}

/** Where each prompt comes from and goes to. This reads no version. */
export function outlineMoves({ tag, moves }: TagPlan): TagMove[] {
  return moves.map((move) => outline(tag.name, move));
}

export async function explainMoves({ ledger }: Store, { tag, moves }: TagPlan): Promise<TagMove[]> {
  const explained: TagMove[] = [];
  for (const move of moves) {
    const breaking = (await unlessDamaged(() => breakingChanges(ledger, move))) ?? [];
    const warnings = (await unlessDamaged(() => lossesGoingDown(ledger, move))) ?? [];
    explained.push({ ...outline(tag.name, move), breaking, ...(warnings.length > 0 && { warnings }) });
  }
  return explained;
}

function outline(tag: string, { name, from, to }: Move): TagMove {
  const [before = null, after = null] = [from, to].map((side) => side && placementOf(side));
  return { tag, name, from: before, to: after, moved: !sameAssignment(from, to), breaking: [] };
}

async function breakingChanges(ledger: Ledger, move: Move): Promise<Change[]> {
  const { name, from, to } = move;
  const prompts =
    from && to && crossesMajor(move) && (await comparables(ledger, name, from.stable, to.stable));
  if (!prompts) return [];
  const { changesBetween } = await import("../../core/diff/changes.js");
  return changesBetween(...prompts).filter(({ bump }) => bump === "major");
}

/** Within a major, callers may have come to rely on what a minor added. */
async function lossesGoingDown(ledger: Ledger, move: Move): Promise<string[]> {
  const { name, from, to } = move;
  if (!from || !to || crossesMajor(move) || sameAssignment(from, to)) return [];
  const [newer, older] = [from.stable, to.candidate ?? to.stable];
  const prompts =
    compareVersions(older.version, newer.version) < 0 && (await comparables(ledger, name, newer, older));
  if (!prompts) return [];
  const { whatOlderLacks } = await import("../../core/diff/changes.js");
  return whatOlderLacks(...prompts).map(
    (loss) => `${name} goes down from ${newer.version} to ${older.version}: ${loss}`,
  );
}

async function comparables(
  ledger: Ledger,
  name: string,
  from: Target,
  to: Target,
): Promise<[Prompt, Prompt] | undefined> {
  const versions = (await ledger.record(name))?.versions;
  const [before, after] = [from, to].map((target) => versions?.find(({ id }) => id === target.id));
  if (!before || !after) return undefined;
  const { comparablePrompt } = await import("../../store/ledger/comparable.js");
  return [await comparablePrompt(ledger, name, before), await comparablePrompt(ledger, name, after)];
}
