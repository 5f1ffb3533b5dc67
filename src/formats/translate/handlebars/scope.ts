import { isLogic } from "./logic.js";
import { type Expression, helperName, type Path } from "./syntax.js";
import type { Value } from "./values.js";
import type { Place, Writer } from "./writer.js";

/** What `this` is: a value, or the inputs themselves. A partial's named arguments come before its fields. */
export interface Context {
  value?: Value;
  named?: ReadonlyMap<string, Value>;
}

export interface Scope {
  /** The innermost first, so that each `../` is a step along the list. */
  contexts: readonly Context[];
  /** The names from `as |item index|`. A counter's spelling depends on how many loops are open. */
  aliases: ReadonlyMap<string, (scope: Scope) => Value>;
  /** The innermost first. A loop over a map has a key. */
  loops: readonly { key?: Value }[];
}

export const TOP: Scope = { contexts: [{}], aliases: new Map(), loops: [] };

export const NO_SUCH_HELPER = "write it with #if, #unless, #each or #with, or pass the result in as a value";

export function entering(scope: Scope, value: Value): Scope {
  if (scope.contexts[0]?.value?.code === value.code) return scope;
  return { ...scope, contexts: [{ value }, ...scope.contexts] };
}

/** `@index`, `@key`, `@first` or `@last` of the loop that is so many levels out. */
export function counter(name: string, level: number, { loops }: Scope): Value | undefined {
  const loop = loops[level];
  const forloop = `forloop${".parentloop".repeat(level)}`;
  if (!loop) return undefined;
  if (name === "key" && loop.key) return loop.key;
  if (name === "key" || name === "index") return { code: `${forloop}.index0`, route: [], kind: "number" };
  return /^(?:first|last)$/.test(name) ? { code: `${forloop}.${name}`, route: [], kind: "flag" } : undefined;
}

/** Finds the value that an expression stands for. */
export function evaluate(expression: Expression, scope: Scope, place: Place, writer: Writer): Value {
  if (expression.type === "PathExpression") return valueAt(expression, scope, place, writer);
  if (expression.type !== "SubExpression") {
    const { value = null } = expression;
    const code = value === null ? "nil" : JSON.stringify(value);
    if (/[{}]/.test(code)) throw writer.refusal(place, "a text with braces cannot stand in a tag");
    return { code, route: [], kind: "scalar", constant: String(value ?? "") };
  }
  const name = helperName(expression);
  if (isLogic(expression))
    throw writer.refusal(place, `${name} is translated only as a condition`, `write {{#if (${name} …)}}`);
  const [parent, key] = expression.params.map((param) => evaluate(param, scope, place, writer));
  if (name !== "lookup" || !parent || !key)
    throw writer.refusal(place, `the helper ${name ?? "here"} is your app's own code`, NO_SUCH_HELPER);
  if (key.constant !== undefined) return writer.values.field(parent, key.constant);
  writer.values.note(parent, "any");
  return { code: `${parent.code}[${key.code}]`, route: [] };
}

function valueAt({ data, depth, parts, original }: Path, scope: Scope, place: Place, writer: Writer): Value {
  const follow = (start: Value, steps: string[]): Value =>
    steps.reduce((value, step) => writer.values.field(value, step), start);
  const [head, ...steps] = parts;
  const inContext = (context: Context | undefined, [name, ...rest]: string[]): Value => {
    if (!context) throw writer.refusal(place, `${original} is outside the values`);
    const argument = name === undefined ? undefined : context.named?.get(name);
    if (argument) return follow(argument, rest);
    if (context.value) return follow(context.value, name === undefined ? [] : [name, ...rest]);
    if (name === undefined) throw writer.refusal(place, "a prompt cannot read all its values as one");
    return follow(writer.input(name, place), rest);
  };
  if (data) {
    if (head === "root") return inContext({}, steps);
    const found = steps.length === 0 ? counter(head ?? "", depth, scope) : undefined;
    if (!found) throw writer.refusal(place, `${original} is set by your app's code`, "pass it in as a value");
    return found;
  }
  const alias = /^(?:\.|this\b)/.test(original) ? undefined : scope.aliases.get(head ?? "");
  return alias ? follow(alias(scope), steps) : inContext(scope.contexts[depth], parts);
}
