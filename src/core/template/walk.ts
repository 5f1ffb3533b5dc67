import {
  AssignTag,
  BreakTag,
  CaptureTag,
  CaseTag,
  ContinueTag,
  ForTag,
  IfTag,
  type Token as LiquidToken,
  TablerowTag,
  type Template,
  TypeGuards,
  toValueSync,
  UnlessTag,
} from "liquidjs";
import { Evaluator, type Expression, type Scope } from "./evaluate.js";
import {
  type Demand,
  dispensable,
  type Flow,
  fingerprint,
  guarded,
  literal,
  placeAt,
  type Route,
  routesIn,
  Tracer,
} from "./flow.js";
import type { Token } from "./scan.js";
import type { Use } from "./uses.js";

/** A loop hands what it assigns to its next turn, so the text is walked until that brings nothing new. */
const MOST_PASSES = 12;

/** What a Liquid template reads from its inputs, as opposed to what it assigns itself. */
export function usesInLiquid(templates: Template[], tokens: Token[]): Use[] {
  const walker = new Walker();
  const { uses, isLost } = walker.run(templates);
  if (!isLost) return uses;
  // With no telling which name reads what, each name counts as read from each input.
  const everyWord = new Tracer().computedStep([...new Set(tokens.flatMap(wordsOf))].flatMap(literal));
  const names = new Set(uses.map(({ name }) => name));
  return [
    ...uses,
    ...[...names].map((name) => ({ name, steps: [everyWord], optional: true, mayLack: true })),
  ];
}

export function demandsInLiquid(templates: Template[]): Demand[] {
  return new Walker().run(templates).demands;
}

function wordsOf(token: Token): string[] {
  if (token.kind === "text") return [];
  return token.kind === "variable" ? token.fields : (token.rest.match(/[\w\u0080-\uffff-]+/g) ?? []);
}

/** What the template's own names stand for, along one way through it. */
class Names {
  readonly own = new Map<string, Flow>();

  constructor(readonly before?: Names) {}

  get(name: string): Flow | undefined {
    return this.own.get(name) ?? this.before?.get(name);
  }

  /** All that was assigned since `start`, as it is now. */
  since(start: Names): Names {
    const copy = new Names(start);
    for (let names: Names | undefined = this; names && names !== start; names = names.before) {
      for (const [name, flow] of names.own) if (!copy.own.has(name)) copy.own.set(name, flow);
    }
    return copy;
  }
}

/** Where the walk is. */
interface Site {
  names: Names;
  /** Loop variables, which hide names and inputs alike. */
  aliases: ReadonlyMap<string, Flow>;
  tested: readonly Route[];
  /** The innermost loop, with the ways by which a turn ends early. */
  loop?: { start: Names; exits: Names[] };
  /** Takes all that is written within a `capture`. */
  written?: Flow[];
}

class Walker {
  private readonly tracer = new Tracer();
  private readonly evaluator = new Evaluator(this.tracer);
  /** What each loop had assigned at the end of a turn, in the last pass. */
  private readonly carried = new Map<Template, Map<string, Flow>>();

