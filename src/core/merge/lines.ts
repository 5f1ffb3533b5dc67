import { diff3Merge } from "node-diff3";
import { isSame, mapSides, type Sides } from "./sides.js";

/** Gives the lines that stand where both edits changed the same ones. `at` is their index in `base`. */
export type Settler = (lines: Sides<string[]>, at: number) => string[];

/** Both edits of one text, line by line. */
export function mergeLines(texts: Sides<string>, settle: Settler): string {
  const all = mapSides(texts, (text) => text.split("\n"));
  const merge = (lines: Sides<string[]>, at: number): string[] => {
    if (isSame(lines.base, lines.mine)) return lines.theirs;
    if (isSame(lines.base, lines.theirs) || isSame(lines.mine, lines.theirs)) return lines.mine;
    if (!isRewordedInPlace(lines)) return settle(lines, at);
    const lineAt = (index: number): Sides<string[]> =>
      mapSides(lines, (side) => side.slice(index, index + 1));
    return lines.base.flatMap((_, index) => merge(lineAt(index), at + index));
  };
  // A diff could take an edit among equal lines for an edit of another of them.
  if (isRewordedInPlace(all)) return merge(all, 0).join("\n");

  // The library keeps lines as the keys of a plain object, where `constructor` is taken.
  const { base, mine, theirs } = mapSides(all, (side) => side.map((line) => ` ${line}`));
  const unmarked = (side: string[]): string[] => side.map((line) => line.slice(1));
  return diff3Merge(mine, base, theirs)
    .flatMap(({ ok = [], conflict }) =>
      conflict
        ? merge(
            mapSides({ base: conflict.o, mine: conflict.a, theirs: conflict.b }, unmarked),
            conflict.oIndex,
          )
        : unmarked(ok),
    )
    .join("\n");
}

/** Edits of neighbouring lines, such as two points of a list, need not conflict if no line has changed places. */
function isRewordedInPlace({ base, mine, theirs }: Sides<string[]>): boolean {
  const known = new Set(base);
  const keepsPlaces = (side: string[]): boolean =>
    side.length === base.length && side.every((line, at) => line === base[at] || !known.has(line));
  return base.length > 1 && keepsPlaces(mine) && keepsPlaces(theirs);
}
