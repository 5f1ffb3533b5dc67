import Mustache, { type TemplateSpans } from "mustache";
import { InvalidError } from "../../../base/errors.js";
import { IMPORT_AS_TYPED, type Translated } from "../translated.js";
import { comment, type Part, tag } from "./layout.js";
import { isName, type Value } from "./values.js";
import { nameOf, type Place, Writer, type WriterOptions } from "./writer.js";

export interface MustacheOptions extends WriterOptions {
  /** Gives the Liquid for a tag that the caller reads in its own way, or nothing. */
  override?: (
    siblings: readonly Tag[],
    index: number,
    isInSection: boolean,
    writer: Writer,
  ) => Part[] | undefined;
}

export interface Tag extends Place {
  /** `name` for a variable, `text`, or the sign that the tag starts with. */
  type: string;
  value: string;
  children: Tag[];
  /** What a partial's lines are indented by, and whether its first line is too. */
  indent?: { by: string; first: boolean };
}

export function fromMustache(source: string, options: MustacheOptions = {}): Translated {
  const writer = new Writer(options);
  const tags = parseMustache(source);
  const parts = writer.twice(() => new Translator(writer, options).all(tags, []));
  return writer.translated(parts);
}

export function parseMustache(source: string, file?: string): Tag[] {
  let [offset, line] = [0, 1];
  const lineAt = (start: number): number => {
    for (; offset < start; offset++) if (source[offset] === "\n") line++;
    return line;
  };
  const tagsOf = (spans: TemplateSpans): Tag[] =>
    spans.map(([type, value, start, end, inner, position, isMidLine]) => ({
      type,
      value,
      source: source.slice(start, end),
      line: lineAt(start),
      children: Array.isArray(inner) ? tagsOf(inner) : [],
      ...(typeof inner === "string" &&
        position === 0 && { indent: { by: inner.replace(/[^ \t]/g, ""), first: !isMidLine } }),
    }));
  try {
    // A writer of its own, as the shared one keeps every template that it has seen.
    return tagsOf(new Mustache.Writer().parse(source));
  } catch (error) {
    const [, cause = "", at = 0] = /^(.*?)(?: at (\d+))?$/s.exec(Object(error).message) ?? [];
    const message = `not valid Mustache: ${cause.slice(0, 1).toLowerCase()}${cause.slice(1, 80)}`;
    throw new InvalidError([
      { ...(file && { file }), line: lineAt(Number(at)), message, hint: IMPORT_AS_TYPED },
    ]);
  }
}

/** The value of an open section. */
interface Context {
  name: string;
  value: Value;
  hasFields: boolean;
}

class Translator {
  constructor(
    private readonly writer: Writer,
    private readonly options: MustacheOptions,
  ) {}

  /** `contexts` has the innermost first. */
  all(tags: readonly Tag[], contexts: readonly Context[]): Part[] {
    return tags.flatMap(
      (one, index) =>
        this.options.override?.(tags, index, contexts.length > 0, this.writer) ?? this.one(one, contexts),
    );
  }

  private one(node: Tag, contexts: readonly Context[]): Part[] {
    const { writer } = this;
    switch (node.type) {
      case "text":
        return [{ text: node.value }];
      case "!":
        return [comment(node.value)];
      case "=":
        return [];
      case ">":
        return this.partial(node, contexts);
      case "#":
      case "^":
        return this.section(node, contexts);
      default:
        if (node.type === "name") writer.warnOfEscaping(node, "Mustache");
        return this.firstThere(this.lookUp(node, contexts), node, (value) => writer.print(value));
    }
  }

  /** Where a name may lead: to a field of each open section's value, and then to an input. */
  private lookUp(node: Tag, contexts: readonly Context[]): Value[] {
    const { writer } = this;
    if (node.value === ".") {
      if (!contexts[0]) throw writer.refusal(node, "a prompt cannot read all its values as one");
      return [contexts[0].value];
    }
    if (!isPath(node.value)) throw writer.refusal(node, "it names no value");
    const [head = "", ...steps] = node.value.split(".");
    const follow = (start: Value, path: string[]): Value =>
      path.reduce((value, step) => writer.values.field(value, step), start);
    const found: Value[] = [];
    for (const { name, value, hasFields } of contexts) {
      // In `{{#user}}{{user.name}}{{/user}}`, nobody means a `user` of the user's.
      if (!hasFields || (name === head && steps.length > 0)) continue;
      found.push(follow(value, [head, ...steps]));
    }
    return [...found, follow(writer.input(head, node), steps)];
  }