  run(templates: Template[]): Tracer {
    let last = "";
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      this.tracer.uses = [];
      this.walk(templates, { names: new Names(), aliases: new Map(), tested: [] });
      const flows = [...this.carried.values()].flatMap((names) => [...names.values()]);
      if (flows.length === 0) return this.tracer;
      const state = [this.evaluator.restart(), ...flows.map(fingerprint)].join("\n");
      if (state === last) return this.tracer;
      last = state;
    }
    this.tracer.isLost = true;
    return this.tracer;
  }

  private walk(templates: Template[] | undefined, site: Site): void {
    for (const template of templates ?? []) {
      if (template instanceof IfTag || template instanceof UnlessTag) this.condition(template, site);
      else if (template instanceof CaseTag) this.choice(template, site);
      else if (template instanceof ForTag || template instanceof TablerowTag) this.loop(template, site);
      else if (template instanceof AssignTag) this.assignment(template, site);
      else if (template instanceof CaptureTag) this.capture(template, site);
      else if (template instanceof BreakTag || template instanceof ContinueTag) {
        site.loop?.exits.push(site.names.since(site.loop.start));
      } else this.other(template, site);
    }
  }

  private scopeOf({ aliases, names, tested }: Site): Scope {
    return { tested, flowOf: (name) => aliases.get(name) ?? names.get(name) ?? placeAt([name]) };
  }

  /** Walks one of several ways, and gives what it assigns. */
  private branch(templates: Template[] | undefined, site: Site): Names {
    const names = new Names(site.names);
    this.walk(templates, { ...site, names });
    return names;
  }

  /** Where one way leaves a name unassigned, it stays an input that callers may give. */
  private join(into: Names, ways: ReadonlyMap<string, Flow>[]): void {
    const assigned = new Map<string, Flow[]>();
    for (const [name, flow] of ways.flatMap((way) => [...way])) {
      if (!assigned.get(name)?.push(flow)) assigned.set(name, [flow]);
    }
    for (const [name, flows] of assigned) {
      if (flows.length < ways.length) flows.push(into.get(name) ?? dispensable(placeAt([name])));
      into.own.set(name, this.tracer.either(flows));
    }
  }

  private condition(tag: IfTag | UnlessTag, site: Site): void {
    let otherwise = site;
    const ways = tag.branches.map(({ value, templates }, at) => {
      const tests: Flow[] = [];
      const result = this.evaluator.evaluate(value, this.scopeOf(site), true, tests);
      this.tracer.use(result, site.tested, true);
      const whenTrue = { ...site, tested: [...site.tested, ...routesIn([...tests.flat(), ...result])] };
      const isNegated = tag instanceof UnlessTag && at === 0;
      if (isNegated) otherwise = whenTrue;
      return this.branch(templates, isNegated ? site : whenTrue).own;
    });
    this.join(site.names, [...ways, this.branch(tag.elseTemplates, otherwise).own]);
  }

  /** Every `when` that matches is run, so each may find what those before it assigned. */
  private choice(tag: CaseTag, site: Site): void {
    this.evaluator.read(tag.value, this.scopeOf(site), true);
    const soFar = { ...site, names: new Names(site.names) };
    const ways = tag.branches.map(({ values, templates }) => {
      for (const value of values) this.evaluator.read(value, this.scopeOf(soFar), true);
      const { own } = this.branch(templates, soFar);
      this.join(soFar.names, [own, new Map()]);
      return own;
    });
    this.join(site.names, [...ways, this.branch(tag.elseTemplates, site).own]);
  }

  private loop(tag: ForTag | TablerowTag, site: Site): void {
    const scope = this.scopeOf(site);
    const [, ...options] = tag.arguments();
    const items = this.tracer.itemsOf(
      this.evaluator.operand(tag.collection, scope, false),
      site.tested,
      false,
    );
    // `reversed` has no value.
    for (const option of options.filter(Boolean)) {
      const goesOn = tag instanceof ForTag && "getText" in option && option.getText() === "continue";
      if (!goesOn) this.evaluator.read(option, scope, false);
    }
    const aliases = new Map(site.aliases);
    for (const name of tag.blockScope()) aliases.set(name, this.evaluator.make("text", {}));
    aliases.set(tag.variable, items);

    const start = new Names(site.names);
    this.join(start, [this.carried.get(tag) ?? new Map(), new Map()]);
    const loop = { start, exits: [] as Names[] };
    const end = this.branch(tag.templates, { ...site, names: start, aliases, loop });
    this.join(start, [end.own, ...loop.exits.map(({ own }) => own)]);
    this.carried.set(tag, start.own);
    this.join(site.names, [start.own, this.branch(tag instanceof ForTag ? tag.elseTemplates : [], site).own]);
  }

  /** An assignment asks nothing of callers: that is left to the uses of its name. */
  private assignment(tag: AssignTag, site: Site): void {
    const [[value], [name]] = [tag.arguments(), tag.localScope()];
    if (!value || !("initial" in value) || !name) return;
    const flow = this.evaluator.evaluate(value as Expression, this.scopeOf(site), false);
    this.tracer.use(flow, site.tested, true);
    site.names.own.set(name.content, guarded(flow, site.tested));
  }

  private capture(tag: CaptureTag, site: Site): void {
    const written: Flow[] = [];
    this.walk(tag.templates, { ...site, written });
    const isText = tag.templates.length === 1 && TypeGuards.isHTMLToken(tag.templates[0]?.token);
    const from = written.flat();
    site.names.own.set(tag.variable, isText ? from : this.evaluator.make("text", { from }));
  }

  private other(template: Template, site: Site): void {
    const { token } = template;
    if (TypeGuards.isHTMLToken(token)) site.written?.push(literal(token.getContent()));
    for (const argument of template.arguments?.() ?? []) {
      const flow = this.evaluator.read(argument as Expression | LiquidToken, this.scopeOf(site), false);
      site.written?.push(flow);
    }
    if (template.children) this.walk(toValueSync(template.children(false, true)), site);
    // A counter takes the place of an input of its name, but not of an assigned name.
    for (const { content: name } of template.localScope?.() ?? []) {
      const assigned = (site.names.get(name) ?? []).filter(
        (one) => one.kind !== "place" || one.route.join() !== name,
      );
      site.names.own.set(name, this.tracer.union([assigned, this.evaluator.make("text", {})]));
    }
  }
}
