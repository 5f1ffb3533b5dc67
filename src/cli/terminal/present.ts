import { listOf } from "../../base/text.js";
import { describeChange, describeInput } from "../../core/diff/changes-text.js";
import { whatBreaks } from "../../core/diff/consequences.js";
import { describeCause } from "../../core/fragments/names.js";
import type { Change, Diff } from "../../core/version/bump.js";
import { describePlacement, type TagMove } from "../../core/version/placement.js";
import type { NameChange } from "../../operations/facts/name-changes.js";
import type { SaveResult } from "../../operations/prompts/save.js";
import { paintBump, table } from "./layout.js";
import type { View } from "./session.js";

export function changeLines(changes: readonly Change[], view: View): string[] {
  return table(
    changes.map((change) => [paintBump(change.bump, view), describeChange(change)]),
    "  ",
  );
}

/** The changes, and the fragments that they come from. */
export function editLines(
  { changes, editedFragments }: Pick<Diff, "changes" | "editedFragments">,
  view: View,
): string[] {
  return [...changeLines(changes, view), ...(editedFragments ? [`  ${describeCause(editedFragments)}`] : [])];
}

export function moveLines(moves: readonly TagMove[], { chalk }: View): string[] {
  return moves.flatMap(({ tag, name, from, to, moved, breaking }) => {
    const [before, after] = [describePlacement(from), chalk.bold(describePlacement(to))];
    const move = !moved ? `is at ${after} already` : from ? `${before} → ${after}` : after;
    const warning =
      breaking.length > 0
        ? [chalk.yellow("  This crosses a major:"), ...whatBreaks(breaking).map((line) => `  - ${line}`)]
        : [];
    return [`${chalk.cyan(tag)}: ${name} ${move}`, ...warning];
  });
}

export function describeNameChange({ name, movedTo }: Pick<NameChange, "name" | "movedTo">): string {
  return movedTo === undefined ? `the deletion of ${name}` : `the rename of ${name} to ${movedTo}`;
}

/** Each version with the reasons for its number, so that the number is never a surprise. */
export function saveLines(result: SaveResult, view: View, { dryRun = false, releaseBranch = "" }): string[] {
  const { chalk } = view;
  const { saved, committed, pending, retirements, releases } = result;
  const lines: string[] = [];
  for (const { name, version, bump, changes, inputs, editedFragments } of saved) {
    const isFirst = changes.length === 0;
    const isRaised = !isFirst && !changes.some((change) => change.bump === bump);
    const kind = isFirst
      ? "first version"
      : `${paintBump(bump, view)}${isRaised ? ", raised by --bump" : ""}`;
    lines.push(`${dryRun ? "Would save" : "Saved"} ${chalk.bold(`${name} ${version}`)} (${kind})`);
    lines.push(
      ...(isFirst
        ? [`  inputs: ${inputs.map(describeInput).join(", ") || "none"}`]
        : editLines({ changes, editedFragments }, view)),
    );
  }

  const versioned = new Set([...saved, ...pending].map(({ name }) => name));
  const reformatted = committed.filter((name) => !versioned.has(name));
  const commit = dryRun ? "Would commit" : "Committed";
  if (reformatted.length > 0)
    lines.push(`${commit} ${listOf(reformatted)} with no new version, as the meaning is the same`);
  if (releases)
    lines.push(
      ...retirements.map(
        (retirement) => `${dryRun ? "Would record" : "Recorded"} ${describeNameChange(retirement)}`,
      ),
    );
  else if (pending.length + retirements.length > 0) {
    const done = committed.length > 0 ? `${commit} ${listOf(committed)}. ` : "";
    lines.push(`${done}Versions are made on ${releaseBranch}, where merging and saving will bring:`);
    for (const { name, next, bump, changes, editedFragments } of pending) {
      lines.push(
        `${chalk.bold(`${name} ${next}`)} (${changes.length === 0 ? "first version" : paintBump(bump, view)})`,
        ...editLines({ changes, editedFragments }, view),
      );
    }
    lines.push(...retirements.map(describeNameChange));
  }
  const { suiteFiles, fragments } = result;
  if (fragments.length > 0)
    lines.push(`${commit} the ${fragments.length > 1 ? "fragments" : "fragment"} ${listOf(fragments)}`);
  if (suiteFiles.length > 0) lines.push(`${commit} ${listOf(suiteFiles)}; a suite makes no version`);
  if (lines.length + result.passedOver.length === 0) lines.push("Nothing to save.");
  return [...lines, ...moveLines(result.tagged, view)];
}
