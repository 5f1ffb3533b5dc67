import { printable } from "../../base/text.js";
import type { Segment } from "../../core/diff/comparison.js";
import { NARROW, widthOf } from "../terminal/width.js";

/** One row on the screen, and how many columns it takes. */
export interface Wrapped {
  segments: Segment[];
  width: number;
}

/** A run of spaces, a word in a narrow script, or any other character with its marks. */
const PIECE = / +|[!-~\u00a1-\u052f]+|\p{RI}{2}|.(?:[\p{M}\p{EMod}]|\u200d\p{ExtPict}){0,20}/gsu;

/** Users' text, safe for a terminal and on one line. */
export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n").replaceAll("\t", "    ");
}

/** A change that could not be seen, such as a zero-width or no-break space, is spelled out. */
function visible({ kind, text }: Segment): string {
  if (kind !== "changed" || !/^[\s\p{Cf}]+$/u.test(text)) return oneLine(text);
  return oneLine(text.replace(/[^ \t]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`));
}

/** Breaks a line between words, or within one that is wider than a row. */
export function wrap(line: Segment[], width: number): Wrapped[] {
  const [only, second] = line;
  if (only && !second && only.text.length <= width && NARROW.test(only.text)) {
    return [{ segments: line, width: only.text.length }];
  }
  const segments = line.map((segment) => ({ kind: segment.kind, text: visible(segment) }));
  const text = segments.map((segment) => segment.text).join("");
  let [index, offset] = [0, 0];
  const between = (start: number, end: number): Segment[] => {
    const found: Segment[] = [];
    for (let segment = segments[index]; segment && offset < end; segment = segments[index]) {
      const part = segment.text.slice(Math.max(start - offset, 0), end - offset);
      if (part) found.push({ kind: segment.kind, text: part });
      if (offset + segment.text.length > end) break;
      offset += segment.text.length;
      index++;
    }
    return found;
  };
  return rowsOf(text, width).map(({ start, end, columns }) => ({
    segments: between(start, end),
    width: columns,
  }));
}

function rowsOf(text: string, width: number): { start: number; end: number; columns: number }[] {
  if (text.length <= width && NARROW.test(text))
    return [{ start: 0, end: text.length, columns: text.length }];
  let row = { start: 0, end: 0, columns: 0 };
  const rows = [row];
  const add = (piece: string, columns: number): void => {
    if (row.columns + columns > width && row.columns > 0) {
      // The space at which a row breaks is not shown.
      const breaksHere = piece === " " && row.end + 1 < text.length;
      const start = row.end + Number(breaksHere);
      row = { start, end: start, columns: 0 };
      rows.push(row);
      if (breaksHere) return;
    }
    row.end += piece.length;
    row.columns += columns;
  };
  for (const piece of text.match(NARROW.test(text) ? / +|[^ ]+/g : PIECE) ?? []) {
    const columns = widthOf(piece);
    if (columns <= width) add(piece, columns);
    else for (const character of piece) add(character, widthOf(character));
  }
  return rows;
}

export function wrapText(text: string, width: number): string[] {
  return wrap([{ kind: "plain", text }], width).map(({ segments }) => segments[0]?.text.trimEnd() ?? "");
}
