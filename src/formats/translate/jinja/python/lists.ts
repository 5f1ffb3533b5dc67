import { ownValue } from "../../../../base/json.js";
import { type Condition, compared, not } from "../liquid/conditions.js";
import {
  type Chain,
  chain,
  choice,
  constant,
  LIST,
  NUMBER,
  TEXT,
  type Traits,
  UNKNOWN,
  type Value,
} from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import { collect, itemsOf, listOf, member } from "./access.js";
import { type Context, inOrder, literal, needed, type Operation, operation } from "./context.js";
import { isText, lengthOf, orElse, TESTS, truth } from "./logic.js";

const sameItems = ({ origin }: Traits): Traits => ({ ...LIST, origin });

/** `author.name` of an item, as Jinja's filters take it. */
export function attributeOf(context: Context, item: Value, path: string): Value {
  const steps = path === "" ? [] : path.split(".");
  return steps.reduce(
    (value, step) => member(context, value, constant(/^\d+$/.test(step) ? Number(step) : step)),
    item,
  );
}

export function mapped(context: Context, value: Value, path: string): Value {
  const list = itemsOf(context, value);
  if (path === "") return list;
  if (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(path)) return context.out.filter(list, LIST, "map", path);
  return collect(context, list, "item", (item) => ({ item: attributeOf(context, item, path) }));
}

