/** An item of a list in brackets, or a key and its value in braces. */
export interface Entry {
  /** The place that it had. None for a new one. */
  origin?: number;
  text: string;
}

/** What stands between two entries, or between one and a bracket. */
interface Gap {
  /** The comment on the line of what comes before. */
  behind: string;
  space: string;
  /** The comments above what comes next, up to where that starts. */
  above: string;
  hasComma: boolean;
}

/**
 * The inside of a pair of brackets that is to hold `entries`, laid out like the old one, which had `between`
 * around its entries. An entry's comments move and go with it.
 */
export function rearrangeFlow(between: readonly string[], entries: readonly Entry[]): string {
  const gaps = between.map(readGap);
  const [first = readGap(""), last = first] = [gaps[0], gaps.at(-1)];
  const inner = gaps.slice(1, -1);
  const usual = inner.at(-1)?.space ?? (first.space.includes("\n") ? first.space : " ");
  const lineBreak = [...inner, first, last].find(({ space }) => space.includes("\n"))?.space ?? "\n";

  let text = first.behind;
  let isInComment = first.behind !== "";
  const spaced = (space: string, needsLine: boolean): string =>
    needsLine && !space.includes("\n") ? lineBreak : space;
  for (const [at, { origin, text: entry }] of entries.entries()) {
    const [above, behind] = origin === undefined ? [] : [gaps[origin]?.above, gaps[origin + 1]?.behind];
    const space = at === 0 ? first.space : (inner[at - 1]?.space ?? usual);
    const comma = at < entries.length - 1 || last.hasComma ? "," : "";
    text += spaced(space, isInComment || Boolean(above)) + (above ?? "") + entry + comma + (behind ?? "");
    isInComment = Boolean(behind);
  }
  return text + spaced(last.space, isInComment) + last.above;
}

function readGap(text: string): Gap {
  const bare = text.replace(/(#.*)|[ \t]*,/g, "$1");
  const [, behind = "", space = "", above = ""] = /^([ \t]*#[^\n]*)?(\s*)(.*)$/s.exec(bare) ?? [];
  return { behind, space, above, hasComma: bare !== text };
}
