import type { ChalkInstance } from "chalk";
import type { Comparison, Field } from "../../core/diff/comparison.js";
import { widthOf } from "../terminal/width.js";
import { unifiedRows } from "./lines.js";
import { INDENT, labeller, page, SIGNS, type TerminalOptions, tintOf, usableWidth } from "./terminal.js";
import { oneLine, wrapText } from "./wrap.js";

/** Prose is hard to read in longer rows, however wide the terminal. */
const WIDEST = 110;

export function unifiedDiff(comparison: Comparison, options: TerminalOptions): string {
  const { chalk } = options;
  const width = Math.min(usableWidth(options), WIDEST);
  const inner = width - INDENT.length;
  return page(comparison, { ...options, width }, ({ fields, rows }) => {
    const label = labeller(fields);
    return [
      ...fields.flatMap((field) => fieldLines(field, label(field), inner, chalk)),
      ...unifiedRows(rows, inner, chalk),
    ];
  });
}

function fieldLines(
  { kind, before, after, rows }: Field,
  label: string,
  width: number,
  chalk: ChalkInstance,
): string[] {
  const head = `${tintOf(kind, chalk)(SIGNS[kind])} ${label}`;
  const below = (lines: string[]): string[] => [head, ...lines.map((line) => INDENT + line)];
  if (rows.length > 0) return below(unifiedRows(rows, width - INDENT.length, chalk));

  const sides = [
    ...(before === null ? [] : [{ text: oneLine(before), sign: "-", tint: chalk.red }]),
    ...(after === null ? [] : [{ text: oneLine(after), sign: "+", tint: chalk.green }]),
  ];
  const fits = widthOf(`~ ${label}${sides.map(({ text }) => text).join(" → ")}`) <= width;
  if (fits) return [head + sides.map(({ text, tint }) => tint(text)).join(" → ")];
  return below(
    sides.flatMap(({ text, sign, tint }) => wrapText(text, width - 4).map((line) => tint(`${sign} ${line}`))),
  );
}
