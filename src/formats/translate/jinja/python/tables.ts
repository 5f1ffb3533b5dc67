import { anyOf, type Condition } from "../liquid/conditions.js";
import { choice, constant, constantOf, MISSING, type Value } from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import { listOf } from "./access.js";
import type { Context } from "./context.js";
import { compare } from "./logic.js";

/** A map that the template writes out. Liquid cannot make one, so a look into it becomes a condition. */
export type Table = ReadonlyMap<string | number, Value>;

export function lookUp(context: Context, table: Table, key: Value, fallback: Value = MISSING): Value {
  const known = constantOf(key);
  if (typeof known === "string" || typeof known === "number") return table.get(known) ?? fallback;
  const atom = context.out.atom(key);
  return [...table].reduceRight(
    (other, [name, value]) => choice(compare(context, atom, "==", constant(name)), value, other),
    fallback,
  );
}

export function hasKey(context: Context, table: Table, key: Value): Condition {
  const atom = context.out.atom(key);
  return anyOf(...[...table.keys()].map((name) => compare(context, atom, "==", constant(name))));
}

export function tableMethod(context: Context, table: Table, method: string, [key, fallback]: Value[]): Value {
  if (method === "get" && key) return lookUp(context, table, key, fallback ?? constant(null));
  if (method === "keys") return listOf(context, [...table.keys()].map(constant));
  if (method === "values") return listOf(context, [...table.values()]);
  if (method !== "items") refuse(`Liquid has nothing that does what the method ${method} does`);
  return listOf(
    context,
    [...table].map(([name, value]) => listOf(context, [constant(name), value])),
  );
}
