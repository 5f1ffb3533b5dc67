import type { ChalkInstance } from "chalk";
import { count } from "../../base/text.js";
import type { Row, Segment } from "../../core/diff/comparison.js";
import { widthOf } from "../terminal/width.js";
import { type Wrapped, wrap } from "./wrap.js";

export type Sign = " " | "-" | "+";

/** A row ready to print, and how many columns it takes. */
export interface Cell {
  text: string;
  width: number;
}

/** The rows of one line of text. Colour marks the changed words; without it, carets below them do. */
export function cellsFor(sign: Sign, line: Segment[], width: number, chalk?: ChalkInstance): Cell[] {
  return wrap(line, width - 2).flatMap((row): Cell[] => {
    if (chalk?.level) return [{ text: painted(sign, row, chalk), width: row.width + 2 }];
    const text = `${sign} ${row.segments.map((segment) => segment.text).join("")}`;
    const cell = { text, width: row.width + 2 };
    if (!row.segments.some(({ kind }) => kind === "changed")) return [cell];
    const marks = row.segments.map(({ kind, text }) =>
      (kind === "changed" ? "^" : " ").repeat(widthOf(text)),
    );
    const carets = `  ${marks.join("")}`.trimEnd();
    return [cell, { text: carets, width: carets.length }];
  });
}

function painted(sign: Sign, { segments }: Wrapped, chalk: ChalkInstance): string {
  const tint = { " ": chalk.dim, "-": chalk.red, "+": chalk.green }[sign];
  const styles = { plain: tint, changed: tint.inverse, gap: chalk.dim };
  return `${tint(sign)} ${segments.map(({ kind, text }) => styles[kind](text)).join("")}`;
}

export function skippedText(lines: number): string {
  return `… ${count(lines, "unchanged line")}`;
}

/** One column, in which each run of changes shows its old lines and then its new ones. */
export function unifiedRows(rows: Row[], width: number, chalk?: ChalkInstance): string[] {
  const printed: string[] = [];
  let added: Segment[][] = [];
  const print = (sign: Sign, line: Segment[]): void => {
    for (const cell of cellsFor(sign, line, width, chalk)) printed.push(cell.text.trimEnd());
  };
  for (const row of [...rows, undefined]) {
    if (row?.kind === "changed") {
      if (row.before) print("-", row.before);
      if (row.after) added.push(row.after);
      continue;
    }
    for (const line of added) print("+", line);
    added = [];
    if (row) print(" ", row.kind === "same" ? row.line : [{ kind: "gap", text: skippedText(row.lines) }]);
  }
  return printed;
}
