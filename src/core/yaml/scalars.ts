import { diffArrays } from "diff";
import { isMap, isScalar, parseDocument } from "yaml";
import { indented } from "./print.js";
import { YAML_OPTIONS } from "./read.js";

/** Past this many changed words, a text is another text. */
const MOST_EDITS = 1_000;

const BLOCK = /^([|>])([-+1-9]*)([^\n]*)\n(.*)$/s;

const ESCAPES: Record<string, (line: string) => string> = {
  '"': (line) => JSON.stringify(line).slice(1, -1),
  "'": (line) => line.replaceAll("'", "''"),
};

/**
 * The source of a text of several lines, reworded to mean `now`. It keeps its style, its indentation and the
 * breaks of its lines. There is none for a source of one line, or where that style cannot hold the new text.
 */
export function rewordScalar(source: string, old: string, now: string): string | undefined {
  const reworded = BLOCK.test(source) ? rewordBlock(source, old, now) : rewordInline(source, old, now);
  return reworded !== undefined && meaningOf(reworded) === now ? reworded : undefined;
}

function rewordBlock(source: string, old: string, now: string): string | undefined {
  const [, style, indicators = "", comment, body = ""] = BLOCK.exec(source) ?? [];
  const column = /^ +(?=\S)/m.exec(body)?.[0].length;
  if (column === undefined || /\d/.test(indicators) || /\n\n$|[\u2028\u2029\ufeff]/.test(now))
    return undefined;
  const text = now.replace(/\n$/, "");
  const lines = style === "|" ? text : folded(text, keptFolds(body, old, text));
  return `${style}${text === now ? "-" : ""}${comment}\n${indented(`${lines}\n`, column)}`;
}

function rewordInline(source: string, old: string, now: string): string | undefined {
  const column = /\n( +)\S/.exec(source)?.[1]?.length;
  if (column === undefined) return undefined;
  const quote = /^["']/.exec(source)?.[0] ?? "";
  const body = source.slice(quote.length, source.length - quote.length);
  const lines = folded(now, keptFolds(body, old, now)).split("\n");
  const [first, ...rest] = lines.map(ESCAPES[quote] ?? String);
  return quote + [first, ...rest.map((line) => indented(line, column))].join("\n") + quote;
}

/** Breaks the text after these words. A real line break between two plain lines then takes an empty line. */
function folded(text: string, folds: ReadonlySet<number>): string {
  let word = -1;
  return text
    .replace(/(?<=^|\n)([^ \t\n][^\n]*\n+)(?=[^ \t\n])/g, "$1\n")
    .split("\n")
    .map((line) =>
      line.replace(/[^ \t]+( (?=[^ \t]))?/g, (found, space) =>
        folds.has(++word) && space && !/^[ \t]/.test(line) ? `${found.slice(0, -1)}\n` : found,
      ),
    )
    .join("\n");
}

/** The words of `now`, by their index, that stand where a line of the source ended within a paragraph. */
function keptFolds(source: string, old: string, now: string): Set<number> {
  const [written = [], before = [], after = []] = [source, old, now].map(
    (text) => text.match(/[^ \t\n]+[ \t\n]*/g) ?? [],
  );
  const isFold = (at: number): boolean =>
    Boolean(written[at]?.includes("\n") && before[at]?.endsWith(" ") && !before[at]?.includes("\n"));
  const bare = (words: string[]): string[] => words.map((word) => word.trimEnd());
  const changes = diffArrays(bare(before), bare(after), { maxEditLength: MOST_EDITS });

  const folds = new Set<number>();
  let [from, to] = [0, 0];
  let replaced: { from: number; count: number } | undefined;
  for (const { added, removed, count } of changes ?? []) {
    if (removed) {
      replaced = { from, count };
      for (let at = from; at < from + count; at++) if (isFold(at)) folds.add(to - 1);
    } else if (!added) {
      for (let at = 0; at < count; at++) if (isFold(from + at)) folds.add(to + at);
    } else if (replaced) {
      // New words take over the breaks of those that they replace.
      if (!isFold(replaced.from - 1)) folds.delete(to - 1);
      for (let at = 0; at < replaced.count; at++)
        if (isFold(replaced.from + at)) folds.add(to + Math.ceil(((at + 1) * count) / replaced.count) - 1);
    }
    if (!removed) [to, replaced] = [to + count, undefined];
    if (!added) from += count;
  }
  return folds;
}

function meaningOf(source: string): unknown {
  const { contents, errors } = parseDocument(`key: ${source}\n`, YAML_OPTIONS);
  const node = isMap(contents) && errors.length === 0 ? contents.items[0]?.value : undefined;
  return isScalar(node) ? node.value : undefined;
}
