// Handlebars has no comparisons, so nearly every app adds the same few helpers.

import { ownValue } from "../../../base/json.js";
import {
  allOf,
  anyOf,
  type Comparison,
  type Condition,
  compared,
  flag,
  not,
  spelled,
} from "../jinja/liquid/conditions.js";
import { type Part, tag } from "./layout.js";
import { type Call, type Expression, helperName } from "./syntax.js";
import type { Value } from "./values.js";
import { nameOf, type Site, type Test } from "./writer.js";

const OPERATORS: Record<string, string> = {
  ...{ eq: "==", ifEquals: "==", ne: "!=", neq: "!=", unlessEquals: "!=" },
  ...{ gt: ">", gte: ">=", lt: "<", lte: "<=", and: "and", or: "or", not: "not" },
};

export function isLogic(call: Call): boolean {
  return ownValue(OPERATORS, helperName(call) ?? "") !== undefined && call.params.length > 0;
}

/** `call` is `(eq a b)`, or the head of `{{#eq a b}}`. */
export function logicTest(call: Call, { writer, place, read }: Site): Test {
  const setup: Part[] = [];
  const taken = new Set<string>();
  const newName = (wanted: string): string => {
    const name = writer.freeName(wanted, taken);
    taken.add(name);
    return name;
  };
  const assigned = (wanted: string, code: string): string => {
    const name = newName(wanted);
    setup.push(tag(`assign ${name} = ${code}`));
    return name;
  };
  const written = (condition: Condition): string =>
    spelled(condition, (group) => assigned("holds", written(group)));

  const truth = (expression: Expression): Condition => {
    if (expression.type === "SubExpression" && isLogic(expression)) return conditionOf(expression);
    const value = read(expression);
    const test = writer.truth(value, { newName });
    setup.push(...test.setup);
    // A filter would apply to the whole condition.
    const hasFilter = test.condition.endsWith("| default: false");
    return hasFilter ? flag(assigned(`has_${nameOf(value)}`, test.condition)) : allOf(...test.clauses);
  };
  const conditionOf = (helper: Call): Condition => {
    const { params, hash } = helper;
    const name = helperName(helper) ?? "";
    const operator = ownValue(OPERATORS, name) ?? "";
    const wanted = operator === "not" ? 1 : /^(?:and|or)$/.test(operator) ? params.length : 2;
    if (hash) throw writer.refusal(place, `${name} takes no named values`);
    if (params.length !== wanted)
      throw writer.refusal(place, `${name} takes ${wanted === 1 ? "one value" : "two values"}`);
    if (operator === "or") return anyOf(...params.map(truth));
    if (operator === "and") return allOf(...params.map(truth));
    if (operator === "not") return not(allOf(...params.map(truth)));
    return comparison(read(params[0]), operator, read(params[1]));
  };
  const condition = written(conditionOf(call));
  return { setup, condition };
}

/** In Liquid, a missing input counts as 0 where it is ordered, and does not equal a missing field. */
function comparison(left: Value, operator: string, right: Value): Condition {
  const sides = [left, right];
  const isMissing = ({ code }: Value): Comparison => compared(code, "==", "nil");
  if (operator === "!=") return not(comparison(left, "==", right));
  const plain = compared(left.code, operator, right.code);
  if (operator === "==") {
    const areInputs = sides.every(({ route }) => route.length === 1);
    return areInputs || sides.some(isAlwaysThere) ? plain : anyOf(plain, allOf(...sides.map(isMissing)));
  }
  const limit = Number(right.constant);
  const excludesZero = (operator === ">" && limit >= 0) || (operator === ">=" && limit > 0);
  const guards = sides.filter((side) => !excludesZero && !isAlwaysThere(side));
  return allOf(...guards.map((side) => not(isMissing(side))), plain);
}

function isAlwaysThere({ constant, code }: Value): boolean {
  return constant !== undefined || code.startsWith("forloop.");
}
