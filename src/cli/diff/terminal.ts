import type { ChalkInstance } from "chalk";
import type { Comparison, Field, Section } from "../../core/diff/comparison.js";
import { paintBump } from "../terminal/layout.js";
import { widthOf } from "../terminal/width.js";
import { type Sides, verdictOf } from "./verdict.js";
import { oneLine, wrapText } from "./wrap.js";

export interface TerminalOptions extends Sides {
  chalk: ChalkInstance;
  width: number;
}

export const INDENT = "  ";
export const SIGNS = { added: "+", removed: "-", changed: "~" } as const;

const NARROWEST = 40;

export function usableWidth({ width }: TerminalOptions): number {
  return Number.isFinite(width) ? Math.max(width, NARROWEST) : 100;
}

export function tintOf(kind: Field["kind"], chalk: ChalkInstance): ChalkInstance {
  return { added: chalk.green, removed: chalk.red, changed: chalk.yellow }[kind];
}

/** What the terminal views share: the title, a heading for each section, and the verdict at the end. */
export function page(
  comparison: Comparison,
  options: TerminalOptions,
  body: (section: Section) => string[],
  columnHeads: string[] = [],
): string {
  const { sections, bump, breaks } = comparison;
  const { name, from, to, chalk } = options;
  const title = `${chalk.bold(oneLine(name))}  ${oneLine(from)} → ${oneLine(to)}`;
  if (bump === "none") return `${title}: ${verdictOf(comparison)}\n`;

  const width = usableWidth(options);
  const verdict = [
    `${chalk.bold(paintBump(bump, options))}: ${verdictOf(comparison)}`,
    ...breaks.flatMap((sentence) =>
      wrapText(sentence, width - 4).map((line, index) => `${INDENT}${index ? " " : "•"} ${line}`),
    ),
  ];
  const blocks = sections.map((section) => [
    heading(section, width, chalk),
    ...body(section).map((line) => (INDENT + line).trimEnd()),
  ]);
  const filled = [[title], columnHeads, ...blocks, verdict].filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function heading({ title, note, bump }: Section, width: number, chalk: ChalkInstance): string {
  const aside = note && ` (${oneLine(note)})`;
  if (bump === "none") return chalk.dim(title + aside);
  const rule = "─".repeat(Math.max(width - widthOf(title + aside) - bump.length - 2, 2));
  return `${chalk.bold(title)}${aside} ${chalk.dim(rule)} ${paintBump(bump, { chalk })}`;
}

/** Pads labels so that the short values of a section start in one column. */
export function labeller(fields: Field[]): (field: Field) => string {
  const short = fields
    .filter((field) => field.rows.length === 0)
    .map((field) => widthOf(oneLine(field.label)));
  const column = short.reduce((widest, width) => (width > 32 ? widest : Math.max(widest, width)), 0);
  return ({ label }) => oneLine(label) + " ".repeat(Math.max(column - widthOf(oneLine(label)), 0) + 2);
}