/** The items that pass. `word` is what the condition calls each. */
export function kept(context: Context, list: Value, word: string, passes: (item: Chain) => Condition): Value {
  const { out, facts } = context;
  let code = "";
  const item = chain(out.names.borrow(word), facts.below(list, "[]"));
  const needs = out.apart(() => {
    code = out.condition(passes(item));
  });
  // Within quotes, an escape would be read twice.
  if (needs.length === 0 && list.kind !== "map" && !/['\\]/.test(code)) {
    return out.filter(list, sameItems(list), "where_exp", item.head, code.replaceAll('"', "'"));
  }
  const traits = list.kind === "map" ? LIST : sameItems(list);
  return { ...collect(context, list, word, (each) => ({ item: each, condition: passes(each) })), ...traits };
}

function selecting(isKept: boolean, byAttribute: boolean): Operation {
  return operation("*", (context, value, ...args) => {
    const path = byAttribute ? literal(needed(args.shift()), "") : "";
    const [name, ...positional] = args.map(needed);
    const test =
      name &&
      (ownValue(TESTS, literal(name, "")) ?? refuse(`the test ${literal(name, "")} has no counterpart`));
    const list = kept(context, itemsOf(context, value), "item", (item) => {
      const subject = attributeOf(context, item, path);
      const passes = test
        ? test.apply(context, subject, ...inOrder(test.parameters, { positional, named: new Map() }))
        : truth(context, subject);
      return isKept ? passes : not(passes);
    });
    return { ...list, isLazy: true };
  });
}

/** Jinja ignores the case of texts, and Liquid's `sort_natural` would take numbers for texts. */
function sorted(
  context: Context,
  source: Value,
  path: string,
  isReversed: boolean,
  heedsCase: boolean,
): Value {
  const { out } = context;
  const list = out.path(source);
  const traits = sameItems(list);
  // Equal items keep their order, also in a reversed sort.
  const turned = (items: Value): Value => (isReversed ? out.filter(items, traits, "reverse") : items);
  const by = (filter: string): Value =>
    turned(out.filter(turned(list), traits, filter, ...(path === "" ? [] : [path])));
  if (path.includes(",")) refuse("Liquid sorts by one field");
  if (heedsCase) return by("sort");
  return choice(
    isText(context, attributeOf(context, chain(`${list.head}[0]`, UNKNOWN), path)),
    by("sort_natural"),
    by("sort"),
  );
}

function extreme(isLargest: boolean): Operation {
  return operation("case_sensitive attribute", (context, value, heedsCase, path) => {
    const list = sorted(
      context,
      itemsOf(context, value),
      literal(path, ""),
      isLargest,
      literal(heedsCase, false),
    );
    return member(context, list, constant(0));
  });
}

function pairsOf(context: Context, map: Value): Value {
  context.facts.see(map, "map");
  return collect(context, { ...map, kind: "map" }, "pair", (item) => ({ item }));
}

const unique = operation("case_sensitive attribute", (context, value, heedsCase, path) => {
  const { out } = context;
  const list = itemsOf(context, value);
  const seen = out.variable(listOf(context, []), "seen");
  const firsts = collect(context, list, "item", (item) => {
    const json = out.filter(attributeOf(context, item, literal(path, "")), TEXT, "json");
    const key = out.atom(literal(heedsCase, false) ? json : out.filter(json, TEXT, "downcase"), "key");
    const isNew = out.variable(
      { kind: "bool", form: "test", condition: not(compared(seen.head, "contains", key.head)) },
      "is_new",
    );
    out.assign(seen.head, out.filter(seen, LIST, "push", key));
    return { item, condition: truth(context, isNew) };
  });
  return { ...firsts, ...sameItems(list), isLazy: true };
});

function end(filter: "first" | "last"): Operation {
  return operation("", (context, value) => {
    const index = constant(filter === "first" ? 0 : -1);
    if (value.kind === "map" || value.kind === "list") return member(context, itemsOf(context, value), index);
    const item = context.facts.below(value, "[]");
    if (value.kind !== "text" && item.kind === "unknown") context.assumeKind();
    if (filter === "first") return member(context, value, index);
    if (item.kind === "map") context.facts.see(value, "list");
    // Of a missing value, `last` alone would give an empty text.
    return context.out.filter(context.out.filter(value, UNKNOWN, "slice", -1), item, filter);
  });
}

export function reversed(context: Context, value: Value): Value {
  const { out } = context;
  const list = out.filter(itemsOf(context, value), sameItems(value), "reverse");
  return value.kind === "text" ? out.filter(list, TEXT, "join", "") : list;
}

export const LIST_FILTERS: Record<string, Operation> = {
  length: operation("", lengthOf),
  count: operation("", lengthOf),
  first: end("first"),
  last: end("last"),
  list: operation("", (context, value) => {
    const list = itemsOf(context, value);
    return list.isSure
      ? { ...list, isLazy: false }
      : context.out.filter(list, sameItems(list), "concat", listOf(context, []));
  }),
  join: operation("d attribute", (context, value, separator, path) => {
    // Jinja's filter makes a text of each item, where Python's method takes only texts.
    context.assumeKind();
    return context.out.filter(mapped(context, value, literal(path, "")), TEXT, "join", separator ?? "");
  }),
  sum: operation("attribute", (context, value, path) =>
    context.out.filter(mapped(context, value, literal(path, "")), NUMBER, "sum"),
  ),
  reverse: operation("", (context, value) => ({
    ...reversed(context, value),
    isLazy: value.kind !== "text",
  })),
  sort: operation("reverse case_sensitive attribute", (context, value, isReversed, heedsCase, path) =>
    sorted(
      context,
      itemsOf(context, value),
      literal(path, ""),
      literal(isReversed, false),
      literal(heedsCase, false),
    ),
  ),
  dictsort: operation("case_sensitive by reverse", (context, map, heedsCase, by, isReversed) =>
    sorted(
      context,
      pairsOf(context, map),
      literal(by, "key") === "key" ? "0" : "1",
      literal(isReversed, false),
      literal(heedsCase, false),
    ),
  ),
  items: operation("", (context, map) => ({ ...pairsOf(context, map), isLazy: true })),
  min: extreme(false),
  max: extreme(true),
  select: selecting(true, false),
  reject: selecting(false, false),
  selectattr: selecting(true, true),
  rejectattr: selecting(false, true),
  unique,
};

export const COLLECTION_METHODS: Record<string, Operation> = {
  items: operation("", pairsOf),
  keys: operation("", (context, map) => {
    context.facts.see(map, "map");
    return itemsOf(context, { ...map, kind: "map" });
  }),
  values: operation("", (context, map) => {
    context.facts.see(map, "map");
    return collect(context, { ...map, kind: "map" }, "pair", (pair) => ({
      item: chain(`${pair.head}[1]`, UNKNOWN),
    }));
  }),
  get: operation("key default", (context, map, key, fallback) => {
    context.facts.see(map, "map");
    const field = member(context, map, needed(key));
    return orElse(context, field, fallback ?? constant(null));
  }),
  join: operation("items", (context, separator, items) =>
    context.out.filter(itemsOf(context, needed(items)), TEXT, "join", separator),
  ),
};
