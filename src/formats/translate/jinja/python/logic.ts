import { allOf, anyOf, type Condition, compared, flag, named, not } from "../liquid/conditions.js";
import {
  type Chain,
  COUNT,
  choice,
  common,
  constant,
  constantOf,
  isDefined,
  isNumeric,
  LIST,
  NUMBER,
  TEXT,
  UNKNOWN,
  type Value,
  wordFor,
} from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import { type Context, needed, type Operation, operation } from "./context.js";

/** Python takes 0 and all that is empty for false, and Liquid does not. */
export function truth(context: Context, value: Value): Condition {
  const known = constantOf(value);
  if (known !== undefined) return Boolean(known);
  if (value.form === "test") return value.condition;
  if (value.isLazy) refuse("in Jinja this is true even when no item is left; add | list to test for items");
  const subject = sizedBy(value);
  if (subject) return compared(`${context.out.path(subject).head}.size`, ">", "0");
  if (value.kind === "list") return compared(`${context.out.path(value).head}.size`, ">", "0");
  const { head } = context.out.atom(value);
  if (value.kind === "bool") return flag(head);
  const isFilled = isNumeric(value) || compared(head, "!=", "empty");
  const isNotZero = value.kind === "text" || value.kind === "map" || compared(head, "!=", "0");
  const isThere = (value.isSure === true && value.kind !== "unknown") || flag(head);
  return named(allOf(isThere, isFilled, isNotZero), `has_${wordFor(value)}`);
}

/** The `x` of `x | size`. */
function sizedBy(value: Value): Value | undefined {
  if (value.form !== "chain" || value.filters.at(-1) !== "size") return undefined;
  return {
    ...value,
    ...UNKNOWN,
    filters: value.filters.slice(0, value.filters.at(-2) === 'split: ""' ? -2 : -1),
  };
}

export function lengthOf({ out }: Context, value: Value): Chain {
  // Liquid's `size` counts an emoji twice.
  return out.filter(value.kind === "text" ? out.filter(value, LIST, "split", "") : value, COUNT, "size");
}

export function isMissing({ out }: Context, value: Value): Condition {
  return !value.isSure && compared(out.atom(value).head, "==", "nil");
}

/** `value or fallback` */
export function either(context: Context, value: Value, fallback: Value): Value {
  if (value.kind === "bool" && fallback.kind === "bool") {
    return {
      ...common(value, fallback),
      form: "test",
      condition: anyOf(truth(context, value), truth(context, fallback)),
    };
  }
  const traits = { ...common(value, fallback), isSure: fallback.isSure === true };
  if ((value.kind === "text" || value.kind === "list") && !value.isLazy && fallback.kind === value.kind) {
    return context.out.filter(value, traits, "default", fallback);
  }
  const atom = context.out.atom(value);
  return { ...choice(truth(context, atom), atom, fallback), isSure: traits.isSure };
}

/** `value | default(fallback)`, which unlike Liquid's leaves an empty text alone. */
export function orElse(context: Context, value: Value, fallback: Value): Value {
  if (isDefined(value)) return value;
  // `default(false)` is also how a text or a list is made safe to test.
  if (constantOf(fallback) === true) context.facts.suspectFlag(value);
  const atom = context.out.atom(value);
  if (constantOf(fallback) === null) return { ...atom, isNoneIfNil: true };
  if (
    fallback.kind === "list" &&
    fallback.form === "chain" &&
    fallback.items?.length === 0 &&
    value.kind === "list"
  ) {
    return context.out.filter(atom, { ...value, isSure: true }, "default", fallback);
  }
  return {
    ...choice(not(isMissing(context, atom)), atom, fallback),
    isSure: fallback.isSure === true,
    isNoneIfNil: isDefined(fallback),
    origin: value.origin,
  };
}

