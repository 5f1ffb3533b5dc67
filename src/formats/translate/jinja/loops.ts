import { type Evaluator, fieldOf, LOOP_ITEMS, nameOf } from "./evaluate.js";
import type { Condition } from "./liquid/conditions.js";
import { type Chain, COUNT, chain, TEXT, type Traits, UNKNOWN, type Value } from "./liquid/values.js";
import { itemsOf, mayBeMap } from "./python/access.js";
import type { Context } from "./python/context.js";
import { kept } from "./python/lists.js";
import { tableMethod } from "./python/tables.js";
import type { Scope } from "./scope.js";
import { type Expression, parseLoop } from "./syntax/expressions.js";
import { refuse } from "./syntax/refusal.js";
import { type Block, mentions, type Node } from "./syntax/tree.js";

/** What a statement needs of the translation around it. */
export interface Statements {
  context: Context;
  evaluator(scope: Scope): Evaluator;
  /** Translates the body of a scope that has just been made. */
  within(scope: Scope, nodes: Node[]): void;
}

/** What Liquid goes through, and how Jinja's item is found in Liquid's. */
interface Source {
  list: Value;
  step: string;
  item: Traits;
}

/** Liquid goes through a map pair by pair. */
const STEP_BY_VIEW: Record<string, string> = { items: "", keys: "[0]", values: "[1]" };

export function translateLoop(
  statements: Statements,
  scope: Scope,
  { branches: [tag, otherwise] }: Block,
): void {
  const { context } = statements;
  const { out } = context;
  if (/\srecursive$/.test(tag.rest)) refuse("a loop in Liquid cannot call itself");
  if (otherwise && leavesEarly(tag.body))
    refuse("after break or continue, Jinja may run the else of a loop that had items");
  const { loopvar, iterable } = parseLoop(tag.rest.replace(/:$/, ""));
  const [items, filter] = iterable.type === "SelectExpression" ? [iterable.lhs, iterable.test] : [iterable];
  const source = sourceOf(context, statements.evaluator(scope), items);
  if (loopvar.type === "Identifier" && mayBeMap(source.list, source.item))
    context.warn("this is taken for a list; if it is a map, add .keys() and import it again");
  const name = source.step === "" ? nameOf(loopvar) : undefined;
  const parts = (item: Chain): [string, Value][] =>
    unpacked(context, loopvar, chain(item.head + source.step, source.item));
  const passes = (test: Expression, item: Chain): Condition => {
    const inner = scope.inner();
    for (const [part, value] of parts(item)) inner.alias(part, value);
    return statements.evaluator(inner).condition(test);
  };

  // `loop` and `else` go by the items that pass.
  const filtersFirst = filter && (otherwise !== undefined || mentions(tag.body, /\bloop\b|^include\b/));
  const list = filtersFirst
    ? kept(context, source.list, name ?? "pair", (item) => passes(filter, item))
    : source.list;
  const turn = scope.inner();
  const looksAround = mentions(tag.body, /\b(?:prev|next)item\b/);

  const head = looksAround ? turn.bindAs(LOOP_ITEMS, out.path(list).head, list) : headOf(context, list);
  const item = chain(name ? turn.bindItem(name, source.item) : out.names.borrow("pair"), source.item);
  turn.bindAs("loop", "forloop", { kind: "loop", isSure: true });

  out.block("for", `${item.head} in ${head}`, () => {
    if (!name) for (const [part, value] of parts(item)) out.assign(turn.bind(part, value), value);
    const body = (): void => statements.within(turn.inner(), tag.body);
    if (filter && !filtersFirst) out.when(outsideLoop(statements, scope, turn, filter), body);
    else body();
    if (!otherwise) return;
    out.tag("else");
    statements.within(scope.inner(), otherwise.body);
  });
}

function leavesEarly(nodes: Node[]): boolean {
  return nodes.some((node) =>
    node.type === "block"
      ? node.branches.some(({ name, body }) => name !== "for" && leavesEarly(body))
      : node.type === "tag" && /^(?:break|continue)$/.test(node.name),
  );
}

/** In a loop's condition, `loop` is still the loop around it. */
function outsideLoop(statements: Statements, scope: Scope, turn: Scope, filter: Expression): Condition {
  const inner = turn.inner();
  if (scope.isAssigned("loop")) inner.alias("loop", chain("forloop.parentloop", { kind: "loop" }));
  return statements.evaluator(inner).condition(filter);
}

function sourceOf(context: Context, evaluator: Evaluator, node: Expression): Source {
  const { facts } = context;
  const table = evaluator.table(node);
  if (table) return { list: tableMethod(context, table, "keys", []), step: "", item: UNKNOWN };
  const asked = viewOf(node);
  const view = asked && evaluator.table(asked.map) ? undefined : asked;
  const value = evaluator.container(view?.map ?? node);
  if (view) facts.see(value, "map");
  if (view || value.kind === "map") {
    const step = view?.step ?? "[0]";
    return { list: { ...value, kind: "map" }, step, item: step === "[0]" ? TEXT : UNKNOWN };
  }
  const list = itemsOf(context, value);
  const isCounting = list.form === "chain" && /^\(\d/.test(list.head) && list.filters.length === 0;
  return { list, step: "", item: isCounting ? COUNT : facts.below(list, "[]") };
}

/** `map.items()`, `map | items`, `map.keys()` or `map.values()` */
function viewOf(node: Expression): { map: Expression; step: string } | undefined {
  if (node.type === "FilterExpression" && nameOf(node.filter) === "items")
    return { map: node.operand, step: "" };
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression" || node.args.length > 0)
    return undefined;
  const step = new Map(Object.entries(STEP_BY_VIEW)).get(fieldOf(node.callee) ?? "");
  return step === undefined ? undefined : { map: node.callee.object, step };
}

/** A loop takes no filters, but has options for two of them. */
function headOf({ out }: Context, list: Value): string {
  const last = (list.form === "chain" && list.filters.at(-1)) || "";
  const limit = /^slice: 0, (\d+)$/.exec(last)?.[1];
  if (list.form !== "chain" || (!limit && last !== "reverse")) return out.atom(list).head;
  return `${out.atom({ ...list, filters: list.filters.slice(0, -1) }).head} ${limit ? `limit: ${limit}` : "reversed"}`;
}

/** The names of `a` or of `a, b`, each with its part of the value. */
export function unpacked(context: Context, target: Expression, value: Value): [string, Value][] {
  if (target.type === "Identifier") return [[target.value, value]];
  if (target.type !== "TupleLiteral") return refuse("only a name can be given a value");
  const { head } = context.out.path(value);
  return target.value.flatMap((part, at) => unpacked(context, part, chain(`${head}[${at}]`, UNKNOWN)));
}
