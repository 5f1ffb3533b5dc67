import {
  AssignTag,
  CaseTag,
  ForTag,
  IfTag,
  TablerowTag,
  type Template,
  type Token,
  TypeGuards,
  toValueSync,
  UnlessTag,
  Value,
} from "liquidjs";
import type { InputType } from "../prompt/types.js";

/** One place where a template reads an input. */
export interface Use {
  name: string;
  /** The template works without the input here. */
  optional: boolean;
  /** What this use shows the input to be. */
  type?: InputType;
  /** As in `Input.fields`. */
  field?: string;
}

/** The steps to a value from an input, the input's name first. */
type Route = string[];

interface Scope {
  /** Loop variables, each with the route to its items where that is known. */
  aliases: ReadonlyMap<string, Route | undefined>;
  /** What the conditions around this place have tested. */
  tested: readonly Route[];
}

const EACH_ITEM = "[]";
/** An index or a computed key, past which nothing is known. */
const UNKNOWN = "[?]";
const LIST_FILTERS =
  /^(?:join|map|where|reject|sort|sort_natural|uniq|compact|concat|sum|array_to_sentence_string)$/;

/** Liquid can read these from any list or text, so they show no type, and a list need not be given them. */
export function isBuiltIn(field: string): boolean {
  return /^(?:size|first|last)(?:$|[.?])/.test(field);
}

/** The use of `route`, given what has been tested to exist. A route that is itself only tested is in `tested`. */
export function useOf(route: Route, tested: readonly Route[] = [], isList = false): Use {
  const [name = "", ...steps] = route;
  const [first] = steps;
  const optional = tested.some(([root]) => root === name);
  const listed = first === undefined ? isList : first === EACH_ITEM;
  const type = listed ? "list" : first && first !== UNKNOWN && !isBuiltIn(first) ? "dict" : undefined;

  const known = steps.includes(UNKNOWN) ? steps.slice(0, steps.indexOf(UNKNOWN)) : steps;
  while (known.at(-1) === EACH_ITEM) known.pop();
  const mayLack = tested.some(
    (guard) => guard.length > 1 && guard[0] === name && overlaps(guard.slice(1), known),
  );
  const field = known.join(".").replaceAll(`.${EACH_ITEM}`, EACH_ITEM);
  return { name, optional, type, field: field ? `${field}${mayLack ? "?" : ""}` : undefined };
}

function overlaps(a: Route, b: Route): boolean {
  return a.every((step, index) => index >= b.length || step === b[index]);
}

/** What a Liquid template reads from its inputs, as opposed to what it assigns itself. */
export function usesInLiquid(templates: Template[]): Use[] {
  const walker = new Walker();
  walker.walk(templates, { aliases: new Map(), tested: [] });
  return walker.uses;
}

class Walker {
  readonly uses: Use[] = [];
  /** The template's own names, each with the route that it stands for where that is certain. */
  private readonly assigned = new Map<string, Route | undefined>();

  walk(templates: Template[] | undefined, scope: Scope): void {
    for (const template of templates ?? []) {
      if (template instanceof IfTag || template instanceof UnlessTag) this.condition(template, scope);
      else if (template instanceof ForTag || template instanceof TablerowTag) this.loop(template, scope);
      else if (template instanceof AssignTag) this.assignment(template, scope);
      else this.other(template, scope);
    }
  }

  private condition(tag: IfTag | UnlessTag, scope: Scope): void {
    let otherwise = scope;
    for (const [index, { value, templates }] of tag.branches.entries()) {
      const guarded = { ...scope, tested: [...scope.tested, ...this.read(value, scope, true)] };
      const negated = tag instanceof UnlessTag && index === 0;
      if (negated) otherwise = guarded;
      this.walk(templates, negated ? scope : guarded);
    }
    this.walk(tag.elseTemplates, otherwise);
  }

  private loop(tag: ForTag | TablerowTag, scope: Scope): void {
    const [collection, ...options] = tag.arguments();
    const [route] = collection ? this.read(collection, scope, false, true) : [];
    for (const option of options) this.read(option, scope, false);
    const items = route && TypeGuards.isPropertyAccessToken(collection) ? [...route, EACH_ITEM] : undefined;
    const aliases = new Map(scope.aliases);
    for (const name of tag.blockScope()) aliases.set(name, name === tag.variable ? items : undefined);
    this.walk(tag.templates, { ...scope, aliases });
    if (tag instanceof ForTag) this.walk(tag.elseTemplates, scope);
  }

  private assignment(tag: AssignTag, scope: Scope): void {
    const [[value], [name]] = [tag.arguments(), tag.localScope()];
    if (!(value instanceof Value) || !name) return;
    const [route] = this.read(value, scope, false);
    const [only, second] = value.initial.postfix;
    const isPlain = value.filters.length === 0 && !second && TypeGuards.isPropertyAccessToken(only);
    const isCertain = isPlain && scope.tested.length === 0 && !this.assigned.has(name.content);
    this.assigned.set(name.content, isCertain ? route : undefined);
  }

  private other(template: Template, scope: Scope): void {
    for (const argument of template.arguments?.() ?? [])
      this.read(argument, scope, template instanceof CaseTag);
    if (template.children) this.walk(toValueSync(template.children(false, true)), scope);
    for (const name of template.localScope?.() ?? []) this.assigned.set(name.content, undefined);
  }

  /** Records the uses in an expression, and returns their routes. */
  private read(value: Value | Token, scope: Scope, isTest: boolean, isList = false): Route[] {
    if (value instanceof Value) {
      const names = value.filters.map((filter) => filter.name);
      const lenient = isTest || names.includes("default");
      const listed = LIST_FILTERS.test(names[0] ?? "");
      const routes = value.initial.postfix.flatMap((token) => this.read(token, scope, lenient, listed));
      for (const argument of value.filters.flatMap((filter) => filter.args)) {
        const token = Array.isArray(argument) ? argument[1] : argument;
        if (token) this.read(token, scope, isTest);
      }
      return routes;
    }
    if (TypeGuards.isRangeToken(value)) {
      for (const end of [value.lhs, value.rhs]) this.read(end, scope, isTest);
      return [];
    }
    const route = this.routeOf(value, scope, isTest);
    if (route === undefined) return [];
    this.uses.push(useOf(route, isTest ? [...scope.tested, route] : scope.tested, isList));
    return [route];
  }

  private routeOf(token: Token, scope: Scope, isTest: boolean): Route | undefined {
    if (!TypeGuards.isPropertyAccessToken(token) || token.variable) return undefined;
    const [root = UNKNOWN, ...steps] = token.props.map((step) => {
      if (TypeGuards.isWordToken(step) || TypeGuards.isQuotedToken(step)) {
        return /[.?[\]]/.test(step.content) ? UNKNOWN : step.content;
      }
      this.read(step, scope, isTest);
      return UNKNOWN;
    });
    if (scope.aliases.has(root)) return scope.aliases.get(root)?.concat(steps);
    if (this.assigned.has(root)) return this.assigned.get(root)?.concat(steps);
    if (root === UNKNOWN) return undefined;
    // `names[0]` shows a list, but nothing about its other items.
    return TypeGuards.isNumberToken(token.props[1]) ? [root, EACH_ITEM, UNKNOWN] : [root, ...steps];
  }
}
