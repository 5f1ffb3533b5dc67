import type { Translated } from "../translated.js";
import { comment, lessLineEnd, type Part, tag } from "./layout.js";
import { isLogic, logicTest } from "./logic.js";
import { counter, entering, evaluate, NO_SUCH_HELPER, type Scope, TOP } from "./scope.js";
import {
  type Block,
  type Call,
  type Expression,
  helperName,
  literalIn,
  type Mustache,
  named,
  type Parsed,
  type PartialCall,
  type Program,
  parseHandlebars,
  type Statement,
} from "./syntax.js";
import type { Value } from "./values.js";
import { type Site, type Test, Writer, type WriterOptions } from "./writer.js";

/** What a dialect adds to Handlebars. A `Mark` stands between texts, as a change of role does. */
export interface Helpers<Mark> {
  inline: ReadonlyMap<string, (site: Site) => Part | { mark: Mark }>;
  /** The helpers for conditions that it defines, so that their meaning is no guess. */
  conditions: readonly string[];
}

export type Marked<Mark> = Part | { mark: Mark };

/** The second name in `as |item i|` is a position. Any other, such as `key`, shows a loop over a map. */
const POSITION = /^(?:[ijn]|idx|pos\w*|\w*[iI]ndex)$/;

export function fromHandlebars(source: string, options: WriterOptions = {}): Translated {
  const writer = new Writer(options);
  const parts = handlebarsParts<never>(source, writer, { inline: new Map(), conditions: [] });
  return writer.translated(parts.filter(isPart));
}

export function handlebarsParts<Mark>(
  source: string,
  writer: Writer,
  helpers: Helpers<Mark>,
): Marked<Mark>[] {
  const parsed = parseHandlebars(source);
  return writer.twice(() => new Translator(parsed, writer, helpers).program(parsed.program, TOP));
}

export function isPart<Mark>(part: Marked<Mark>): part is Part {
  return !("mark" in part);
}

class Translator<Mark> {
  constructor(
    private readonly parsed: Parsed,
    private readonly writer: Writer,
    private readonly helpers: Helpers<Mark>,
  ) {}

  program(program: Program | undefined, scope: Scope): Marked<Mark>[] {
    return program?.body.flatMap((statement) => this.statement(statement, scope)) ?? [];
  }

  private statement(node: Statement, scope: Scope): Marked<Mark>[] {
    switch (node.type) {
      case "ContentStatement":
        return [{ text: node.value }];
      case "CommentStatement":
        return [comment(node.value)];
      case "MustacheStatement":
        return [this.mustache(node, scope)];
      case "BlockStatement":
        return this.block(node, scope);
      case "PartialStatement":
        return this.partial(node, scope);
      default:
        throw this.writer.refusal(this.parsed.placeOf(node), "a fragment is a file, and takes no block");
    }
  }

  private siteOf(call: Call, scope: Scope): Site {
    const { writer } = this;
    const place = this.parsed.placeOf(call);
    const read = (expression: Expression | undefined): Value => {
      if (!expression) throw writer.refusal(place, "it lacks a value");
      return evaluate(expression, scope, place, writer);
    };
    return { call, place, writer, read };
  }

  private mustache(node: Mustache, scope: Scope): Marked<Mark> {
    const site = this.siteOf(node, scope);
    const name = helperName(node) ?? "";
    const helper = scope.aliases.has(name) ? undefined : this.helpers.inline.get(name);
    if (helper) return helper(site);
    if (node.path.type !== "PathExpression") throw this.writer.refusal(site.place, "it names no value");
    if (node.escaped) this.writer.warnOfEscaping(site.place, "Handlebars");
    const isCall = node.params.length > 0 || node.hash;
    return this.writer.print(site.read(isCall ? { ...node, type: "SubExpression" } : node.path));
  }

