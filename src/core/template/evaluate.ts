import { type Token, TypeGuards, type Value } from "liquidjs";
import {
  dispensable,
  type Flow,
  fingerprint,
  literal,
  type Made,
  type Route,
  someOf,
  type Tracer,
} from "./flow.js";
import { demandOf, FILTERS, takesExpression } from "./language.js";
import { parseExpression } from "./liquid.js";
import { EACH, FIRST, LAST } from "./uses.js";

export interface Scope {
  flowOf(name: string): Flow;
  /** What the conditions around this place have tested. */
  tested: readonly Route[];
}

export type Expression = Pick<Value, "initial"> & {
  filters: Pick<Value["filters"][number], "name" | "args">[];
};

/** A name that a path can spell. */
const isPlain = (name: string): boolean => /^[^.?[\]]+$/.test(name);

function stepsOfKey(key: string | number): string[] | undefined {
  if (typeof key === "number") return Number.isSafeInteger(key) ? [`[${key}]`] : undefined;
  return isPlain(key) ? [key] : undefined;
}

/** Filters take `"author.name"` for two steps. */
function stepsOfPath(path: string | number): string[] | undefined {
  const steps = String(path).split(".");
  if (!steps.every((step) => isPlain(step) && !/\s/.test(step))) return undefined;
  return steps.map((step) => (/^\d+$/.test(step) ? `[${step}]` : step));
}

/** Runs expressions on flows in place of values. */
export class Evaluator {
  /** One for each place in the template, kept from pass to pass so that a loop's turns meet the same one. */
  private readonly made: Made[] = [];
  private nextMade = 0;

  constructor(private readonly tracer: Tracer) {}

  /** Starts another pass over the template, and tells what the last one has left. */
  restart(): string {
    this.nextMade = 0;
    return this.made.map(({ from, items }) => `${fingerprint(from)}/${fingerprint(items)}`).join(";");
  }

  make(kind: Made["kind"], parts: Partial<Pick<Made, "from" | "items" | "words">>): Flow {
    const id = this.nextMade++;
    const fresh: Made = { kind, id: String(id), from: [], items: [], words: [], ...parts };
    this.made[id] = Object.assign(this.made[id] ?? {}, fresh);
    return [this.made[id]];
  }

  /** Evaluates what is then written, tested or computed with. */
  read(value: Expression | Token, scope: Scope, isTest: boolean): Flow {
    const flow =
      "initial" in value ? this.evaluate(value, scope, isTest) : this.operand(value, scope, isTest);
    this.tracer.use(flow, scope.tested, isTest);
    return flow;
  }

  /** `tests` takes the operands, which a condition shows to be there. */
  evaluate({ initial, filters }: Expression, scope: Scope, isTest: boolean, tests: Flow[] = []): Flow {
    const lastDefault = filters.findLastIndex(({ name }) => name === "default");
    const operands = initial.postfix
      .filter((token) => !TypeGuards.isOperatorToken(token))
      .map((token) => this.operand(token, scope, isTest || lastDefault >= 0));
    tests.push(...operands);
    let [flow = []] = operands;
    if (initial.postfix.length > 1) {
      flow = this.text(this.tracer.union(operands), [], scope, isTest || lastDefault >= 0);
    }
    for (const [at, filter] of filters.entries()) {
      const args = filter.args.flatMap(
        (argument) => (Array.isArray(argument) ? argument[1] : argument) ?? [],
      );
      flow = this.filter(filter.name, flow, args, scope, { isTest, isLenient: isTest || at < lastDefault });
    }
    return flow;
  }

  operand(token: Token, scope: Scope, isTest: boolean): Flow {
    if (TypeGuards.isQuotedToken(token) || TypeGuards.isNumberToken(token)) return literal(token.content);
    if (TypeGuards.isRangeToken(token)) {
      const ends = [token.lhs, token.rhs].map((end) => this.read(end, scope, isTest));
      const from = this.tracer.union(ends);
      this.tracer.demand(from, "a small number");
      return this.make("text", { from });
    }
    if (!TypeGuards.isPropertyAccessToken(token)) return literal(null);

    const keys = token.props.map((key) =>
      TypeGuards.isWordToken(key) ? literal(key.content) : this.read(key, scope, isTest),
    );
    const root = token.variable
      ? this.operand(token.variable, scope, isTest)
      : this.named(keys.shift() ?? [], scope);
    // `names[0]` shows a list, as `names | first` does not.
    if (!token.variable && TypeGuards.isNumberToken(token.props[1])) {
      const inputs = root.filter((source) => source.kind === "place" && source.route.length === 1);
      this.tracer.itemsOf(inputs, scope.tested, true);
    }
    return keys.reduce((flow, key) => this.tracer.lookUp(flow, key, stepsOfKey), root);
  }

