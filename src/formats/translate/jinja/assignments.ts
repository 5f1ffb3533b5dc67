import { type Evaluator, fieldOf, nameOf } from "./evaluate.js";
import { type Chain, chain, constantOf, LIST, type Traits, UNKNOWN, type Value } from "./liquid/values.js";
import { unpacked } from "./loops.js";
import type { Context } from "./python/context.js";
import type { Table } from "./python/tables.js";
import type { Scope } from "./scope.js";
import type { Call, Expression } from "./syntax/expressions.js";
import { refuse } from "./syntax/refusal.js";

/** `{% set target = source %}` */
export function translateAssignment(
  context: Context,
  evaluator: Evaluator,
  scope: Scope,
  target: Expression,
  source: Expression,
): void {
  const name = nameOf(target);
  const call = source.type === "CallExpression" ? source : undefined;
  if (call && name && nameOf(call.callee) === "namespace")
    makeNamespace(context, evaluator, scope, name, call);
  else if (name && source.type === "ObjectLiteral")
    makeTable(context, scope, name, evaluator.table(source) ?? new Map());
  else if (call && fieldOf(call.callee) === "append") translateAppend(context, evaluator, call);
  else {
    const value = evaluator.value(source);
    // In `a, b = b, a`, each name must get the other's old value.
    const held = target.type === "TupleLiteral" ? context.out.variable(value, "parts") : value;
    assign(context, evaluator, scope, target, held);
  }
}

export function assign(
  context: Context,
  evaluator: Evaluator,
  scope: Scope,
  target: Expression,
  value: Value,
): void {
  const { out, facts } = context;
  if (target.type !== "MemberExpression") {
    for (const [name, part] of unpacked(context, target, value)) out.assign(scope.bind(name, part), part);
    return;
  }
  const [definition, field = ""] = [evaluator.definition(target.object), fieldOf(target)];
  if (!definition || !("namespace" in definition)) refuse("only the fields of a namespace can be set");
  const variable =
    definition.namespace.get(field) ?? refuse("the namespace was not given that field when it was made");
  if (value.kind !== variable.kind || !value.isSure) facts.changing.add(`${nameOf(target.object)}.${field}`);
  out.assign(variable.head, value);
}

/** Each field becomes a variable, since all of Liquid's outlast a loop. */
function makeNamespace(
  { out, facts }: Context,
  evaluator: Evaluator,
  scope: Scope,
  name: string,
  { args }: Call,
): void {
  const { positional, named } = evaluator.arguments(args);
  if (positional.length > 0) refuse("a namespace needs a name for each of its fields");
  const namespace = new Map<string, Chain>();
  for (const [field, value] of named) {
    const traits: Traits =
      facts.changing.has(`${name}.${field}`) || !value.isSure ? UNKNOWN : { kind: value.kind, isSure: true };
    const variable = chain(out.names.take(`${name}_${field}`), traits);
    out.assign(variable.head, value);
    namespace.set(field, variable);
  }
  scope.define(name, { namespace });
}

/** A value that is no literal is kept as it is now, since what it was made of may change. */
function makeTable({ out }: Context, scope: Scope, name: string, entries: Table): void {
  const table = new Map(entries);
  for (const [key, value] of entries) {
    if (constantOf(value) !== undefined) continue;
    const variable = chain(out.names.take(`${name}_${String(key).replace(/\W+/g, "_")}`), value);
    out.assign(variable.head, value);
    table.set(key, variable);
  }
  scope.define(name, { table });
}

/** `list.append(item)`, for a list that the template has made. Liquid can only make a longer one. */
export function translateAppend({ out }: Context, evaluator: Evaluator, call: Expression): void {
  if (
    call.type !== "CallExpression" ||
    call.callee.type !== "MemberExpression" ||
    fieldOf(call.callee) !== "append"
  ) {
    refuse("of what changes a value, only append has a counterpart in Liquid");
  }
  const [list, item] = [evaluator.value(call.callee.object), call.args[0]];
  const isOwn =
    list.form === "chain" &&
    list.kind === "list" &&
    !list.origin &&
    /^[^"(.[]+$/.test(list.head) &&
    list.filters.length === 0;
  if (!isOwn || !item) refuse("Liquid can only append to a list that the template has made");
  out.assign(list.head, out.filter(list, LIST, "push", evaluator.value(item)));
}
