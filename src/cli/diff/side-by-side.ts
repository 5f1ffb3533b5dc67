import type { ChalkInstance } from "chalk";
import type { Comparison, Field, Row, Segment } from "../../core/diff/comparison.js";
import { type Cell, cellsFor, type Sign, skippedText } from "./lines.js";
import { INDENT, labeller, page, type TerminalOptions, usableWidth } from "./terminal.js";

const DIVIDER = " │ ";

export function sideBySideDiff(comparison: Comparison, options: TerminalOptions): string {
  const { from, to, chalk } = options;
  const column = Math.floor((usableWidth(options) - INDENT.length - DIVIDER.length) / 2);
  const heads = beside(cellsFor(" ", plain(from), column), cellsFor(" ", plain(to), column), column, chalk);
  return page(
    comparison,
    options,
    ({ fields, rows }) => {
      const label = labeller(fields);
      const all = [...fields.flatMap((field) => fieldRows(field, label(field))), ...rows];
      return all.flatMap((row) => rowLines(row, column, chalk));
    },
    heads.map((line) => INDENT + chalk.bold(line)),
  );
}

function plain(text: string): Segment[] {
  return [{ kind: "plain", text }];
}

function fieldRows({ kind, before, after, rows }: Field, label: string): Row[] {
  const side = (value: string | null): Segment[] | null => (value === null ? null : plain(label + value));
  if (rows.length === 0) return [{ kind: "changed", before: side(before), after: side(after) }];

  const head = plain(`${label.trimEnd()}:`);
  const indent = (line: Segment[]): Segment[] => [...plain(INDENT), ...line];
  const title: Row =
    kind === "changed"
      ? { kind: "same", line: head }
      : { kind: "changed", before: kind === "removed" ? head : null, after: kind === "added" ? head : null };
  return [
    title,
    ...rows.map((row): Row => {
      if (row.kind === "changed")
        return { ...row, before: row.before && indent(row.before), after: row.after && indent(row.after) };
      return row.kind === "same" ? { ...row, line: indent(row.line) } : row;
    }),
  ];
}

function rowLines(row: Row, column: number, chalk: ChalkInstance): string[] {
  const cells = (sign: Sign, line: Segment[] | null): Cell[] =>
    line ? cellsFor(sign, line, column, chalk) : [];
  if (row.kind === "changed") return beside(cells("-", row.before), cells("+", row.after), column, chalk);
  const both = cells(" ", row.kind === "same" ? row.line : [{ kind: "gap", text: skippedText(row.lines) }]);
  return beside(both, both, column, chalk);
}

function beside(left: Cell[], right: Cell[], column: number, chalk: ChalkInstance): string[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, index) => {
    const { text = "", width = 0 } = left[index] ?? {};
    const padding = " ".repeat(Math.max(column - width, 0));
    return `${text}${padding}${chalk.dim(DIVIDER)}${right[index]?.text ?? ""}`.trimEnd();
  });
}
