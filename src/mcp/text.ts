import { count, fenced } from "../base/text.js";
import { type Change, describeChange, whatBreaks } from "../core/diff/changes.js";
import type { Comparison, Row, Segment } from "../core/diff/comparison.js";
import { describePlacement, type TagMove } from "../core/version/placement.js";
import type { Version } from "../core/version/version.js";

/** With the id, since that is what assigning a tag takes. */
export function versionLine({ name, version, number, id, tags }: Version): string {
  const under = tags.length > 0 ? `, under ${tags.join(", ")}` : "";
  return `${name} ${version} (number ${number}, versionId ${id}${under})`;
}

export function changeLines(changes: readonly Change[]): string[] {
  return changes.map((change) => `- ${change.bump}: ${describeChange(change)}`);
}

export function moveLines(moves: readonly TagMove[]): string[] {
  return moves.flatMap(({ tag, name, from, to, moved, breaking }) => {
    const [before, after] = [from, to].map(describePlacement);
    return [
      `${tag}: ${name} ${moved ? `${before} → ${after}` : `is at ${after} already`}`,
      ...whatBreaks(breaking).map((line) => `- breaking: ${line}`),
    ];
  });
}

export function comparisonLines({ changes, sections, breaks }: Comparison): string[] {
  const texts = sections.flatMap(({ title, rows, fields }) => [{ label: title, rows }, ...fields]);
  return [
    ...changeLines(changes),
    ...breaks.map((line) => `- breaking: ${line}`),
    ...texts.flatMap(({ label, rows }) =>
      rows.length > 0 ? [`${label}:`, fenced("diff", rows.flatMap(rowLines).join("\n"))] : [],
    ),
  ];
}

function rowLines(row: Row): string[] {
  const signed = (sign: string, line: Segment[] | null): string[] =>
    line ? [`${sign} ${line.map(({ text }) => text).join("")}`] : [];
  if (row.kind === "skipped") return [`  … ${count(row.lines, "unchanged line")}`];
  return row.kind === "same"
    ? signed(" ", row.line)
    : [...signed("-", row.before), ...signed("+", row.after)];
}
