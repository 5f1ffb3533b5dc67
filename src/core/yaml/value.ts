import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type Scalar, type YAMLMap } from "yaml";
import type { Json, JsonObject } from "../../base/json.js";
import { isObject } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { type Fault, TOO_BIG, TOO_DEEP, UNQUOTED_VARIABLE } from "./faults.js";

/** Where a value was written: at its key or list item, and as which node. */
export interface Origin {
  offset: number;
  node: ParsedNode | null;
  isInBlockMap?: boolean;
}

export const RESERVED_KEY = { message: "__proto__ cannot be used as a name", hint: "choose another name" };

/** Turns YAML nodes into JSON within the limits, and remembers where each value came from. */
export class ValueReader {
  readonly origins = new Map<Json | undefined, Map<string, Origin>>();
  private readonly anchors = new Map<string, ParsedNode>();
  private readonly targets = new Map<ParsedNode, ParsedNode>();
  private aliasDepth = 0;
  private offset = 0;
  private values = 0;
  private characters = 0;

  constructor(private readonly refuse: (fault: Fault) => never) {}

  get hasAnchors(): boolean {
    return this.anchors.size > 0;
  }

  read(node: ParsedNode | null, depth = 0): Json {
    if (node === null) return null;
    // Within an alias, a limit is blamed on the alias and not on what it repeats.
    if (this.aliasDepth === 0) [this.offset] = node.range;
    const { offset } = this;
    if (depth > LIMITS.nesting) this.refuse({ offset, ...TOO_DEEP });
    if (++this.values > LIMITS.values || this.characters > LIMITS.characters)
      this.refuse({ offset, ...TOO_BIG });
    if (node.anchor && this.aliasDepth === 0) this.anchors.set(node.anchor, node);

    if (isScalar(node)) return this.readScalar(node);
    if (isMap(node)) return this.readMap(node, depth);
    if (isSeq(node)) return this.readList(node.items, depth);
    this.aliasDepth++;
    const value = this.read(this.resolve(node), depth);
    this.aliasDepth--;
    return value;
  }

  private resolve(node: ParsedNode | null): ParsedNode | null {
    if (!isAlias(node)) return node;
    const target = this.targets.get(node) ?? this.anchors.get(node.source);
    if (target === undefined) {
      const message = `YAML reads *${node.source} as an alias, and no anchor above has that name`;
      return this.refuse({ offset: node.range[0], message, hint: "if this is text, put it in quotes" });
    }
    this.targets.set(node, target);
    return target;
  }

  /** What JSON cannot hold exactly, such as `.inf` or a 20-digit id, stays as typed. */
  private readScalar({ value, source }: Scalar.Parsed): Json {
    this.characters += source.length;
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value !== "number" || !Number.isFinite(value)) return source;
    return /^[-+]?\d+$/.test(source) && !Number.isSafeInteger(value) ? source : value;
  }

  private readList(items: ParsedNode[], depth: number): Json[] {
    const list = items.map((item) => this.read(item, depth + 1));
    const origin = (item: ParsedNode): Origin => ({ offset: item.range[0], node: this.resolve(item) });
    this.origins.set(list, new Map(items.map((item, index) => [String(index), origin(item)])));
    return list;
  }

  private readMap(node: YAMLMap.Parsed, depth: number): JsonObject {
    const object: JsonObject = {};
    const origins = new Map<string, Origin>();
    const written = new Set<string>();
    for (const pair of node.items) {
      const key = this.readKey(pair.key, node);
      const [offset] = pair.key.range;
      const value = this.read(pair.value, depth + 1);
      if (node.flow && pair.value === null && /^\d+$/.test(key)) {
        this.refuse({ offset, message: "a comma splits this number in two", hint: "write 0.7, not 0,7" });
      }
      if (key === "<<" && isScalar(pair.key) && pair.key.type === "PLAIN") {
        for (const base of [value].flat()) this.merge(base, object, origins, offset);
        continue;
      }
      if (written.has(key))
        this.refuse({ offset, message: `duplicate key ${key}`, hint: "keep one of the two" });
      written.add(key);
      object[key] = value;
      origins.set(key, { offset, node: this.resolve(pair.value), isInBlockMap: !node.flow });
    }
    this.origins.set(object, origins);
    return object;
  }

  private readKey(node: ParsedNode, parent: YAMLMap.Parsed): string {
    const scalar = this.resolve(node);
    if (!isScalar(scalar)) return this.refuse({ offset: parent.range[0], ...UNQUOTED_VARIABLE });
    this.read(node);
    if (scalar.source === "__proto__") this.refuse({ offset: node.range[0], ...RESERVED_KEY });
    return scalar.source;
  }

  private merge(base: Json, object: JsonObject, origins: Map<string, Origin>, offset: number): void {
    if (!isObject(base))
      this.refuse({ offset, message: "<< can only merge maps", hint: "write `<<: *anchor`" });
    for (const [key, origin] of this.origins.get(base) ?? []) {
      if (origins.has(key)) continue;
      object[key] = (base as JsonObject)[key] ?? null;
      origins.set(key, origin);
    }
  }
}
