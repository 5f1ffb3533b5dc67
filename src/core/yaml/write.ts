import {
  Document,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, isObject, keysOf, ownValue } from "../../base/json.js";
import { align } from "../prompt/align.js";
import { FIELD_ORDER } from "../prompt/field-order.js";
import { readYaml, withLineFeeds, YAML_OPTIONS } from "./read.js";

interface Splice {
  start: number;
  end: number;
  text: string;
}

/** YAML as a person would write it: long lines unfolded, and text of several lines in a block. */
export function writeYaml(value: Json, flow = false): string {
  // Quoting as YAML 1.1 would need it keeps `no` a word for other tools too.
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== "string") return;
      const misread = /^<<$|^[ \t\n]*$|^\n*[ \t]|\n\n$|[\u2028\u2029\ufeff]/.test(node.value);
      if (misread || (flow && node.value.includes("\n"))) node.type = "QUOTE_DOUBLE";
    },
  });
  if (flow && isCollection(document.contents)) document.contents.flow = true;
  return document.toString({ lineWidth: 0, blockQuote: "literal", doubleQuotedMinMultiLineLength: Infinity });
}

/**
 * Makes a file hold `target` by replacing only the text of values that differ. Printing the parsed document
 * again would keep its comments, but not its folding, spacing or indentation.
 */
export function rewriteYaml(original: string, target: Json): string {
  const mark = original.startsWith("\ufeff") ? "\ufeff" : "";
  const text = withLineFeeds(original.slice(mark.length));
  const isJson = /^\s*\{\s*"/.test(text);
  const rewritten = isJson
    ? `${JSON.stringify(target, null, /^[ \t]+(?=")/m.exec(text)?.[0])}\n`
    : (patched(text, target) ?? patched(withoutAliases(text), target) ?? writeYaml(target));
  return mark + rewritten.replaceAll("\n", /\r\n?|\n/.exec(original)?.[0] ?? "\n");
}

/** The result is read back, so a layout that splicing gets wrong never changes the meaning. */
function patched(original: string, target: Json): string | undefined {
  let text = original;
  try {
    // An edit to an anchored value also changes its aliases, which a second pass puts right.
    for (let pass = 0; pass < 3; pass++) {
      const { value } = readYaml(text, "");
      if (equal(value, target)) return text;
      const splices = new Patcher(text).within(parseDocument(text, YAML_OPTIONS).contents, value, target, "");
      if (splices === undefined) return undefined;
      const ordered = splices.sort((a, b) => a.start - b.start || a.end - b.end);
      const kept = (index: number): string => text.slice(ordered[index - 1]?.end ?? 0, ordered[index]?.start);
      text = ordered.map((splice, index) => kept(index) + splice.text).join("") + kept(ordered.length);
    }
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
  }
  return undefined;
}

function withoutAliases(text: string): string {
  const document: Document = parseDocument(text, YAML_OPTIONS);
  if (document.errors.length > 0) return text;
  visit(document, {
    Alias: (_, alias) => document.createNode(alias.resolve(document)?.toJS(document, { maxAliasCount: -1 })),
  });
  return document.toString({ lineWidth: 0 });
}

/** The order of keys counts only among the properties of a JSON Schema. */
function equal(a: Json | undefined, b: Json | undefined, key = ""): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, at) => equal(item, b[at]));
  if (!isObject(a) || !isObject(b)) return a === b;
  return (
    !isReordered(a, b, key) && keysOf(a, b).every((name) => equal(ownValue(a, name), ownValue(b, name), name))
  );
}

/** Whether keeping the old keys where they are, and adding new ones below, would give the wrong order. */
function isReordered(old: JsonObject, now: JsonObject, key: string): boolean {
  if (key !== "properties") return false;
  const wanted = Object.keys(now);
  return Object.keys(old)
    .filter((name) => Object.hasOwn(now, name))
    .some((name, index) => name !== wanted[index]);
}

class Patcher {
  constructor(private readonly text: string) {}

  /** Edits inside a map or list, or undefined if it has to be written anew. */
  within(node: ParsedNode | null, old: Json | undefined, now: Json, key: string): Splice[] | undefined {
    if (isEmpty(now)) return undefined;
    if (isMap(node) && isObject(old) && isObject(now) && !isReordered(old, now, key))
      return this.map(node, old, now);
    if (isSeq(node) && Array.isArray(old) && Array.isArray(now))
      return node.flow ? this.flowList(node, old, now) : this.list(node, old, now);
    return undefined;
  }

  private map(node: YAMLMap.Parsed, old: JsonObject, now: JsonObject): Splice[] | undefined {
    const pairs = new Map(node.items.map((pair) => [isScalar(pair.key) ? pair.key.source : "", pair]));
    const column = this.columnOf(node.items[0]?.key.range[0] ?? 0);
    const splices: Splice[] = [];
    for (const key of keysOf(old, now)) {
      const [pair, before, after] = [pairs.get(key), ownValue(old, key), ownValue(now, key)];
      if (equal(before, after, key)) continue;
      if (pair?.value && after !== undefined) {
        const inner = this.within(pair.value, before, after, key);
        splices.push(...(inner ?? [this.replace(pair.key.range[1], pair.value, after, column, node.flow)]));
      } else if (node.flow) {
        return undefined;
      } else if (after !== undefined) {
        const at = this.placeFor(key, node, column);
        splices.push({ start: at, end: at, text: indented(writeYaml({ [key]: after }), column) });
      } else {
        // A merged key has no line here, and the first key of a list item shares its line with the dash.
        const start = pair && this.lineStart(pair.key.range[0]);
        if (start === undefined || !pair || this.text.slice(start, pair.key.range[0]).trim())
          return undefined;
        splices.push({ start, end: this.lineEnd(pair.value ?? pair.key), text: "" });
      }
    }
    return splices;
  }