  /** Only an absent field has no JSON. One that is null hides what is further out. */
  private firstThere(candidates: readonly Value[], place: Place, use: (value: Value) => Part): Part[] {
    const [only, second] = candidates;
    if (only && !second) return [use(only)];
    const parts = candidates.flatMap((value, index) => {
      const isLast = index === candidates.length - 1;
      const opening = isLast ? "else" : `${index > 0 ? "elsif" : "if"} ${value.code} | json`;
      return [
        { code: `{% ${opening} %}` },
        this.writer.within(isLast ? undefined : value, place, () => use(value)),
      ];
    });
    return [...parts, tag("endif")];
  }

  private section(node: Tag, contexts: readonly Context[]): Part[] {
    const { writer } = this;
    const candidates = this.lookUp(node, contexts);
    const [first, second] = candidates;
    if (first && !second) return this.sectionOver(first, node, contexts);
    const name = writer.freeName(`own_${node.value.replaceAll(".", "_")}`);
    const setup = this.firstThere(candidates, node, (value) => {
      writer.values.note(value, "any");
      // Without the default, a field that is absent would be an error.
      const lenient = value === candidates.at(-1) && value.route.length > 1 ? " | default: nil" : "";
      return { code: `{% assign ${name} = ${value.code}${lenient} %}` };
    });
    const translate = (): Part[] => this.sectionOver({ code: name, route: [] }, node, contexts);
    return [...setup, ...writer.inside({ route: [], item: name }, node, translate)];
  }

  private sectionOver(given: Value, node: Tag, contexts: readonly Context[]): Part[] {
    const { writer } = this;
    const { values } = writer;
    const stated = values.kindOf({ ...given, route: given.route.length === 1 ? given.route : [] });
    const shown = writesItself(node) ? "scalar" : node.value.endsWith(".length") ? "number" : undefined;
    const kind = stated === "scalar" ? shown : (stated ?? shown);
    const value: Value = { ...given, kind };
    const body = (inner: Value, hasFields: boolean): Part[] =>
      this.all(node.children, [{ name: node.value, value: inner, hasFields }, ...contexts]);

    if (node.type === "^" || (kind && kind !== "list")) {
      const word = node.type === "^" ? "unless" : "if";
      const { setup, condition } = writer.truth(value);
      const parts = writer.within(word === "if" ? value : undefined, node, () =>
        word === "unless" || kind === "flag"
          ? this.all(node.children, contexts)
          : body(value, kind === "map"),
      );
      return [...setup, tag(`${word} ${condition}`), ...parts, tag(`end${word}`)];
    }
    const loop = (list: string): Part[] =>
      writer.looping(value, "item", node, (item) => [
        tag(`for ${item} in ${list}`),
        ...body({ code: item, route: [...value.route, "[]"] }, true),
        tag("endfor"),
      ]);
    if (kind === "list") return loop(value.code);

    values.note(value, "any");
    writer.warn(
      node,
      `the section {{#${node.value}}} may be a flag, a list or a map, so its Liquid takes all three`,
      "to shorten it, write {% if %} for a flag or {% for %} for a list",
    );
    const list = writer.freeName(`each_${given.route.length > 0 ? nameOf(value) : value.code}`);
    const asList = tag(`assign ${list} = ${value.code} | default: nil | concat: nil`);
    return [
      tag(`if ${value.code} != 0`),
      asList,
      ...writer.within(value, node, () => loop(list)),
      tag("endif"),
    ];
  }

  private partial({ value: name, indent, ...place }: Tag, contexts: readonly Context[]): Part[] {
    return this.writer.partial(name, place, (partial) => {
      const lines = partial.source.split("\n");
      const indented = lines.map((line, at) =>
        indent && line && (at > 0 || indent.first) ? indent.by + line : line,
      );
      return this.writer.asFragment(
        partial,
        this.all(parseMustache(indented.join("\n"), partial.file), contexts),
      );
    });
  }
}

/** `{{#note}}Note: {{note}}{{/note}}` shows that the value is a text or a number. */
function writesItself({ value, children }: Tag): boolean {
  return children.some((child) => /^(?:name|&)$/.test(child.type) && child.value === value);
}

export function isPath(name: string): boolean {
  return name.split(".").every((step, at) => isName(step) || (at > 0 && /^\d+$/.test(step)));
}
