import { ownValue } from "../../../../base/json.js";
import { not } from "../liquid/conditions.js";
import { constant, test, type Value } from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import { collect, itemsOf } from "./access.js";
import { type Arguments, type Context, inOrder, literal, type Operation, operation } from "./context.js";
import { attributeOf, COLLECTION_METHODS, LIST_FILTERS, mapped } from "./lists.js";
import { either, orElse, TESTS } from "./logic.js";
import { NUMBER_FILTERS } from "./numbers.js";
import { TEXT_FILTERS, TEXT_METHODS } from "./texts.js";

const fallingBack = operation("default_value boolean", (context, value, fallback, ifFalse) =>
  (literal(ifFalse, false) ? either : orElse)(context, value, fallback ?? constant("")),
);

const FILTERS: Record<string, Operation> = {
  ...TEXT_FILTERS,
  ...NUMBER_FILTERS,
  ...LIST_FILTERS,
  default: fallingBack,
  d: fallingBack,
};
const METHODS: Record<string, Operation> = { ...TEXT_METHODS, ...COLLECTION_METHODS };

/** `name` may also be a test: `is odd`, `is not odd`. */
export function applyFilter(context: Context, name: string, value: Value, args: Arguments): Value {
  if (name === "map") return { ...map(context, value, args), isLazy: true };
  const [, negation, testName] = /^is (not )?(.+)/.exec(name) ?? [];
  if (!testName) return run(ownValue(FILTERS, name), `the filter ${name}`, context, value, args);
  const passes = run(ownValue(TESTS, testName.toLowerCase()), `the test ${testName}`, context, value, args);
  return test(negation ? not(passes) : passes);
}

export function applyMethod(context: Context, name: string, value: Value, args: Arguments): Value {
  return run(ownValue(METHODS, name), `the method ${name}`, context, value, args);
}

function run<Result>(
  found: Operation<Result> | undefined,
  what: string,
  context: Context,
  value: Value,
  args: Arguments,
): Result {
  if (!found) refuse(`Liquid has nothing that does what ${what} does`);
  return found.apply(context, value, ...inOrder(found.parameters, args));
}

function map(context: Context, value: Value, args: Arguments): Value {
  const [filter, ...positional] = args.positional;
  if (filter) {
    const name = literal(filter, "");
    return collect(context, itemsOf(context, value), "item", (item) => ({
      item: applyFilter(context, name, item, { ...args, positional }),
    }));
  }
  const [attribute, fallback] = inOrder(["attribute", "default"], args);
  const path = literal(attribute, "");
  if (!fallback) return mapped(context, value, path);
  return collect(context, itemsOf(context, value), "item", (item) => ({
    item: orElse(context, attributeOf(context, item, path), fallback),
  }));
}
