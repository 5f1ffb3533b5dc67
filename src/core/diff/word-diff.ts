import { type Budget, commonSubsequence } from "./subsequence.js";

/** A stretch of one line. `changed` marks the words to point at; a `gap` stands for text left out. */
export interface Segment {
  kind: "plain" | "changed" | "gap";
  text: string;
}

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
/** A variable, a word, spaces, or one character with its marks: the unit of scripts that have no spaces. */
const WORD = new RegExp(
  String.raw`\{\{[^{}\n]{1,60}\}\}|(?:\w|(?![${UNSPACED}])[\p{L}\p{M}\p{N}]){1,200}| +|\p{RI}{2}|.(?:[\p{M}\p{EMod}]|\u200d\p{ExtPict}){0,20}`,
  "gsu",
);

/** The same for ASCII text, which is spared the milliseconds that `WORD` takes to compile. */
const ASCII_WORD = /\{\{[^{}\n]{1,60}\}\}|\w{1,200}| +|./gs;

/** A longer run of changed lines is a rewrite, and is shown by whole lines. */
const MOST_LINES = 1_000;
/** Characters kept on each side of a change in a long line. */
const CONTEXT = 60;
/** In a longer line that is mostly new, pointing at words is only noise. */
const SHORT_LINE = 30;

/** What became of a word. The last is a kept word just after a change on either side, so both show context. */
const [CHANGED, KEPT, KEPT_AFTER_CHANGE] = [0, 1, 2];

/** Marks the words that differ between two runs of lines. Words may have moved from one line to the next. */
export function markWords(
  before: string[],
  after: string[],
  budget: Budget,
): { before: Segment[][]; after: Segment[][] } {
  if (before.length === 0 || after.length === 0 || before.length + after.length > MOST_LINES) {
    return { before: before.map(plain), after: after.map(plain) };
  }
  const [old, now] = wordsOfBoth(before.join("\n"), after.join("\n"));
  const [oldFates, newFates] = [new Uint8Array(old.length), new Uint8Array(now.length)];
  let last = { before: -1, after: -1 };
  const keep = (i: number, j: number): void => {
    if (i <= last.before || j <= last.after) return;
    oldFates[i] = newFates[j] = i === last.before + 1 && j === last.after + 1 ? KEPT : KEPT_AFTER_CHANGE;
    last = { before: i, after: j };
  };
  for (const { before: i, after: j } of commonSubsequence(old, now, budget, (word) => word.trim() !== "")) {
    if (isSameSpace(old[i - 1], now[j - 1])) keep(i - 1, j - 1);
    keep(i, j);
    if (isSameSpace(old[i + 1], now[j + 1])) keep(i + 1, j + 1);
  }
  return { before: linesOf(old, oldFates), after: linesOf(now, newFates) };
}

/** A long start or end that both texts share is taken whole, so that the work follows the size of the edit. */
function wordsOfBoth(a: string, b: string): [string[], string[]] {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a.charCodeAt(head) === b.charCodeAt(head)) head++;
  let tail = 0;
  while (head + tail < shorter && a.charCodeAt(a.length - 1 - tail) === b.charCodeAt(b.length - 1 - tail))
    tail++;
  const [from, fromEnd] = [Math.max(head - 1_000, 0), Math.max(tail - 1_000, 0)];
  const whole = (text: string): string[] => text.match(/[^\n]+|\n/g) ?? [];
  const words = (text: string): string[] => {
    const to = text.length - fromEnd;
    const middle = text.slice(from, to);
    const word = /[\x80-\uffff]/.test(middle) ? WORD : ASCII_WORD;
    return whole(text.slice(0, from)).concat(middle.match(word) ?? [], whole(text.slice(to)));
  };
  return [words(a), words(b)];
}

/** A space that became a line break is a paragraph wrapped anew, which the lines themselves show. */
function isSameSpace(a: string | undefined, b: string | undefined): boolean {
  return a?.trim() === "" && b?.trim() === "" && (a === b || a === "\n" || b === "\n");
}

function plain(text: string): Segment[] {
  return text === "" ? [] : [{ kind: "plain", text }];
}

function linesOf(words: string[], fates: Uint8Array): Segment[][] {
  let line: Segment[] = [];
  const lines = [line];
  words.forEach((text, index) => {
    const fate = fates[index];
    const joinsChanges = text === " " && fates[index - 1] === CHANGED && fates[index + 1] === CHANGED;
    const kind = fate === CHANGED || joinsChanges ? "changed" : "plain";
    const last = line.at(-1);
    if (text === "\n") {
      line = [];
      lines.push(line);
    } else if (last?.kind === kind && (kind === "changed" || fate === KEPT)) {
      last.text += text;
    } else {
      line.push({ kind, text });
    }
  });
  return lines.map(focused);
}

function focused(line: Segment[]): Segment[] {
  const text = line.map((segment) => segment.text).join("");
  const kept = line.reduce((sum, part) => sum + (part.kind === "plain" ? part.text.trim().length : 0), 0);
  const isRewritten =
    text.length > SHORT_LINE ? kept < text.trim().length * 0.4 : kept === 0 && text.trim() !== "";
  return isRewritten
    ? plain(text)
    : line.flatMap((part) => (part.kind === "plain" ? abridged(part.text) : part));
}

/** Unchanged text, with the middle left out if it is long. */
export function abridged(text: string): Segment[] {
  if (text.length <= CONTEXT * 4) return plain(text);
  const start = text.slice(0, CONTEXT).replace(/(?<= )\S{0,20}$|[\ud800-\udbff]$/, "");
  const end = text.slice(-CONTEXT).replace(/^\S{0,20}(?= )|^[\udc00-\udfff]/, "");
  return [...plain(start), { kind: "gap", text: "[…]" }, ...plain(end)];
}