  /** `[name]` reads whichever variable `name` names. */
  private named(name: Flow, scope: Scope): Flow {
    const names = name.flatMap((source) => (source.kind === "literal" ? String(source.value) : []));
    if (names.length < name.length) this.tracer.isLost = true;
    return this.tracer.union(names.filter((one) => one !== "").map((one) => scope.flowOf(one)));
  }

  private text(from: Flow, words: string[], scope: Scope, isTest: boolean, others: Flow = []): Flow {
    this.tracer.use(from, scope.tested, isTest);
    return this.make("text", { from: this.tracer.union([from, others]), words });
  }

  private filter(
    name: string,
    value: Flow,
    args: Token[],
    scope: Scope,
    { isTest, isLenient }: { isTest: boolean; isLenient: boolean },
  ): Flow {
    const { tracer } = this;
    const role = FILTERS.get(name)?.role ?? "same";
    const given = args.map((argument) => this.read(argument, scope, isTest));
    const [first = []] = given;
    const demand = demandOf(name);
    if (demand) tracer.demand([value, ...given][demand.operand] ?? [], demand.wanted);
    const items = (of = value, lenient = isLenient): Flow => tracer.itemsOf(of, scope.tested, lenient);
    const text = (from: Flow): Flow => this.text(from, [name], scope, isLenient, tracer.union(given));
    const list = (of: Flow, from: Flow = []): Flow => this.make("list", { items: of, from });
    const keyOf = (of: Flow): Flow => {
      if (takesExpression(name)) return this.keyByExpression(of, args, given, scope);
      return given.length > 0 ? tracer.lookUp(of, first, stepsOfPath) : of;
    };
    /** An item without the key is sorted, grouped or passed over all the same. */
    const testedByKey = (): { all: Flow; key: Flow } => {
      const all = items();
      const key = keyOf(all);
      tracer.use(key, scope.tested, true);
      return { all, key };
    };

    switch (role) {
      case "text":
      case "json":
      case "measure":
        return text(value);
      case "join":
        return text(items());
      case "map":
        return list(keyOf(items()));
      case "sum":
        return text(keyOf(items()));
      case "order":
        return list(testedByKey().all);
      case "select":
        return list(someOf(testedByKey().all));
      case "find":
        return someOf(testedByKey().all);
      case "ask":
        return this.text(testedByKey().key, [name], scope, true, tracer.union(given));
      case "group": {
        const { all, key } = testedByKey();
        return list(this.make("group", { from: someOf(key), items: all }));
      }
      case "compact":
        return list(dispensable(someOf(items())));
      case "concat":
        return list(tracer.union([items(), items(first, isTest)]));
      case "add":
        return list(tracer.union([items(), first]));
      case "slice":
        return list(tracer.step(value, EACH), tracer.union([value, ...given]));
      case "sample": {
        const picked = tracer.step(value, FIRST);
        tracer.use(picked, scope.tested, isLenient);
        const any = someOf(tracer.step(value, EACH));
        return args.length > 0 ? list(any, value) : tracer.step(value, "[?]");
      }
      case "first":
      case "last":
        return tracer.step(value, role === "first" ? FIRST : LAST);
      case "default":
        return tracer.either([dispensable(value), first]);
      case "same":
        return value;
    }
  }

  /** The `"doc", "doc.score > 3"` of `where_exp`. One that is not written out counts as a computed key. */
  private keyByExpression(items: Flow, [alias, source]: Token[], given: Flow[], scope: Scope): Flow {
    const isWritten = TypeGuards.isQuotedToken(alias) && TypeGuards.isQuotedToken(source);
    const expression = isWritten ? parseExpression(source.content) : undefined;
    if (!isWritten || !expression) return this.tracer.step(items, this.tracer.computedStep(given.flat()));
    const flowOf = (name: string): Flow => (name === alias.content ? items : scope.flowOf(name));
    return this.evaluate(expression, { ...scope, flowOf }, true);
  }
}