  private block(node: Block, scope: Scope): Marked<Mark>[] {
    const site = this.siteOf(node, scope);
    const { writer, place } = site;
    const name = helperName(node) ?? "";
    const [argument, surplus] = node.params;
    if (isLogic(node)) return this.logic(node, node, scope);
    if (/^(?:if|unless|each|with)$/.test(name)) {
      if (surplus) throw writer.refusal(place, `#${name} takes one value`);
      if (/^(?:if|unless)$/.test(name) && argument?.type === "SubExpression" && isLogic(argument))
        return this.logic(argument, name === "if" ? node : inverted(node), scope);
      return this.builtIn(name, site.read(argument), node, scope);
    }
    if (this.helpers.inline.has(name))
      throw writer.refusal(
        place,
        `${name} is no block, so the text in it is lost`,
        `write {{${name} …}} alone`,
      );
    if (argument || node.hash)
      throw writer.refusal(place, `the helper ${name} is your app's own code`, NO_SUCH_HELPER);

    const value = site.read(node.path);
    const meant = { flag: "if", list: "each", map: "with" }[String(writer.values.kindOf(value))];
    if (meant) return this.builtIn(meant, value, node, scope);
    const hint = "write #if, #each or #with, or give --from mustache if the file is Mustache";
    throw writer.refusal(place, "it may be a condition, a loop or a helper", hint);
  }

  private logic(call: Call, node: Block, scope: Scope): Marked<Mark>[] {
    const site = this.siteOf(node, scope);
    const message =
      "your helpers for conditions are taken to compare as === and < do, and to take [] for false";
    if (!this.helpers.conditions.includes(helperName(call) ?? ""))
      this.writer.warn(
        site.place,
        message,
        "if your app's own differ, compare the results with `prompts render`",
      );
    return this.condition(logicTest(call, site), node, scope);
  }

  private builtIn(name: string, value: Value, node: Block, scope: Scope): Marked<Mark>[] {
    if (name === "each") return this.each(value, node, scope);
    const zeroIsTrue = name === "with" || literalIn(named(node, "includeZero")) === true;
    const test = this.writer.truth(value, { zeroIsTrue });
    if (name === "unless") return this.condition(test, inverted(node), scope);
    if (name === "if") return this.condition(test, node, scope);
    const [alias] = node.program?.blockParams ?? [];
    const aliases = alias ? new Map(scope.aliases).set(alias, () => value) : scope.aliases;
    return this.condition(test, node, scope, { ...entering(scope, value), aliases });
  }

  private condition(test: Test, node: Block, scope: Scope, inner = scope): Marked<Mark>[] {
    const place = this.parsed.placeOf(node);
    const yes = this.writer.within(test.about, place, () => this.program(node.program, inner));
    return branches(test, yes, this.otherwise(node, scope));
  }

  private otherwise(node: Block, scope: Scope): Marked<Mark>[] {
    return this.writer.within(undefined, this.parsed.placeOf(node), () => this.program(node.inverse, scope));
  }

  private each(list: Value, node: Block, scope: Scope): Marked<Mark>[] {
    const { writer } = this;
    const { values } = writer;
    const place = this.parsed.placeOf(node);
    const [alias, second] = node.program?.blockParams ?? [];
    const hasKeys = second === undefined ? readsKey(node.program) : !POSITION.test(second);
    const isMap = values.isDescribed(list)
      ? values.kindOf(list) === "map"
      : hasKeys || values.isUsed(list.route, "paired");
    values.note(list, isMap ? "paired" : "looped");
    // An input's type keeps a map out, but nothing checks what lies within one.
    if (!isMap && list.route.length !== 1 && !values.isDescribed(list)) {
      const hint = "if it is a map, add `as |value key|` and import it again";
      writer.warn(place, `${place.source} is taken for a loop over a list`, hint);
    }

    const loop = (): Marked<Mark>[] =>
      writer.looping(list, isMap ? "entry" : alias, place, (name) => {
        const item = isMap ? { code: `${name}[1]`, route: [] } : values.item(list, name);
        const key: Value | undefined = isMap ? { code: `${name}[0]`, route: [], kind: "text" } : undefined;
        const loops = [{ key }, ...scope.loops];
        const aliases = new Map(scope.aliases);
        if (alias) aliases.set(alias, () => item);
        if (second) aliases.set(second, (at) => counter("key", at.loops.length - loops.length, at) ?? item);
        const body = this.program(node.program, { ...entering(scope, item), aliases, loops });
        return [tag(`for ${name} in ${list.code}`), ...body, tag("endfor")];
      });
    const otherwise = this.otherwise(node, scope);
    if (!writer.needsGuard(list, true) && otherwise.length === 0) return loop();
    const test = { setup: [], condition: `${list.code}.size > 0` };
    return branches(test, writer.within(list, place, loop), otherwise);
  }

