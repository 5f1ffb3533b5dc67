import { diffArrays } from "diff";

/** The search costs the square of the edits that it finds. One budget serves a whole comparison. */
export class Budget {
  private left = 600_000;

  /** Small searches stay possible when all is spent: they cost no more than reading the text. */
  get mostEdits(): number {
    return Math.max(16, Math.floor(Math.sqrt(Math.max(this.left, 0) / 2)));
  }

  spend(edits: number): void {
    this.left -= edits * edits;
  }
}

/**
 * The items that two lists share, in order, as pairs of indexes. Where the search would cost too much, only
 * the shared start and end are found. Between those, items that fail `counts` are never paired.
 */
export function commonSubsequence(
  before: readonly string[],
  after: readonly string[],
  budget: Budget,
  counts: (item: string) => boolean,
): { before: number; after: number }[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  // Leaving out what the other side lacks makes a rewrite as cheap as a small edit.
  const candidates = (ours: readonly string[], theirs: readonly string[]): number[] => {
    const known = new Set(theirs.slice(head, theirs.length - tail));
    const middle = ours.slice(head, ours.length - tail);
    return middle.flatMap((item, index) => (known.has(item) && counts(item) ? head + index : []));
  };
  const [old, now] = [candidates(before, after), candidates(after, before)];
  const maxEditLength = budget.mostEdits;
  const runs = diffArrays(
    old.map((index) => before[index]),
    now.map((index) => after[index]),
    { maxEditLength },
  );

  const pairs = Array.from({ length: head }, (_, index) => ({ before: index, after: index }));
  let [i, j, edits] = [0, 0, 0];
  for (const { added, removed, count } of runs ?? []) {
    if (added || removed) edits += count;
    else
      for (let step = 0; step < count; step++)
        pairs.push({ before: old[i + step] ?? 0, after: now[j + step] ?? 0 });
    if (!added) i += count;
    if (!removed) j += count;
  }
  budget.spend(runs ? edits : maxEditLength);
  for (let left = tail; left > 0; left--)
    pairs.push({ before: before.length - left, after: after.length - left });
  return pairs;
}
