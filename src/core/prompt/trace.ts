import type { Json } from "../../base/json.js";
import { childOf } from "../../base/json.js";
import { align } from "./align.js";
import { inOrder } from "./canonical-json.js";

const MOST_PAIRS_BY_WORDS = 2_500;
/** The share of words that an item must keep to be known again in another place. */
const ALIKE = 0.5;

/**
 * For each item of `after`, the index that it had in `before`, or none for a new one. Unlike `align`, it follows
 * an item that has moved, also if it was edited on the way.
 */
export function trace(before: readonly Json[], after: readonly Json[]): (number | undefined)[] {
  const origins: (number | undefined)[] = after.map(() => undefined);
  const taken = new Set<number>();
  const pair = (from: number, to: number): void => {
    if (taken.has(from) || origins[to] !== undefined) return;
    origins[to] = from;
    taken.add(from);
  };
  const left = (): [number[], number[]] => [
    [...before.keys()].filter((at) => !taken.has(at)),
    [...after.keys()].filter((at) => origins[at] === undefined),
  ];

  const [old = [], now = []] = [before, after].map((list) => list.map(jsonOf));
  // Of several equal items, each is taken for the one that stood in its place.
  for (const { before: from = -1, after: to = -1 } of align(before, after))
    if (old[from] === now[to]) pair(from, to);
  for (const [from, to] of equalPairs(old, now, ...left())) pair(from, to);
  for (const [from, to] of alikePairs(before, after, ...left())) pair(from, to);

  // What is left was rewritten where it stands, if it stands between the same neighbours.
  const [gone, come] = left();
  const standIns = (list: readonly Json[], idOf: (at: number) => number | undefined): Json[] =>
    list.map((item, at) => (idOf(at) === undefined ? item : { identifier: idOf(at) ?? null }));
  if (gone.length === 0 || come.length === 0) return origins;
  const pairings = align(
    standIns(before, (at) => (taken.has(at) ? at : undefined)),
    standIns(after, (at) => origins[at]),
  );
  for (const { before: from, after: to } of pairings)
    if (from !== undefined && to !== undefined) pair(from, to);
  return origins;
}

function jsonOf(value: Json): string {
  return JSON.stringify(inOrder(value, "data"));
}

function equalPairs(old: string[], now: string[], gone: number[], come: number[]): [number, number][] {
  const waiting = new Map<string | undefined, number[]>();
  for (const from of gone.toReversed()) {
    const places = waiting.get(old[from]) ?? [];
    places.push(from);
    waiting.set(old[from], places);
  }
  return come.flatMap((to): [number, number][] => {
    const from = waiting.get(now[to])?.pop();
    return from === undefined ? [] : [[from, to]];
  });
}

/** The likest first. */
function alikePairs(
  before: readonly Json[],
  after: readonly Json[],
  gone: number[],
  come: number[],
): [number, number][] {
  if (gone.length * come.length > MOST_PAIRS_BY_WORDS) return [];
  const newcomers = come.map((to) => ({ to, words: wordsOf(after[to]) }));
  return gone
    .flatMap((from) => {
      const known = wordsOf(before[from]);
      return newcomers.map(({ to, words }) => {
        const shared = [...known].filter((word) => words.has(word)).length;
        return { from, to, share: shared / Math.max(known.size, words.size, 1) };
      });
    })
    .filter(({ share }) => share >= ALIKE)
    .sort((a, b) => b.share - a.share || Math.abs(a.from - a.to) - Math.abs(b.from - b.to))
    .map(({ from, to }) => [from, to]);
}

/** Those of its values alone, since the items of one list have the same keys. */
function wordsOf(item: Json | undefined): Set<string> {
  const textOf = (value: Json | undefined): string =>
    typeof value === "object" && value !== null ? Object.values(value).map(textOf).join(" ") : String(value);
  return new Set(textOf(childOf(item, "content") ?? item).match(/\w+|[^\0-\x7f]/g));
}
