import { align, type Pairing } from "../prompt/align.js";
import { type Budget, commonSubsequence } from "./subsequence.js";
import { abridged, markWords, type Segment } from "./word-diff.js";

/** One line of a diff, or a count of lines left out. A changed row lacks a side if its line came or went. */
export type Row =
  | { kind: "same"; line: Segment[] }
  | { kind: "changed"; before: Segment[] | null; after: Segment[] | null }
  | { kind: "skipped"; lines: number };

/** Unchanged lines shown on each side of a change. */
const CONTEXT = 2;
/** Larger runs of changed lines are paired in turn, not by likeness. */
const MOST_PAIRS = 400;

export function diffLines(before: string[], after: string[], budget: Budget): Row[] {
  const rows: Row[] = [];
  let unchanged: string[] = [];
  const flush = (isLast: boolean): void => {
    rows.push(...context(unchanged, rows.length === 0, isLast));
    unchanged = [];
  };
  let [i, j] = [0, 0];
  // Blank lines match anywhere, and would chop a rewritten passage into unrelated pieces.
  const common = commonSubsequence(before, after, budget, (line) => line.trim() !== "");
  for (const next of [...common, { before: before.length, after: after.length }]) {
    for (const row of changedRows(before.slice(i, next.before), after.slice(j, next.after), budget)) {
      if (typeof row === "string") unchanged.push(row);
      else {
        flush(false);
        rows.push(row);
      }
    }
    const shared = before[next.before];
    if (shared !== undefined) unchanged.push(shared);
    [i, j] = [next.before + 1, next.after + 1];
  }
  if (rows.length > 0) flush(true);
  return rows;
}

/** Rows for the lines between two shared ones. A line that proves unchanged is given as its text. */
function changedRows(before: string[], after: string[], budget: Budget): (Row | string)[] {
  if (before.length + after.length === 0) return [];
  const marked = markWords(before, after, budget);
  const length = Math.max(before.length, after.length);
  const pairings: Pairing[] =
    before.length * after.length <= MOST_PAIRS
      ? align(before, after)
      : Array.from({ length }, (_, index) => ({ before: index, after: index }));
  return pairings.map(({ before: i = -1, after: j = -1 }) => {
    const line = before[i];
    if (line !== undefined && line === after[j]) return line;
    return { kind: "changed", before: marked.before[i] ?? null, after: marked.after[j] ?? null };
  });
}

function context(lines: string[], isFirst: boolean, isLast: boolean): Row[] {
  const same = (line: string): Row => ({ kind: "same", line: abridged(line) });
  const [head, tail] = [isFirst ? 0 : CONTEXT, isLast ? 0 : CONTEXT];
  const hidden = lines.length - head - tail;
  if (hidden < 2) return lines.map(same);
  return [
    ...lines.slice(0, head).map(same),
    { kind: "skipped", lines: hidden },
    ...lines.slice(head + hidden).map(same),
  ];
}
