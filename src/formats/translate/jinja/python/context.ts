import { type Constant, constantOf, type Value } from "../liquid/values.js";
import type { Writer } from "../liquid/writer.js";
import { refuse } from "../syntax/refusal.js";
import type { Facts } from "./facts.js";

/** What the translation of one operation needs. */
export interface Context {
  out: Writer;
  facts: Facts;
  /** For the few ways in which the result is written otherwise than Python writes it. */
  warn(difference: string): void;
  /** For a result that is Python's only if the caller's value is of the usual kind. */
  assumeKind(): void;
}

export interface Arguments {
  positional: Value[];
  named: Map<string, Value>;
}

/** A filter, a method or a test. A parameter `*` takes any number of values. */
export interface Operation<Result = Value> {
  parameters: string[];
  apply(context: Context, subject: Value, ...args: (Value | undefined)[]): Result;
}

export function operation<Result = Value>(
  parameters: string,
  apply: Operation<Result>["apply"],
): Operation<Result> {
  return { parameters: parameters.split(" ").filter(Boolean), apply };
}

/** The arguments in the order of the parameters. One that has no parameter is never dropped. */
export function inOrder(
  parameters: readonly string[],
  { positional, named }: Arguments,
): (Value | undefined)[] {
  const stranger = [...named.keys()].find((name) => !parameters.slice(positional.length).includes(name));
  if (stranger) refuse(`the argument ${stranger} has no counterpart`);
  if (parameters.includes("*")) return positional;
  if (positional.length > parameters.length) refuse(`argument ${parameters.length + 1} has no counterpart`);
  return parameters.map((name, at) => positional[at] ?? named.get(name));
}

export function needed(argument: Value | undefined): Value {
  return argument ?? refuse("an argument is missing");
}

/** An argument that decides what Liquid is written, and so cannot wait for the caller's values. */
export function literal(argument: Value | undefined, fallback: string): string;
export function literal(argument: Value | undefined, fallback: number): number;
export function literal(argument: Value | undefined, fallback: boolean): boolean;
export function literal(argument: Value | undefined, fallback: Constant): Constant {
  const value = argument ? constantOf(argument) : fallback;
  if (value !== undefined && typeof fallback === "boolean") return Boolean(value);
  if (value !== undefined && typeof value === typeof fallback) return value;
  return refuse(
    `an argument must be written out as a ${typeof fallback === "string" ? "text" : typeof fallback}`,
  );
}
