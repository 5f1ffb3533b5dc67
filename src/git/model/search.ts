/** Among `count` entries in sorted order, the place of the first whose key does not sort before `key`. */
export function placeFor(key: string, count: number, keyAt: (place: number) => string): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
