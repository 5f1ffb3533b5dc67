import type { InvalidError, Problem } from "../../../base/errors.js";
import { type JsonObject, shortened } from "../../../base/json.js";
import { LIMITS } from "../../../base/limits.js";
import { includeTag } from "../../../core/fragments/names.js";
import { type Comparison, compared, flag } from "../jinja/liquid/conditions.js";
import { allowMissing } from "../missing-values.js";
import { type Included, type Translated, type TranslateOptions, untranslatable } from "../translated.js";
import { addOnce } from "../translation.js";
import { lessLineEnd, liquidOf, type Part, tag } from "./layout.js";
import type { Call, Expression } from "./syntax.js";
import { isName, schemaOf, type Value, Values } from "./values.js";

export interface WriterOptions extends TranslateOptions {
  /** A JSON Schema of all the inputs, which says more than `inputs` can. */
  schema?: JsonObject;
  /** The engine was set to leave `<` and `&` in values as they are. */
  noEscape?: boolean;
  /** A value that the text is sure to write must be given. Otherwise a missing one is blank, as it was there. */
  requiresValues?: boolean;
}

/** A tag of the source. */
export interface Place {
  source: string;
  line: number;
}

/** A tag, as a helper sees it. */
export interface Site {
  call: Call;
  place: Place;
  writer: Writer;
  read(expression: Expression | undefined): Value;
}

/** A Liquid condition, with the tags that must come before it. */
export interface Test {
  setup: Part[];
  condition: string;
  /** The value that is there when it holds. */
  about?: Value;
}

interface Block {
  route: Value["route"];
  /** The name of a loop's item. */
  item?: string;
}

/** Partials that each include another twice would otherwise take for ever. */
const MOST_PARTIALS = 10_000;

/** It names no tag, so that a prompt gets it once. */
const LISTS_DIFFER: Problem = {
  message: `a list that JavaScript writes as x,y comes out as ["x","y"]`,
  hint: 'if you pass one, write {{ name | join: "," }}',
};

const startsWith = (route: Value["route"], start: Value["route"]): boolean =>
  start.length > 0 && start.every((step, at) => step === route[at]);

/** Writes in Liquid what Handlebars and Mustache have in common: JavaScript's values, and partials. */
export class Writer {
  readonly values: Values;
  private readonly warnings: Problem[] = [];
  private readonly fragments = new Map<string, string>();
  private readonly open: Block[] = [];
  private readonly partials: Included[] = [];
  private partialsRead = 0;
  /** A field is read that no schema promises. */
  private readsLooseField = false;

  constructor(readonly options: WriterOptions) {
    this.values = new Values(options.schema ?? schemaOf(options.inputs));
  }

  /** A first pass learns how each value is used, so that the second can test it in the simplest way. */
  twice<T>(pass: () => T): T {
    pass();
    this.fragments.clear();
    this.warnings.length = 0;
    return pass();
  }

  translated(parts: readonly Part[]): Translated {
    const { fragments, warnings, values } = this;
    const text = liquidOf(parts);
    if (this.options.requiresValues) return { text, inputs: values.declarations(), fragments, warnings };
    const lenient = allowMissing(text, fragments, (name) => values.typeOf(name));
    const isCovered = this.options.schema?.properties && !this.readsLooseField;
    return { inputs: lenient.inputs, text: isCovered ? text : lenient.text, fragments, warnings };
  }

  refusal({ source, line }: Place, reason: string, hint?: string): InvalidError {
    const construct = shortened(source.replace(/\s+/g, " "), 60);
    return untranslatable(construct, reason, { ...this.inPartial(), line }, hint);
  }

  warn({ line }: Place, message: string, hint: string): void {
    addOnce(this.warnings, { ...this.inPartial(), line, message, hint });
  }

  warnOfEscaping(place: Place, engine: string): void {
    if (this.options.noEscape) return;
    const message = `values are inserted as they are, where ${engine} by default escapes them for HTML`;
    this.warn(place, message, "if the model should see &lt; for <, write {{ name | escape }}");
  }

  get isInBlock(): boolean {
    return this.open.length > 0;
  }

  input(name: string, place: Place): Value {
    const value = this.values.input(name);
    if (!value) throw this.refusal(place, `an input cannot be called ${JSON.stringify(name)}`);
    return value;
  }

  print(value: Value): Part {
    if (value.constant !== undefined) return { text: value.constant };
    this.values.note(value, "printed");
    const isKnown = value.kind ?? (this.values.isDescribed(value) || this.values.kindOf(value) === "list");
    if (!isKnown && !this.options.requiresValues) addOnce(this.warnings, LISTS_DIFFER);
    const filters = [
      ...(this.values.kindOf(value) === "list" ? ['join: ","'] : []),
      ...(this.needsGuard(value) ? ['default: "", allow_false: true'] : []),
    ];
    return this.output(value, filters);
  }

  output(value: Value, filters: readonly string[] = []): Part {
    if (!this.isInBlock) this.values.require(value);
    const code = [value.code.replace(/^\["(\w+)"\]/, "$1"), ...filters].join(" | ");
    return { code: `{{ ${code} }}` };
  }

