import type { Json } from "../../base/json.js";
import { childOf } from "../../base/json.js";
import { inOrder } from "./canonical-json.js";

/** Indexes into two lists. One side is absent for an item that was added or removed. */
export interface Pairing {
  before?: number;
  after?: number;
}

interface Item {
  index: number;
  /** Equal for items that are equal. */
  key: number;
  /** Its role or name: what an edit usually leaves alone. */
  label: Json | undefined;
  value: Json;
  words?: Set<string>;
}

/** Past these numbers of possible pairs, first the words and then the search itself are given up. */
const MOST_PAIRS_BY_WORDS = 2_500;
const MOST_PAIRS = 1_000_000;

/** Lines up two lists, such as messages, so that an inserted item does not make all later ones look edited. */
export function align(before: readonly Json[], after: readonly Json[]): Pairing[] {
  const keys = new Map<string, number>();
  const describe = (value: Json, index: number): Item => {
    const json = JSON.stringify(inOrder(value, "data"));
    if (!keys.has(json)) keys.set(json, keys.size);
    return {
      index,
      key: keys.get(json) ?? 0,
      label: childOf(value, "role") ?? childOf(value, "identifier"),
      value,
    };
  };
  const [old, now] = [before.map(describe), after.map(describe)];
  const shorter = Math.min(old.length, now.length);
  let head = 0;
  while (head < shorter && old[head]?.key === now[head]?.key) head++;
  let tail = 0;
  while (head + tail < shorter && old.at(-1 - tail)?.key === now.at(-1 - tail)?.key) tail++;
  return [
    ...inTurn(old.slice(0, head), now.slice(0, head)),
    ...bestPairs(old.slice(head, old.length - tail), now.slice(head, now.length - tail)),
    ...inTurn(old.slice(old.length - tail), now.slice(now.length - tail)),
  ];
}

function inTurn(old: Item[], now: Item[]): Pairing[] {
  const length = Math.max(old.length, now.length);
  return Array.from({ length }, (_, at) => ({ before: old[at]?.index, after: now[at]?.index }));
}

/** The pairing with the highest total likeness, by dynamic programming. */
function bestPairs(old: Item[], now: Item[]): Pairing[] {
  const pairs = old.length * now.length;
  if (pairs <= 1 || pairs > MOST_PAIRS) return inTurn(old, now);
  const width = now.length + 1;
  const totals = new Float64Array((old.length + 1) * width);
  const best = (i: number, j: number): number => totals[i * width + j] ?? 0;
  const paired = (i: number, j: number): number => {
    const [a, b] = [old[i], now[j]];
    return a && b ? likeness(a, b, pairs <= MOST_PAIRS_BY_WORDS) + best(i + 1, j + 1) : -1;
  };
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = now.length - 1; j >= 0; j--) {
      totals[i * width + j] = Math.max(paired(i, j), best(i + 1, j), best(i, j + 1));
    }
  }
  const pairings: Pairing[] = [];
  for (let i = 0, j = 0; i < old.length || j < now.length; ) {
    if (paired(i, j) === best(i, j)) pairings.push({ before: old[i++]?.index, after: now[j++]?.index });
    else if (i < old.length && best(i + 1, j) === best(i, j)) pairings.push({ before: old[i++]?.index });
    else pairings.push({ after: now[j++]?.index });
  }
  return pairings;
}

/** Negative for two items that are better shown as one removed and one added. */
function likeness(a: Item, b: Item, byWords: boolean): number {
  if (a.key === b.key) return 4;
  const shared = byWords ? sharedWords(a, b) : 0;
  return a.label === b.label ? 0.5 + 2 * shared : 2 * shared - 1.2;
}

function sharedWords(a: Item, b: Item): number {
  const [ours, theirs] = [wordsOf(a), wordsOf(b)];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared / Math.max(ours.size, theirs.size, 1);
}

function wordsOf(item: Item): Set<string> {
  const opening = (): string => JSON.stringify(childOf(item.value, "content") ?? item.value).slice(0, 2_000);
  item.words ??= new Set(opening().match(/\w+|[^\0-\x7f]/g));
  return item.words;
}
