import { ownValue } from "../../../base/json.js";
import { allOf, anyOf, type Condition, flag, not } from "./liquid/conditions.js";
import {
  BOOL,
  COUNT,
  type Constant,
  chain,
  choice,
  constant,
  constantOf,
  FLOAT,
  MISSING,
  NUMBER,
  type Traits,
  test,
  type Value,
} from "./liquid/values.js";
import { listOf, member, slice } from "./python/access.js";
import type { Arguments, Context } from "./python/context.js";
import { applyFilter, applyMethod } from "./python/filters.js";
import { reversed } from "./python/lists.js";
import { compare, compareAsWritten, either, isEmptyMap, truth } from "./python/logic.js";
import { calculate, range } from "./python/numbers.js";
import { hasKey, lookUp, type Table, tableMethod } from "./python/tables.js";
import { joined, percentFormat } from "./python/texts.js";
import type { Definition, Macro, Scope } from "./scope.js";
import type { Binary, Call, Expression, Member } from "./syntax/expressions.js";
import { refuse } from "./syntax/refusal.js";

const CONSTANTS: Record<string, Constant> = {
  true: true,
  True: true,
  false: false,
  False: false,
  none: null,
  None: null,
};
const COMPARISON = /^(?:[=!<>]=|[<>]|in|not in)$/;

const LOOP_FIELDS: Record<string, [inLiquid: string, traits: Traits]> = {
  index: ["index", COUNT],
  index0: ["index0", COUNT],
  revindex: ["rindex", COUNT],
  revindex0: ["rindex0", COUNT],
  length: ["length", COUNT],
  first: ["first", BOOL],
  last: ["last", BOOL],
};

/** The name under which a loop keeps its list, for `loop.previtem`. No template can spell it. */
export const LOOP_ITEMS = "loop items";

/** Translates the expressions of one scope. */
export class Evaluator {
  constructor(
    private readonly context: Context,
    private readonly scope: Scope,
    /** Writes the body of a macro. */
    private readonly expand: (macro: Macro, args: Arguments) => void,
  ) {}

  /** Where only the truth of a value counts, `and` and `or` need not give one of their operands. */
  condition(node: Expression): Condition {
    if (node.type === "UnaryExpression" && node.operator.value === "not")
      return not(this.condition(node.argument));
    if (node.type === "BinaryExpression" && /^(?:and|or)$/.test(node.operator.value)) {
      return (node.operator.value === "and" ? allOf : anyOf)(
        this.condition(node.left),
        this.condition(node.right),
      );
    }
    return truth(this.context, withoutFalseFallback(this.value(node)));
  }

  value(node: Expression): Value {
    const { context } = this;
    switch (node.type) {
      case "Identifier":
        if (Object.hasOwn(CONSTANTS, node.value)) return constant(CONSTANTS[node.value] ?? null);
        if (this.scope.definition(node.value)) refuse(`${node.value} cannot be used as a whole in Liquid`);
        return this.scope.read(node.value);
      case "StringLiteral":
      case "IntegerLiteral":
        return constant(node.value);
      case "FloatLiteral":
        return { ...constant(node.value), ...FLOAT, isCount: false };
      case "ArrayLiteral":
      case "TupleLiteral":
        return listOf(
          context,
          node.value.map((item) => this.value(item)),
        );
      case "MemberExpression":
        return this.member(node);
      case "CallExpression":
        return this.call(node);
      case "BinaryExpression":
        return this.binary(node);
      case "UnaryExpression":
        if (node.operator.value === "not") return test(this.condition(node));
        return calculate(
          context,
          this.value(node.argument),
          "*",
          constant(node.operator.value === "-" ? -1 : 1),
        );
      case "FilterExpression":
        return this.filter(node.operand, node.filter);
      case "Ternary":
        return choice(this.condition(node.condition), this.value(node.trueExpr), this.value(node.falseExpr));
      case "SelectExpression":
        return choice(this.condition(node.test), this.value(node.lhs), MISSING);
      case "ObjectLiteral":
        return refuse("Liquid cannot make a map");
      default:
        return refuse("Liquid cannot spread a value over arguments");
    }
  }

