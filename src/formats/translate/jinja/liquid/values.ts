import type { Condition } from "./conditions.js";

/** `float` is a number that Python writes with a point even when it is whole, and `number` is any other. */
export type Kind = "text" | "number" | "float" | "bool" | "list" | "map" | "loop" | "unknown";

export type Constant = string | number | boolean | null;

export interface Traits {
  kind: Kind;
  /** It is never missing. */
  isSure?: boolean;
  /** Where it is `nil`, it is Python's `None` and not a missing value. */
  isNoneIfNil?: boolean;
  /** It is a whole number, and not negative. */
  isCount?: boolean;
  /** In Jinja it is a generator, which is true even with no items. */
  isLazy?: boolean;
  /** The part of an input that it is, or whose items it has: `docs[].title`. */
  origin?: string | undefined;
}

/** How Liquid gets at a value. Only a chain fits within one tag. */
type Form =
  | { form: "chain"; head: string; filters: string[]; constant?: Constant; items?: Value[] }
  | { form: "test"; condition: Condition }
  | { form: "choice"; condition: Condition; yes: Value; no: Value }
  | { form: "texts"; texts: Value[] };

export type Value = Traits & Form;
export type Chain = Extract<Value, { form: "chain" }>;

export type Choice = Extract<Value, { form: "choice" }>;

export const TEXT: Traits = { kind: "text", isSure: true };
export const NUMBER: Traits = { kind: "number", isSure: true };
export const COUNT: Traits = { ...NUMBER, isCount: true };
export const FLOAT: Traits = { kind: "float", isSure: true };
export const BOOL: Traits = { kind: "bool", isSure: true };
export const LIST: Traits = { kind: "list", isSure: true };
export const UNKNOWN: Traits = { kind: "unknown" };

export function traitsOf({
  kind,
  isSure = false,
  isNoneIfNil = false,
  isCount = false,
  isLazy = false,
  origin,
}: Traits): Traits {
  return { kind, isSure, isNoneIfNil, isCount, isLazy, origin };
}

export function isDefined({ isSure, isNoneIfNil }: Traits): boolean {
  return isSure === true || isNoneIfNil === true;
}

/** What holds of a value that is one of these. */
export function common(first: Traits, ...others: Traits[]): Traits {
  const all = [first, ...others];
  return {
    kind: others.every(({ kind }) => kind === first.kind) ? first.kind : "unknown",
    isSure: all.every(({ isSure }) => isSure),
    isNoneIfNil: all.every(isDefined),
    isCount: all.every(({ isCount }) => isCount),
    isLazy: all.some(({ isLazy }) => isLazy),
    origin: others.every(({ origin }) => origin === first.origin) ? first.origin : undefined,
  };
}

export function chain(head: string, traits: Traits, ...filters: string[]): Chain {
  return { ...traitsOf(traits), form: "chain", head, filters };
}

export function constant(value: Constant): Chain {
  if (value === null) return { ...chain("nil", UNKNOWN), isNoneIfNil: true, constant: value };
  if (typeof value === "string") return { ...chain(quoted(value), TEXT), constant: value };
  const isWhole = Number.isInteger(value);
  const traits = typeof value === "boolean" ? BOOL : !isWhole ? FLOAT : value < 0 ? NUMBER : COUNT;
  return { ...chain(String(value), traits), constant: value };
}

export const MISSING: Value = chain("nil", UNKNOWN);

export function constantOf(value: Value | undefined): Constant | undefined {
  return value?.form === "chain" ? value.constant : undefined;
}

export function test(condition: Condition): Value {
  return typeof condition === "boolean" ? constant(condition) : { ...BOOL, form: "test", condition };
}

export function choice(condition: Condition, yes: Value, no: Value): Value {
  if (typeof condition === "boolean") return condition ? yes : no;
  return { ...common(yes, no), form: "choice", condition, yes, no };
}

/** A text in quotes that no tag's end, and no line break, stands in. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /(?<=[%}])\}|(?<=\{)[{%]/g,
    (mark) => `\\u00${mark.charCodeAt(0).toString(16)}`,
  );
}

/** Names that Liquid would read as its own words. */
const KEYWORDS = /^(?:true|false|nil|null|empty|blank|and|or|not|contains|forloop)$/;

export function isFreeName(name: string): boolean {
  return !KEYWORDS.test(name);
}

export function isNumeric({ kind }: Traits): boolean {
  return kind === "number" || kind === "float";
}

/** A word for a value, to name others after: `title` for `doc.title`. */
export function wordFor(value: Value): string {
  if (value.form === "choice") return wordFor(constantOf(value.no) === undefined ? value.no : value.yes);
  const path = value.form === "chain" && value.constant === undefined ? value.head : "";
  const word = /([\p{L}_][\p{L}\p{N}_]*)(?:\[.*\])?$/u.exec(path)?.[1];
  return word ?? (value.kind === "unknown" ? "value" : value.kind);
}

/** A name for a variable that holds the value: `docs_slice` for `docs | slice: 0, 3`. */
export function nameFor(value: Value): string {
  const filter =
    value.form === "chain" && !value.items ? /^[a-z]+/.exec(value.filters[0] ?? "")?.[0] : undefined;
  return filter ? `${wordFor(value)}_${filter}` : wordFor(value);
}
