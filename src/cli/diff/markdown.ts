import { fenced } from "../../base/text.js";
import type { Comparison, Field, Row, Section } from "../../core/diff/comparison.js";
import { describeCause } from "../../core/fragments/names.js";
import { unifiedRows } from "./lines.js";
import { type Sides, verdictOf } from "./verdict.js";
import { oneLine } from "./wrap.js";

/** GitHub refuses a comment of more than 65,536 characters. */
export const MOST_MARKDOWN = 60_000;
/** Hosts do not wrap code blocks, and a pull request's column is about this wide. */
const WIDTH = 100;

export function markdownDiff(comparison: Comparison, { name, from, to }: Sides): string {
  const { sections, bump, breaks } = comparison;
  const verdict = bump === "none" ? "No changes." : `**${bump}**: ${verdictOf(comparison)}`;
  const blocks = [
    `### ${code(name)} ${escaped(from)} → ${escaped(to)}`,
    ...sections.flatMap(sectionBlocks),
    verdict,
    breaks.map((sentence) => `- ${escaped(sentence)}`).join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function sectionBlocks({ title, note, bump, fields, rows }: Section): string[] {
  if (bump === "none") return [];
  const long = fields.filter((field) => field.rows.length > 0);
  return [
    `**${title}**${note && ` (${escaped(note)})`} · ${bump}`,
    table(fields.filter((field) => field.rows.length === 0)),
    ...long.flatMap((field) => [`${code(field.label)} ${field.kind}:`, block(field.rows)]),
    block(rows),
  ];
}

function table(fields: Field[]): string {
  if (fields.length === 0) return "";
  const cell = (text: string | null): string => (text === null ? "–" : code(text));
  const rows = fields.map(
    ({ label, before, after }) => `| ${escaped(label)} | ${cell(before)} | ${cell(after)} |`,
  );
  return ["| | before | after |", "| --- | --- | --- |", ...rows].join("\n");
}

function block(rows: Row[]): string {
  return rows.length === 0 ? "" : fenced("diff", unifiedRows(rows, WIDTH).join("\n"));
}

/** Renderers disagree on backticks and pipes in a table's code span, but all know entities. */
export function code(text: string): string {
  return /^$|[`|<\\]/.test(text) ? `<code>${escaped(text)}</code>` : `\`${oneLine(text)}\``;
}

/** An underscore between letters is left alone: it starts no emphasis, and most names have one. */
export function escaped(text: string): string {
  const special = /[\\`*[\]<>|&~#@$]|:(?=\/\/)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
  return oneLine(text).replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

/** The paragraph to follow a diff that fragments are a cause of. */
export function markdownCause(edited: readonly string[] | undefined): string {
  return edited ? `\nChanged ${describeCause(edited.map(code))}.\n` : "";
}