  arguments(nodes: Expression[]): Arguments {
    const args: Arguments = { positional: [], named: new Map() };
    for (const node of nodes) {
      if (node.type === "KeywordArgumentExpression") args.named.set(node.key.value, this.value(node.value));
      else args.positional.push(this.value(node));
    }
    return args;
  }

  definition(node: Expression): Definition | undefined {
    if (node.type === "Identifier") return this.scope.definition(node.value);
    const outer = node.type === "MemberExpression" ? this.definition(node.object) : undefined;
    return outer && "module" in outer ? outer.module.definition(fieldOf(node) ?? "") : undefined;
  }

  table(node: Expression): Table | undefined {
    if (node.type !== "ObjectLiteral") {
      const definition = this.definition(node);
      return definition && "table" in definition ? definition.table : undefined;
    }
    return new Map(
      Array.from(node.value, ([key, value]) => {
        const name =
          key.type === "StringLiteral" || key.type === "IntegerLiteral"
            ? key.value
            : refuse("the keys of a map must be written out");
        return [name, this.value(value)];
      }),
    );
  }

  private filter(operand: Expression, node: Expression): Value {
    const [callee, args] = node.type === "CallExpression" ? [node.callee, node.args] : [node, []];
    if (callee.type !== "Identifier")
      refuse("a filter's result needs brackets before a field is read from it");
    const value = /^(?:join|length|count)$/.test(callee.value)
      ? this.container(operand)
      : this.value(operand);
    return applyFilter(this.context, callee.value, value, this.arguments(args));
  }

  private member(node: Member): Value {
    const { context } = this;
    const { object, property } = node;
    const [definition, field] = [this.definition(object), fieldOf(node)];
    if (definition && "namespace" in definition) {
      return (
        definition.namespace.get(field ?? "") ??
        refuse("the namespace was not given that field when it was made")
      );
    }
    const table = this.table(object);
    if (table) return lookUp(context, table, field === undefined ? this.value(property) : constant(field));
    const value = this.container(object);
    if (value.kind === "loop") return this.ofLoop(value, field ?? "");
    if (property.type !== "SliceExpression")
      return member(context, value, field === undefined ? this.value(property) : constant(field));
    const [start, stop, step] = [property.start, property.stop, property.step].map(
      (bound) => bound && this.value(bound),
    );
    if (!step) return slice(context, value, start, stop);
    return constantOf(step) === -1 && !start && !stop
      ? reversed(context, value)
      : refuse("a slice in Liquid has no step");
  }

  /** A missing value has no fields and no items in Liquid, so an empty map or list that stands in for one can be left out. */
  container(node: Expression): Value {
    const isEmpty = (one: Expression | undefined): boolean =>
      (one?.type === "ObjectLiteral" && one.value.size === 0) ||
      (one?.type === "ArrayLiteral" && one.value.length === 0);
    if (node.type === "BinaryExpression" && node.operator.value === "or" && isEmpty(node.right))
      return this.container(node.left);
    if (
      node.type === "FilterExpression" &&
      node.filter.type === "CallExpression" &&
      isEmpty(node.filter.args[0])
    ) {
      if (/^(?:default|d)$/.test(nameOf(node.filter.callee) ?? "")) return this.container(node.operand);
    }
    if (
      node.type === "CallExpression" &&
      node.callee.type === "MemberExpression" &&
      fieldOf(node.callee) === "get"
    ) {
      const [key, fallback] = node.args;
      if (key && isEmpty(fallback))
        return member(this.context, this.container(node.callee.object), this.value(key));
    }
    return this.value(node);
  }

  private ofLoop(loop: Value, field: string): Value {
    const { out } = this.context;
    const { head } = out.atom(loop);
    const known = ownValue(LOOP_FIELDS, field);
    if (known) return chain(`${head}.${known[0]}`, known[1]);
    if (head !== "forloop" || !/^(?:prev|next)item$/.test(field)) refuse(`a loop in Liquid has no ${field}`);
    const items = this.scope.read(LOOP_ITEMS);
    if (items.kind === "map") refuse("Liquid cannot find the neighbours of a map's item");
    if (field === "nextitem") return member(this.context, items, chain("forloop.index", COUNT));
    const before = member(
      this.context,
      items,
      out.atom(out.filter(chain("forloop.index0", COUNT), NUMBER, "minus", 1), "before"),
    );
    return { ...choice(flag("forloop.first"), MISSING, before), origin: before.origin };
  }

