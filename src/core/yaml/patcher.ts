import { isCollection, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap, type YAMLSeq } from "yaml";
import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, isObject, keysOf, ownValue } from "../../base/json.js";
import { FIELD_ORDER } from "../prompt/field-order.js";
import { trace } from "../prompt/trace.js";
import { type Entry, rearrangeFlow } from "./flow.js";
import { flowItem, indented, writeYaml } from "./print.js";
import { rewordScalar } from "./scalars.js";

export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** The text from `start` to `end`, with the splices made. */
export function spliced(text: string, splices: Splice[], start = 0, end = text.length): string {
  const ordered = splices.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const kept = (index: number): string =>
    text.slice(ordered[index - 1]?.end ?? start, ordered[index]?.start ?? end);
  return ordered.map((splice, index) => kept(index) + splice.text).join("") + kept(ordered.length);
}

/** The order of keys counts only among the properties of a JSON Schema. */
export function equal(a: Json | undefined, b: Json | undefined, key = ""): boolean {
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

/** Finds the smallest edits of a file's text that change its values. */
export class Patcher {
  constructor(
    private readonly text: string,
    /** New values are then written as JSON too. */
    private readonly isJson: boolean,
  ) {}

  /** Edits inside a map, a list or a text, or undefined if it has to be written anew. */
  within(node: ParsedNode | null, old: Json | undefined, now: Json, key: string): Splice[] | undefined {
    if (isEmpty(now)) return undefined;
    if (isMap(node) && isObject(old) && isObject(now)) {
      if (node.flow) return this.flowMap(node, old, now, isReordered(old, now, key));
      return isReordered(old, now, key) ? undefined : this.map(node, old, now);
    }
    if (isSeq(node) && Array.isArray(old) && Array.isArray(now))
      return node.flow ? this.flowList(node, old, now) : this.list(node, old, now);
    if (!isScalar(node) || typeof old !== "string" || typeof now !== "string") return undefined;
    const [start, end] = node.range;
    const text = rewordScalar(this.text.slice(start, end), old, now);
    return text === undefined ? undefined : [{ start, end, text }];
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
        splices.push(...(inner ?? [this.replace(pair.key.range[1], pair.value, after, column)]));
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

  /** An item's comments move and go with it. The blank lines between items stay where they are. */
  private list(node: YAMLSeq.Parsed<ParsedNode>, old: Json[], now: Json[]): Splice[] {
    const column = this.columnOf(node.range[0]);
    const dashes = new RegExp(`^ {${column}}-`, "gm");
    const deeperComments = new RegExp(`(?: {${column + 1},}#.*\\n)*`, "y");
    const start = this.commentsAbove(this.lineStart(node.range[0]));
    let end = start;
    const slots = node.items.map((item) => {
      dashes.lastIndex = end;
      const dash = dashes.exec(this.text)?.index ?? end;
      const [gap = ""] = /^(?:[ \t]*\n)*/.exec(this.text.slice(end, dash)) ?? [];
      const from = end + gap.length;
      deeperComments.lastIndex = this.lineEnd(item);
      deeperComments.test(this.text);
      end = deeperComments.lastIndex;
      return { item, gap, from, dash, to: end };
    });
    const items = trace(old, now).map((origin = -1, at) => {
      const [slot, value = null] = [slots[origin], now[at]];
      const gap = at === 0 ? "" : (slots[origin > 0 ? origin : Math.min(at, slots.length - 1)]?.gap ?? "");
      const anew = (): string => indented(writeYaml([value]), column);
      if (!slot) return gap + anew();
      const { item, from, dash, to } = slot;
      const splices = equal(old[origin], value)
        ? []
        : (this.within(item, old[origin], value, "") ?? [this.replaceItem(dash, item, anew())]);
      return gap + spliced(this.text, splices, from, to);
    });
    return [{ start, end, text: items.join("") }];
  }

  /** Keeps the comment behind an item of one line. */
  private replaceItem(start: number, item: ParsedNode, written: string): Splice {
    const end = this.lineEnd(item);
    const comment = /^[ \t]+#.*/.exec(this.text.slice(item.range[1], end))?.[0] ?? "";
    return { start, end, text: written.replace("\n", () => `${comment}\n`) };
  }

  /** Where the comments between a key and its list start. Those that open a file are about all of it. */
  private commentsAbove(line: number): number {
    let top = line;
    for (let at = line; at > 0; ) {
      const above = this.lineStart(at - 1);
      const text = this.text.slice(above, at).trim();
      if (text.startsWith("#")) top = above;
      else if (text !== "") return text.startsWith("---") ? line : top;
      at = above;
    }
    return line;
  }

  private flowList(node: YAMLSeq.Parsed<ParsedNode>, old: Json[], now: Json[]): Splice[] | undefined {
    const { items } = node;
    if (!items.every((item) => item.range)) return undefined;
    const entries = trace(old, now).map((origin, at): Entry => {
      const [item, value = null] = [items[origin ?? -1], now[at]];
      if (!item || origin === undefined) return { text: this.inFlow(value, items[0]) };
      return { origin, text: this.flowValue(item, old[origin], value, "") };
    });
    const spans = items.map(({ range: [start, end] }) => ({ start, end }));
    return this.flow(node, spans, entries);
  }

  private flowMap(
    node: YAMLMap.Parsed,
    old: JsonObject,
    now: JsonObject,
    isReordered: boolean,
  ): Splice[] | undefined {
    const { items } = node;
    const origins = new Map(items.map(({ key }, at) => [isScalar(key) ? key.source : "", at]));
    // A merged key has no place here.
    if (origins.has("<<") || items.some(({ value }) => !value)) return undefined;
    const keys = new Set([...(isReordered ? [] : origins.keys()), ...Object.keys(now)]);
    const entries = [...keys].flatMap((key): Entry[] => {
      const [origin, value] = [origins.get(key), ownValue(now, key)];
      const pair = items[origin ?? -1];
      if (value === undefined) return [];
      if (!pair?.value) return [{ text: `${this.inFlow(key)}: ${this.inFlow(value, items[0]?.key)}` }];
      const head = this.text.slice(pair.key.range[0], pair.value.range[0]);
      return [{ origin, text: head + this.flowValue(pair.value, ownValue(old, key), value, key) }];
    });
    const spans = items.map(({ key, value }) => ({ start: key.range[0], end: (value ?? key).range[1] }));
    return this.flow(node, spans, entries);
  }

  private flow(
    { range: [start, end] }: ParsedNode,
    spans: { start: number; end: number }[],
    entries: Entry[],
  ): Splice[] | undefined {
    if (spans.length === 0 || !/[[{]/.test(this.text.charAt(start))) return undefined;
    const gaps = [...spans, { start: end - 1 }].map((span, at) =>
      this.text.slice(spans[at - 1]?.end ?? start + 1, span.start),
    );
    return [{ start: start + 1, end: end - 1, text: rearrangeFlow(gaps, entries) }];
  }

  private flowValue(node: ParsedNode, old: Json | undefined, now: Json, key: string): string {
    const splices = equal(old, now, key) ? [] : this.within(node, old, now, key);
    return splices ? spliced(this.text, splices, node.range[0], node.range[1]) : this.inFlow(now, node);
  }

  /** JSON is spread over lines as its neighbour is. */
  private inFlow(value: Json, neighbour?: ParsedNode): string {
    if (!this.isJson) return flowItem(value);
    const [start = 0, end = 0] = neighbour?.range ?? [];
    const [margin = ""] = /^[ \t]*/.exec(this.text.slice(this.lineStart(start), start)) ?? [];
    const isOneLine = isCollection(neighbour) && neighbour.items.length > 0 && this.lineStart(end) <= start;
    const step = isOneLine ? undefined : /^[ \t]+(?=")/m.exec(this.text)?.[0];
    return JSON.stringify(value, null, step).replaceAll("\n", `\n${margin}`);
  }

  /** Replaces what follows a key, and keeps the comment on that line. */
  private replace(start: number, node: ParsedNode, value: Json, column: number): Splice {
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