  /** JavaScript's truth, in which an empty list is false too, and an empty map is not. */
  truth(
    value: Value,
    { zeroIsTrue = false, newName = (wanted: string) => this.freeName(wanted) } = {},
  ): Test & { clauses: Comparison[] } {
    const { code } = value;
    const notZero = zeroIsTrue ? [] : [compared(code, "!=", "0")];
    const test = (clauses: Comparison[], setup: Part[] = []): Test & { clauses: Comparison[] } => {
      return { setup, clauses, condition: clauses.map(({ holds }) => holds).join(" and "), about: value };
    };
    switch (this.values.kindOf(value)) {
      case "flag":
        return test([flag(code)]);
      case "map":
        return test([flag(this.values.isDescribed(value) ? code : `${code} | default: false`)]);
      case "list":
        return test([compared(`${code}.size`, ">", "0")]);
      case "text":
        return test([flag(code), compared(code, "!=", '""')]);
      case "number":
        return test(
          code.endsWith(".size") && !zeroIsTrue ? [compared(code, ">", "0")] : [flag(code), ...notZero],
        );
      case "scalar":
        return test([flag(code), ...notZero, compared(code, "!=", "empty")]);
      case undefined: {
        if (zeroIsTrue) return test([flag(`${code} | default: false`)]);
        const name = newName(`has_${nameOf(value)}`);
        return test([compared(name, "!=", "0")], [tag(`assign ${name} = ${code} | default: 0`)]);
      }
    }
  }

  /** Translates what stands in a condition. `about` is the value that is known to be there. */
  within<T>(about: Value | undefined, place: Place, translate: () => T): T {
    return this.inside({ route: about?.route ?? [] }, place, translate);
  }

  /** Translates what stands in a loop, whose item is called `wanted` if that name is free. */
  looping<T>(list: Value, wanted: string | undefined, place: Place, translate: (item: string) => T): T {
    const item = this.freeName(wanted ?? singular(nameOf(list)));
    return this.inside({ route: list.route, item }, place, () => translate(item));
  }

  private isTested({ route }: Value): boolean {
    return this.open.some((block) => !block.item && block.route.length > 1 && startsWith(route, block.route));
  }

  freeName(wanted: string, taken?: ReadonlySet<string>): string {
    const base = isName(wanted) && !LIQUID_WORDS.test(wanted) ? wanted : "item";
    const isTaken = (name: string): boolean =>
      this.values.isInput(name) || taken?.has(name) || this.open.some(({ item }) => item === name);
    let name = base;
    for (let suffix = 2; isTaken(name); suffix++) name = `${base}${suffix}`;
    return name;
  }

  inside<T>(block: Block, place: Place, translate: () => T): T {
    if (this.open.push(block) > LIMITS.nesting) throw this.refusal(place, "blocks are nested too deeply");
    const result = translate();
    this.open.pop();
    return result;
  }

  partial<T>(name: string, place: Place, translate: (partial: Included) => T): T {
    const partial = this.options.include?.(name);
    if (!partial) {
      const hint = `put it beside this file, as ${name} or _${name} with the same ending`;
      throw this.refusal(place, `the partial ${name} is not found`, hint);
    }
    if (this.partials.some(({ file }) => file === partial.file))
      throw this.refusal(place, `the partial ${name} includes itself`);
    if (++this.partialsRead > MOST_PARTIALS) throw this.refusal(place, "there are too many partials");
    this.partials.push(partial);
    const result = translate(partial);
    this.partials.pop();
    return result;
  }

  /** A partial that comes out otherwise here than where it was first used stays in the text. */
  asFragment({ fragment }: Included, parts: Part[]): Part[] {
    const body = lessLineEnd(parts);
    const text = liquidOf(body ?? parts);
    if (text === "" || (this.fragments.get(fragment) ?? text) !== text) return parts;
    this.fragments.set(fragment, text);
    return [{ code: includeTag(fragment), included: parts }, { text: body ? "\n" : "" }];
  }

  /**
   * A field must be there whenever the text reads it, unless it is tested first. Tells whether it needs a guard
   * of its own, as it does under a condition that is about something else.
   */
  needsGuard(value: Value, mayBeAbsent = false): boolean {
    const { route } = value;
    if (route.length < 2 || this.isTested(value)) return false;
    this.readsLooseField ||= !this.values.isPromised(value);
    if (!this.options.requiresValues || route.at(-1)?.startsWith("[")) return false;
    const ownLoop = this.open.findLastIndex((block) => block.item && startsWith(route, block.route));
    const others = this.open.slice(ownLoop + 1).filter((block) => !startsWith(route, block.route));
    return mayBeAbsent || route.includes("length") || others.length > 0;
  }

  private inPartial(): Pick<Problem, "file"> {
    const file = this.partials.at(-1)?.file;
    return file === undefined ? {} : { file };
  }
}

const LIQUID_WORDS = /^(?:true|false|nil|null|empty|blank|and|or|not|contains|in|forloop|continue)$/;

export function nameOf({ route }: Value): string {
  return route.findLast(isName) ?? "value";
}

function singular(name: string): string {
  if (/ies$/.test(name) && !/(?:mov|ser|cook)ies$/.test(name)) return name.replace(/ies$/, "y");
  if (/(?:ch|sh|ss|x)es$/.test(name)) return name.slice(0, -2);
  return /.[^isu]s$/.test(name) ? name.slice(0, -1) : "item";
}
