import { type Condition, compared } from "../liquid/conditions.js";
import {
  type Chain,
  COUNT,
  chain,
  choice,
  constant,
  constantOf,
  isNumeric,
  LIST,
  MISSING,
  NUMBER,
  quoted,
  TEXT,
  type Traits,
  UNKNOWN,
  type Value,
} from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import type { Context } from "./context.js";
import { lengthOf } from "./logic.js";

/** `value.key` and `value[key]` */
export function member({ out, facts, warn }: Context, value: Value, key: Value): Value {
  const known = constantOf(key);
  if (typeof known === "string") {
    facts.see(value, "map");
    if (known === "size") warn("where the field size is missing, Liquid gives the number of fields");
    const step = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(known) ? `.${known}` : `[${quoted(known)}]`;
    return chain(out.path(value).head + step, facts.below(value, step));
  }
  if (key.origin && key.origin === `${value.origin}[]`) facts.see(value, "map");

  // A text has no negative index in Liquid.
  if (value.kind === "text")
    return out.filter(out.filter(value, TEXT, "slice", key), { kind: "text" }, "default", MISSING);
  const traits = facts.below(value, "[]");
  if (traits.kind === "map" && isNumeric(key)) facts.see(value, "list");
  if (known === -1 && value.kind === "unknown") return out.filter(value, traits, "last");
  if (typeof known === "number" && known < 0) facts.see(value, "list");
  return chain(`${out.path(value).head}[${out.atom(key).head}]`, traits);
}

/** `value[start:stop]`, of a list or of a text. */
export function slice(
  context: Context,
  value: Value,
  start: Value | undefined,
  stop: Value | undefined,
): Value {
  const { out, facts } = context;
  const whole = out.path(value);
  const traits: Traits = { kind: value.kind, isSure: true, origin: value.origin };
  const [from = 0, to] = [start, stop].map((bound) =>
    bound && constantOf(bound) !== null ? (constantOf(bound) ?? bound) : undefined,
  );
  if (typeof from === "number" && from < 0 && to === undefined) {
    // Liquid gives nothing where the value is shorter than that.
    return out.filter(out.filter(whole, traits, "slice", from, -from), traits, "default", whole);
  }
  const size = chain(`${whole.head}.size`, COUNT);
  const position = (bound: Value | string | number | boolean): Chain => {
    const given = out.atom(typeof bound === "object" ? bound : constant(bound));
    facts.see(given, "number");
    if (given.isCount) return given;
    const fromEnd = out.filter(
      out.filter(lengthOf(context, whole), NUMBER, "plus", given),
      COUNT,
      "at_least",
      0,
    );
    return out.atom(
      choice(given.constant !== undefined || compared(given.head, "<", "0"), fromEnd, given),
      "position",
    );
  };
  const first = position(from);
  if (to === undefined) return out.filter(whole, traits, "slice", first, size);
  const last = position(to);
  const isKnown = typeof first.constant === "number" && typeof last.constant === "number";
  const length = isKnown
    ? Number(last.constant) - Number(first.constant)
    : first.constant === 0
      ? last
      : out.filter(last, NUMBER, "minus", first);
  return out.filter(whole, traits, "slice", first, length);
}

export function listOf({ out }: Context, items: Value[]): Value {
  const atoms = items.map((item) => out.atom(item));
  const words = atoms.map(constantOf);
  const areWords = words.every((word) => typeof word === "string" && /^[^,]+$/.test(word));
  const split = out.filter(constant(areWords ? words.join(",") : ""), LIST, "split", ",");
  return {
    ...(areWords ? split : atoms.reduce((list, item) => out.filter(list, LIST, "push", item), split)),
    items: atoms,
  };
}

/** What a loop over the value goes through: the keys of a map, and the letters of a text. */
export function itemsOf(context: Context, value: Value): Value {
  const { out, facts } = context;
  facts.see(value, "list");
  if (value.kind === "text") return out.filter(value, LIST, "split", "");
  if (value.kind === "map")
    return collect(context, value, "pair", (pair) => ({ item: chain(`${pair.head}[0]`, TEXT) }));
  if (isNumeric(value) || value.kind === "bool") refuse(`a ${value.kind} has no items`);
  if (mayBeMap(value, facts.below(value, "[]"))) context.assumeKind();
  return value;
}

/** An input's type keeps a map out, but nothing checks what lies within one. No key has fields of its own. */
export function mayBeMap(list: Traits, item: Traits): boolean {
  const isInput = list.origin !== undefined && !/[.[]/.test(list.origin);
  return list.kind !== "map" && !list.isSure && !isInput && item.kind === "unknown";
}

/** A new list, with what `pick` makes of each item. For a map, Liquid gives it pairs. */
export function collect(
  context: Context,
  source: Value,
  word: string,
  pick: (item: Chain) => { item: Value; condition?: Condition },
): Chain {
  const { out, facts } = context;
  const { head } = out.atom(source);
  const list = out.variable(listOf(context, []), `${word}s`);
  const each = chain(out.names.borrow(word), source.kind === "map" ? UNKNOWN : facts.below(source, "[]"));
  out.ownLoop(`${each.head} in ${head}`, () => {
    const { item, condition } = pick(each);
    const add = (): void => out.assign(list.head, out.filter(list, LIST, "push", item));
    if (condition === undefined) add();
    else out.when(condition, add);
  });
  return list;
}