  private call(node: Call): Value {
    const { context } = this;
    const { callee } = node;
    const definition = this.definition(callee);
    if (definition && "macro" in definition) {
      const args = this.arguments(node.args);
      return context.out.captured(`${nameOf(callee) ?? fieldOf(callee)}_text`, () =>
        this.expand(definition.macro, args),
      );
    }
    if (callee.type !== "MemberExpression") {
      if (nameOf(callee) === "range")
        return range(
          context,
          node.args.map((bound) => this.value(bound)),
        );
      return refuse(`a prompt cannot call the function ${nameOf(callee) ?? "that this gives"}`);
    }
    const [table, method = ""] = [this.table(callee.object), fieldOf(callee)];
    if (table)
      return tableMethod(
        context,
        table,
        method,
        node.args.map((argument) => this.value(argument)),
      );
    const value = this.container(callee.object);
    if (value.kind !== "loop" || method !== "cycle")
      return applyMethod(context, method, value, this.arguments(node.args));
    const turn = context.out.filter(this.ofLoop(value, "index0"), COUNT, "modulo", node.args.length);
    return member(context, listOf(context, this.arguments(node.args).positional), turn);
  }

  private binary({ left, operator: { value: operator }, right }: Binary): Value {
    const { context } = this;
    if (
      COMPARISON.test(operator) &&
      left.type === "BinaryExpression" &&
      COMPARISON.test(left.operator.value)
    ) {
      // The parser keeps no brackets, and only `a < b < c` is sure to have had none.
      if (![operator, left.operator.value].every((one) => /^[<>]/.test(one)))
        refuse("compare two values at a time, and join the comparisons with and");
      return test(
        allOf(this.condition(left), compare(context, this.value(left.right), operator, this.value(right))),
      );
    }
    if (operator === "or" && left.type === "BinaryExpression" && left.operator.value === "or") {
      // Grouped from the right, the alternatives need no variable between them.
      return this.binary({ ...left, right: { ...left, left: left.right, right } });
    }
    const table = COMPARISON.test(operator) ? this.table(right) : undefined;
    if (table && (operator.endsWith("in") || (table.size === 0 && /^[=!]=$/.test(operator)))) {
      const holds = operator.endsWith("in")
        ? hasKey(context, table, this.value(left))
        : isEmptyMap(context, this.value(left));
      return test(/^(?:not|!)/.test(operator) ? not(holds) : holds);
    }
    const [first, second] = [this.value(left), this.value(right)];
    if (COMPARISON.test(operator)) return test(compareAsWritten(context, first, operator, second));
    if (operator === "~") return joined(context, [first, second]);
    if (operator === "or") return either(context, first, second);
    if (operator === "and") {
      if (first.kind === "bool" && first.isSure && second.kind === "bool" && second.isSure)
        return test(allOf(truth(context, first), truth(context, second)));
      const atom = first.form === "test" ? first : context.out.atom(first);
      return choice(truth(context, atom), second, first.form === "test" ? constant(false) : atom);
    }
    if (operator === "%" && first.kind === "text") {
      const values =
        right.type === "TupleLiteral" && second.form === "chain" ? (second.items ?? []) : [second];
      return percentFormat.apply(context, first, ...values);
    }
    return calculate(context, first, operator, second);
  }
}

export function nameOf(node: Expression): string | undefined {
  return node.type === "Identifier" ? node.value : undefined;
}

/** The `b` of `a.b`. */
export function fieldOf(node: Expression): string | undefined {
  return node.type === "MemberExpression" && !node.computed ? nameOf(node.property) : undefined;
}

/** `x.get("y")` and `x | default(false)` are true just when the value itself is. */
function withoutFalseFallback(value: Value): Value {
  if (value.form !== "choice" || value.yes.form !== "chain" || value.yes.filters.length > 0) return value;
  const { condition, yes, no } = value;
  const asksIfGiven =
    typeof condition === "object" && "holds" in condition && condition.holds === `${yes.head} != nil`;
  return asksIfGiven && constantOf(no) !== undefined && !constantOf(no) ? yes : value;
}
