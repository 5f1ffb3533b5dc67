import { figure } from "../../base/limits.js";
import type { Segment } from "../../core/diff/comparison.js";
import { Budget } from "../../core/diff/subsequence.js";
import { markWords } from "../../core/diff/word-diff.js";
import { type Finding, type Shown, valueText } from "../../core/report/findings.js";
import { oneLine, wrap, wrapText } from "../diff/wrap.js";
import type { View } from "../terminal/session.js";
import { widthOf } from "../terminal/width.js";

/** `isWhole` lifts the limits on rows. */
export type CaseView = View & { isWhole: boolean };

const MOST_ROWS = { value: 3, answer: 8, reason: 4 };
const WIDEST_LABEL = 24;
const SHORT_ANSWER = 80;
export const MARKS = { passed: "✓", failed: "✗", error: "!" } as const;

/** A case's inputs, each side's answer with the differing words marked, and why it failed. */
export function caseLines(finding: Finding, view: CaseView): string[] {
  const { chalk, width } = view;
  const { values, expected, answers } = finding;
  const given = [
    ...Object.entries(values),
    ...(expected === undefined ? [] : [["expected", expected] as const]),
  ];
  const labels = [...given.map(([name]) => name), ...answers.map(({ label }) => label)].map(oneLine);
  const column = Math.max(
    ...labels.map(widthOf).filter((wide) => wide <= Math.min(WIDEST_LABEL, width / 3)),
    0,
  );
  const room = width - column - 6;

  const labelled = (label: string, mark: string, [first = "", ...rest]: string[]): string[] => {
    const indent = " ".repeat(column + 3);
    const spare = column - widthOf(oneLine(label));
    const name = `  ${chalk.dim(oneLine(label))}`;
    const start =
      spare < 0 ? [name, `${indent} ${mark} ${first}`] : [`${name}${" ".repeat(spare)}  ${mark} ${first}`];
    return [...start, ...rest.map((row) => `${indent}   ${row}`)].map((line) => line.trimEnd());
  };
  const rowsOf = (lines: Segment[][], most: number, tint = chalk.reset): string[] =>
    paintedRows(lines, { ...view, width: room }, view.isWhole ? Number.POSITIVE_INFINITY : most, tint);

  const marked = markedAnswers(finding, view.isWhole);
  return [
    heading(finding, view),
    ...given.flatMap(([name, value]) =>
      labelled(name, " ", rowsOf(plain(valueText(value)), MOST_ROWS.value)),
    ),
    ...answers.flatMap((answer, index) => {
      const tint = { passed: chalk.green, failed: chalk.red, error: chalk.yellow }[answer.status];
      const reasons = answer.failedChecks.flatMap(({ name, reason }) =>
        rowsOf(plain(`↳ ${name}: ${reason}`), MOST_ROWS.reason).map((row) => chalk.yellow(row)),
      );
      const text = answer.text
        ? rowsOf(marked[index] ?? [], MOST_ROWS.answer, tint)
        : [chalk.dim(answer.text === null ? "(no answer to show)" : "(an empty answer)")];
      return labelled(answer.label, tint(MARKS[answer.status]), [...text, ...reasons]);
    }),
  ];
}

function heading({ kind, name, number, answers }: Finding, { chalk, width }: View): string {
  const place = name === `case ${number}` ? "" : ` (case ${number})`;
  const [title = "", more] = wrapText(name, width - kind.length - place.length - 4);
  const left = `${(kind === "differs" ? chalk.yellow : chalk.red).bold(kind)} ${chalk.bold(title + (more ? "…" : ""))}${chalk.dim(place)}`;
  const tallies = talliesOf(answers);
  const right = tallies && widthOf(left) + tallies.length + 4 <= width ? ` ${tallies}` : "";
  return `${left} ${chalk.dim("─".repeat(Math.max(width - widthOf(left) - right.length - 1, 0)) + right)}`;
}