  private partial(node: PartialCall, scope: Scope): Marked<Mark>[] {
    const { writer } = this;
    const place = this.parsed.placeOf(node);
    const { name, params, hash, indent } = node;
    if (name.type === "SubExpression") throw writer.refusal(place, "a fragment's name is fixed");
    const read = (expression: Expression): Value => evaluate(expression, scope, place, writer);
    const [given] = params.filter(
      (one) => one.type !== "PathExpression" || !/^(?:this|\.)$/.test(one.original),
    );
    const context = given ? { value: read(given) } : scope.contexts[0];
    const passed = hash?.pairs.map(({ key, value }) => [key, read(value)] as const) ?? [];
    const contexts = [{ ...context, named: new Map([...(context?.named ?? []), ...passed]) }];

    const written = name.type === "PathExpression" ? name.original : String(name.value);
    const parts = writer.partial(written, place, (partial) => {
      const parsed = parseHandlebars(partial.source, partial.file);
      const inner = { ...scope, contexts, aliases: new Map() };
      const all = new Translator(parsed, writer, this.helpers).program(parsed.program, inner);
      return all.every(isPart) ? writer.asFragment(partial, all) : all;
    });
    if (!indent || parts.length === 0) return parts;
    const body = parts.every(isPart) && lessLineEnd(parts);
    if (!body) throw writer.refusal(place, "it is indented", "move it to the start of its line");
    // Handlebars indents what a partial writes, the lines of its values too.
    const text = writer.freeName("lines");
    const shown = `{{ ${text} | replace: "\\n", ${JSON.stringify(`\n${indent}`)} }}`;
    const captured = [{ code: `{% capture ${text} %}` }, ...body, tag("endcapture")];
    return [...captured, { text: indent }, { code: shown }, { text: "\n" }];
  }
}

function inverted(node: Block): Block {
  return { ...node, program: node.inverse, inverse: node.program };
}

function branches<Mark>(test: Omit<Test, "about">, yes: Marked<Mark>[], no: Marked<Mark>[]): Marked<Mark>[] {
  const { setup, condition } = test;
  if (yes.length === 0) return [...setup, tag(`unless ${condition}`), ...no, tag("endunless")];
  return [...setup, tag(`if ${condition}`), ...yes, ...asElse(no)];
}

/** An `else` that is nothing but another condition becomes an `elsif`. */
function asElse<Mark>(parts: Marked<Mark>[]): Marked<Mark>[] {
  const controls = parts.map((part) => ("control" in part ? part.control : ""));
  let depth = 0;
  const closesAt = controls.findIndex((control) => {
    depth += Number(control.startsWith("{% if ")) - Number(control === "{% endif %}");
    return depth === 0;
  });
  const [first = ""] = controls;
  if (first.startsWith("{% if ") && closesAt === parts.length - 1)
    return [{ control: first.replace("if", "elsif") }, ...parts.slice(1)];
  return [...(parts.length > 0 ? [tag("else")] : []), ...parts, tag("endif")];
}

/** Whether a loop's body reads `@key`, which only a loop over a map has reason to. */
function readsKey(program: Program | undefined, level = 0): boolean {
  const isKey = (expression: Expression): boolean =>
    expression.type === "SubExpression"
      ? expression.params.some(isKey)
      : expression.type === "PathExpression" &&
        expression.data &&
        expression.depth === level &&
        expression.parts[0] === "key";
  return (program?.body ?? []).some((node) => {
    if ("params" in node && [...node.params, "path" in node ? node.path : node.name].some(isKey)) return true;
    if (node.type !== "BlockStatement") return false;
    return (
      readsKey(node.program, level + Number(helperName(node) === "each")) || readsKey(node.inverse, level)
    );
  });
}