  /** A new top-level field goes after the last one that belongs above it; any other key goes last. */
  private placeFor(key: string, node: YAMLMap.Parsed, column: number): number {
    const rank = column === 0 ? FIELD_ORDER.indexOf(key) : -1;
    const above = new Set([
      ...FIELD_ORDER.slice(0, rank),
      ...(rank >= FIELD_ORDER.indexOf("messages") ? ["prompt"] : []),
    ]);
    const previous = node.items.findLast((pair) => rank < 0 || above.has(String(pair.key)));
    return previous ? this.lineEnd(previous.value ?? previous.key) : this.lineStart(node.range[0]);
  }

  private list(node: YAMLSeq.Parsed<ParsedNode>, old: Json[], now: Json[]): Splice[] {
    const column = this.columnOf(node.range[0]);
    let at = this.lineStart(node.range[0]);
    return align(old, now).flatMap(({ before = -1, after = -1 }): Splice[] => {
      const [item, value] = [node.items[before], now[after]];
      const written = (): string => (value === undefined ? "" : indented(writeYaml([value]), column));
      if (item === undefined) return [{ start: at, end: at, text: written() }];
      const dash = new RegExp(`^ {${column}}-`, "gm");
      dash.lastIndex = at;
      const start = dash.exec(this.text)?.index ?? at;
      at = this.lineEnd(item);
      if (equal(old[before], value)) return [];
      const inner = value === undefined ? undefined : this.within(item, old[before], value, "");
      return inner ?? [{ start, end: at, text: written() }];
    });
  }

  /** Edits `[a, b]` item by item, so that the others keep their spelling and their comments. */
  private flowList(node: YAMLSeq.Parsed<ParsedNode>, old: Json[], now: Json[]): Splice[] | undefined {
    const { items } = node;
    const [first, last] = [items[0], items.at(-1)];
    if (!first || !last || !items.every((item) => item.range)) return undefined;
    const isSpread = this.lineStart(first.range[0]) > node.range[0];
    const gap = isSpread ? `\n${" ".repeat(this.columnOf(first.range[0]))}` : " ";
    const splices: Splice[] = [];
    let added: string[] = [];
    let isLastKept = false;
    for (const { before = -1, after = -1 } of align(old, now)) {
      const [item, value] = [items[before], now[after]];
      if (item === undefined) {
        added.push(flowItem(value ?? null));
        continue;
      }
      const [start, end] = item.range;
      splices.push({ start, end: start, text: added.map((text) => `${text},${gap}`).join("") });
      added = [];
      isLastKept = value !== undefined;
      if (value === undefined) {
        const comma = /^\s*,?/.exec(this.text.slice(end, node.range[1]))?.[0] ?? "";
        splices.push({ start, end: items[before + 1]?.range[0] ?? end + comma.length, text: "" });
      } else if (!equal(old[before], value))
        splices.push(
          ...(this.within(item, old[before], value, "") ?? [{ start, end, text: flowItem(value) }]),
        );
    }
    // A list on one line reads better written anew than with a comma left at its end.
    if (!isLastKept) return isSpread && added.length === 0 ? splices : undefined;
    if (added.length === 0) return splices;

    const [, end] = last.range;
    const rest = /^[ \t]*(,?)[ \t]*(?:#.*)?(?=\n)/.exec(this.text.slice(end));
    const tail = added.join(`,${gap}`);
    const text =
      isSpread && rest ? `${rest[1] ? "" : ","}${rest[0]}${gap}${tail}${rest[1]}` : `,${gap}${tail}`;
    return [...splices, { start: end, end: end + (isSpread && rest ? rest[0].length : 0), text }];
  }

  /** Replaces what follows a key, and keeps the comment on that line. */
  private replace(start: number, node: ParsedNode, value: Json, column: number, inFlow = false): Splice {
    if (inFlow) return { start: node.range[0], end: node.range[1], text: flowItem(value) };
    const end = this.lineEnd(node);
    const flow =
      isCollection(node) && node.flow === true && node.items.length > 0 && typeof value === "object";
    const written = flow ? `: ${writeYaml(value, true)}` : writeYaml({ k: value }).slice(1);
    const isBlock = isScalar(node) ? node.type?.startsWith("BLOCK") : isCollection(node) && !node.flow;
    const tail = isBlock
      ? this.text.slice(start, this.text.indexOf("\n", start))
      : this.text.slice(node.range[1], end - 1);
    const comment = /(?<![ \t])[ \t]*#.*/.exec(tail)?.[0].replace(/^#/, " #") ?? "";
    const anchor = node.anchor ? ` &${node.anchor}` : "";
    const firstBreak = written.indexOf("\n");
    const head = `:${anchor}${written.slice(1, firstBreak)}${comment}\n`;
    return { start, end, text: head + indented(written.slice(firstBreak + 1), column) };
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  private columnOf(offset: number): number {
    return offset - this.lineStart(offset);
  }

  /** Just past the last line of a node's own text, before any comments below it. */
  private lineEnd(node: ParsedNode): number {
    if (isMap(node) && !node.flow) {
      const last = node.items.at(-1);
      if (last) return this.lineEnd(last.value ?? last.key);
    }
    const last = isSeq(node) && !node.flow ? node.items.at(-1) : undefined;
    return last ? this.lineEnd(last) : this.text.indexOf("\n", node.range[1] - 1) + 1;
  }
}

function flowItem(value: Json): string {
  return writeYaml([value], true).trim().slice(1, -1).trim();
}

function indented(lines: string, column: number): string {
  return lines.replace(/(?<=^|\n)(?=[^\n])/g, " ".repeat(column));
}