/** How sure it is that the case broke. */
export function talliesOf([before, now, another]: readonly Shown[]): string {
  if (!before?.tally || !now?.tally || another) return "";
  return `passed ${before.tally.passed}/${before.tally.asked} before, ${now.tally.passed}/${now.tally.asked} now`;
}

/** Each answer, marked where it differs from the first. A lone one is held against the text that was expected. */
export function markedAnswers({ answers, expected }: Finding, isWhole: boolean): Segment[][][] {
  const texts = answers.map(({ text }) => text ?? "");
  const [first = "", ...others] = texts;
  const rival = others.find((text) => text !== first) ?? (typeof expected === "string" ? expected : "");
  return texts.map((text) => {
    const other = text === first ? rival : first;
    if (!other || other === text) return plain(text);
    if (isExtended(other, text)) return [extensionOf(other, text)];
    return isWhole ? wholeWithMarks(other, text) : aroundChange(other, text);
  });
}

/** Where a short answer has words added, the diff's rules would take it for a rewrite and mark nothing. */
function isExtended(other: string, text: string): boolean {
  const isOneLine = linesIn(text).length === 1 && other.length <= SHORT_ANSWER;
  return isOneLine && text.startsWith(other) && /^[\s\p{P}]/u.test(text.slice(other.length));
}

function extensionOf(other: string, text: string): Segment[] {
  return [
    { kind: "plain", text: other },
    { kind: "changed", text: text.slice(other.length).replace(/\r?\n$/, "") },
  ];
}

/** Starts a line above the first difference, which may be far down. */
function aroundChange(other: string, text: string): Segment[][] {
  const [theirs, ours] = [linesIn(other), linesIn(text)];
  const differing = ours.findIndex((line, index) => line !== theirs[index]);
  const start = Math.max((differing < 0 ? ours.length : differing) - 1, 0);
  const skipped = start > 1 ? start : 0;
  const { after } = markWords(theirs.slice(skipped), ours.slice(skipped), new Budget());
  return skipped ? [[{ kind: "gap", text: `… ${figure(skipped)} equal lines` }], ...after] : after;
}

/** A line that marking would abridge goes unmarked. */
function wholeWithMarks(other: string, text: string): Segment[][] {
  const { after } = markWords(linesIn(other), linesIn(text), new Budget());
  return plain(text).map((line, index) => {
    const marked = after[index] ?? line;
    return marked.some(({ kind }) => kind === "gap") ? line : marked;
  });
}

function linesIn(text: string): string[] {
  return text.replace(/\r?\n$/, "").split(/\r?\n/);
}

export function plain(text: string): Segment[][] {
  return linesIn(text).map((line) => [{ kind: "plain", text: line }]);
}

/** Colour marks the changed words. Without it, carets below them do. */
export function paintedRows(
  lines: Segment[][],
  { chalk, width }: View,
  most: number,
  tint = chalk.reset,
): string[] {
  const styles = { plain: (text: string) => text, changed: tint.inverse, gap: chalk.dim };
  const rows = lines.slice(0, most + 2).flatMap((line) => wrap(clipped(line, (most + 2) * width), width));
  const isCut = rows.length > most + 1;
  const painted = (isCut ? rows.slice(0, most) : rows).flatMap(({ segments }) => {
    const row = segments.map(({ kind, text }) => styles[kind](text)).join("");
    if (chalk.level > 0 || !segments.some(({ kind }) => kind === "changed")) return [row];
    const carets = segments.map(({ kind, text }) => (kind === "changed" ? "^" : " ").repeat(widthOf(text)));
    return [row, carets.join("").trimEnd()];
  });
  return isCut ? [...painted, chalk.dim("… and more")] : painted;
}

/** Wrapping a long answer whole would take long, for rows that nobody sees. */
function clipped(line: Segment[], characters: number): Segment[] {
  let left = characters;
  return line.flatMap(({ kind, text }) => {
    const kept = text.slice(0, Math.max(left, 0));
    left -= text.length;
    return kept ? { kind, text: kept } : [];
  });
}