/** A comparison that a template spells out. In Python, `true` equals 1 and `false` equals 0. */
export function compareAsWritten(context: Context, left: Value, operator: string, right: Value): Condition {
  const [value, fixed] = constantOf(right) === undefined ? [right, left] : [left, right];
  const twin = /^[=!]=$/.test(operator) ? twinOf(constantOf(fixed), value) : undefined;
  if (twin === undefined) return compare(context, left, operator, right);
  const atom = context.out.atom(value);
  const equals = [fixed, constant(twin)].map((one) => compare(context, atom, "==", one));
  const equal = named(anyOf(...equals), `has_same_${wordFor(value)}`);
  return operator === "==" ? equal : not(equal);
}

/** The equal constant of the other type, where `value` may be of that type. */
function twinOf(known: unknown, value: Value): number | boolean | undefined {
  const isUnknown = value.kind === "unknown";
  if (typeof known === "boolean") return isUnknown || isNumeric(value) ? Number(known) : undefined;
  return (known === 0 || known === 1) && (isUnknown || value.kind === "bool") ? known === 1 : undefined;
}

export function compare(context: Context, left: Value, operator: string, right: Value): Condition {
  if (operator === "in") return contains(context, right, left);
  if (operator === "not in") return not(contains(context, right, left));
  const [subject, limit] = [sizedBy(left), constantOf(right)];
  if (subject && typeof limit === "number") {
    const size = `${context.out.path(subject).head}.size`;
    const [holds, isExact] = [compared(size, operator, String(limit)), limit === 0 || !sizedText(left)];
    // A missing value has the length 0, but no size.
    const ofMissing = {
      "==": limit === 0,
      "!=": limit !== 0,
      "<": 0 < limit,
      "<=": 0 <= limit,
      ">": 0 > limit,
      ">=": 0 >= limit,
    }[operator];
    if (isExact && limit === 0 && operator === "==") return not(compared(size, ">", "0"));
    if (isExact && limit === 0 && operator === "!=") return compared(size, ">", "0");
    if (isExact && !ofMissing) return holds;
  }
  if (/^[<>]/.test(operator)) {
    if (isNumeric(right)) context.facts.see(left, "number");
    if (isNumeric(left)) context.facts.see(right, "number");
  } else if (limit === null) return operator === "==" ? isNone(context, left) : not(isNone(context, left));
  const [first, second] = [context.out.atom(left), context.out.atom(right)];
  const areInputs = [first, second].every(({ head, origin }) => head === origin && !/[.[]/.test(head));
  if (/^[<>]/.test(operator) || areInputs) return compared(first.head, operator, second.head);
  // In Liquid, a missing input does not equal a missing field.
  const bothMissing = allOf(isMissing(context, first), isMissing(context, second));
  const equal = named(
    anyOf(compared(first.head, "==", second.head), bothMissing),
    `has_same_${wordFor(left)}`,
  );
  return operator === "==" ? equal : not(equal);
}

function sizedText(value: Value): boolean {
  return value.form === "chain" && value.filters.at(-2) === 'split: ""';
}

function contains(context: Context, whole: Value, part: Value): Condition {
  const { out } = context;
  const sought = out.atom(part);
  if (whole.form === "chain" && whole.items) {
    const matches = whole.items.map((item) => compared(sought.head, "==", out.atom(item).head));
    return named(anyOf(...matches), `has_listed_${wordFor(part)}`);
  }
  if (whole.kind === "text" || whole.kind === "list")
    return compared(out.atom(whole).head, "contains", sought.head);
  const { head } = out.path(whole);
  const isKey = compared(`${head}[${sought.head}]`, "!=", "nil");
  if (whole.kind === "map") return isKey;
  // Lists and texts answer to an index and to a few names, and unlike a map they have a first item.
  const isPlainKey =
    typeof sought.constant === "string" && !/^(?:\d+|size|length|first|last)$/.test(sought.constant);
  const isMap = isPlainKey || compared(`${head}[0]`, "==", "nil");
  return named(anyOf(compared(head, "contains", sought.head), allOf(isKey, isMap)), "has_match");
}

function isNone(context: Context, value: Value): Condition {
  if (value.origin && !isDefined(value) && !context.facts.testedDefined.has(value.origin)) {
    context.warn("a missing value counts as none here, and in Jinja it does not");
  }
  return isMissing(context, value);
}

function isGiven(context: Context, value: Value): Condition {
  if (value.origin) context.facts.testedDefined.add(value.origin);
  return isDefined(value) || not(isMissing(context, value));
}

/** Only a text is the same once it is made a text. */
export function isText({ out }: Context, value: Value): Condition {
  if (value.kind !== "unknown" && value.isSure) return value.kind === "text";
  const atom = out.atom(value);
  return compared(atom.head, "==", out.atom(out.filter(atom, TEXT, "append", "")).head);
}

export function isNumber({ out }: Context, value: Value): Condition {
  const atom = out.atom(value);
  return compared(atom.head, "==", out.atom(out.filter(atom, NUMBER, "plus", 0)).head);
}

/** JSON's first character tells a map, a list and a text apart. */
function opensWith({ out }: Context, value: Value, marks: string): Condition {
  const mark = out.filter(out.filter(value, TEXT, "json"), TEXT, "slice", 0);
  const { head } = out.atom(mark, `${wordFor(value)}_opening`);
  return anyOf(...[...marks].map((one) => compared(head, "==", constant(one).head)));
}

export function isEmptyMap({ out }: Context, value: Value): Condition {
  return compared(out.atom(out.filter(value, TEXT, "json")).head, "==", '"{}"');
}

function isBoolean(context: Context, value: Value): Condition {
  const atom = context.out.atom(value);
  return anyOf(compare(context, atom, "==", constant(true)), compare(context, atom, "==", constant(false)));
}

function leaves(context: Context, value: Value, divisor: Value, remainder: number): Condition {
  context.facts.see(value, "number");
  return compare(context, context.out.filter(value, NUMBER, "modulo", divisor), "==", constant(remainder));
}

type Test = Operation<Condition>;

function ofType(has: (context: Context, value: Value) => Condition): Test {
  return operation("", (context, value) => {
    context.facts.see(value, "mixed");
    return has(context, value.form === "chain" ? value : context.out.atom(value));
  });
}

const comparing = (operator: string): Test =>
  operation("other", (context, value, other) => compareAsWritten(context, value, operator, needed(other)));
const equalling = (other: boolean): Test =>
  operation("", (context, value) => compare(context, value, "==", constant(other)));
const isIterable = ofType((context, value) =>
  anyOf(opensWith(context, value, '["{'), isMissing(context, value)),
);

/** What may follow `is`. */
export const TESTS: Record<string, Test> = {
  defined: operation("", isGiven),
  undefined: operation("", (context, value) => not(isGiven(context, value))),
  none: operation("", isNone),
  true: equalling(true),
  false: equalling(false),
  string: ofType(isText),
  number: ofType((context, value) => anyOf(isNumber(context, value), isBoolean(context, value))),
  boolean: ofType(isBoolean),
  mapping: ofType((context, value) => opensWith(context, value, "{")),
  iterable: isIterable,
  sequence: isIterable,
  even: operation("", (context, value) => leaves(context, value, constant(2), 0)),
  odd: operation("", (context, value) => leaves(context, value, constant(2), 1)),
  divisibleby: operation("num", (context, value, divisor) => leaves(context, value, needed(divisor), 0)),
  sameas: operation("other", (context, value, other) =>
    constantOf(other) === null || typeof constantOf(other) === "boolean"
      ? compare(context, value, "==", needed(other))
      : refuse("Liquid cannot tell whether two values are one object"),
  ),
  in: comparing("in"),
  ...Object.fromEntries(
    ["== eq equalto", "!= ne", "> gt greaterthan", ">= ge", "< lt lessthan", "<= le"].flatMap((row) => {
      const names = row.split(" ");
      return names.map((name) => [name, comparing(names[0] ?? "")]);
    }),
  ),
};
