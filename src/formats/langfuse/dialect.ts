import type { Problem } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { shortened } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { asLiquid } from "../../core/template/liquid.js";
import { scan, type Token } from "../../core/template/scan.js";
import { isBuiltIn } from "../../core/template/uses.js";
import {
  type Dialect,
  inputOf,
  RENDER_IT_HERE,
  refuseToken,
  refuseUnlessText,
  type Site,
} from "../translate/dialect.js";
import { meanTheSame, type Piece, templateOf } from "../translate/liquid-text.js";
import { escapeMustache, type Node, parseMustache } from "./mustache.js";

/** ` | default: "text"` */
const DEFAULT_FILTER = /^\s*\|\s*default\s*:\s*(?:"([^"\\]*)"|'([^'\\]*)')\s*$/;
/** `@@@langfusePrompt:name=tone|label=production@@@` */
const INCLUSION = /@@@langfusePrompt:.*?@@@/g;

type Warn = (problem: Problem) => void;

/** Mustache with no HTML escaping, as Langfuse's TypeScript client runs it. */
export const langfuseDialect: Dialect = {
  write(text, syntax, site) {
    const { tokens } = scan(text, syntax);
    return asSections(tokens, text, site) ?? tokens.map((token) => write(token, text, site)).join("");
  },

  read(text, warn, current) {
    for (const [inclusion] of text.matchAll(INCLUSION)) {
      warn({ message: `${inclusion} is kept as text`, hint: "paste in the text that it stands for" });
    }
    return templateOf(read(parseMustache(text), { warn, current, depth: 0 }));
  },
};

/**
 * The conditions and loops that came from Mustache go back as sections. Liquid's others have no equal there,
 * so the proof is that reading the result gives the same template.
 */
function asSections(tokens: readonly Token[], text: string, site: Site): string | undefined {
  const open: { name: string; item?: string }[] = [];
  if (!tokens.some(({ kind }) => kind === "tag")) return undefined;
  const pieces = tokens.map((token) => {
    if (token.kind === "variable" && token.name === open.findLast(({ item }) => item)?.item) return "{{.}}";
    if (token.kind !== "tag") return write(token, text, site);
    if (token.name.startsWith("end")) return `{{/${open.pop()?.name}}}`;
    const [first = "", , collection = ""] = token.rest.replace(/\["(\w+)"\]/g, "$1").split(" ");
    open.push(token.name === "for" ? { name: collection, item: first } : { name: first });
    return `{{${token.name === "unless" ? "^" : "#"}${open.at(-1)?.name}}}`;
  });
  const readBack = langfuseDialect.read(pieces.join(""), () => undefined, site.prompt);
  return meanTheSame(scan(readBack).tokens, tokens) ? pieces.join("") : undefined;
}

function write(token: Token, text: string, site: Site): string {
  if (token.kind === "text") return escapeMustache(token.text);
  const input = inputOf(site.prompt, token.name);
  if (token.kind === "variable" && !token.fields.some(isBuiltIn)) {
    const path = [token.name, ...token.fields].join(".");
    const typed = text.slice(token.offset, text.indexOf("}}", token.offset) + 2);
    if (token.fields.length === 0) refuseUnlessText(input, site);
    if (input?.default !== undefined) return withDefault(path, input.default, site);
    return typed.slice(2, -2).trim() === path ? typed : `{{${path}}}`;
  }
  const [, double, single] = (token.kind === "expression" && DEFAULT_FILTER.exec(token.rest)) || [];
  const fallback = double ?? single;
  if (fallback !== undefined) {
    refuseUnlessText(input, site);
    return withDefault(token.name, input?.default ?? fallback, site);
  }
  return refuseToken(token, site);
}

/** Mustache cannot tell a missing value from `""`, `0` or `false`, so only some defaults can be written. */
function withDefault(name: string, value: Json, { field, notes }: Site): string {
  if (value === "") return `{{${name}}}`;
  if (value === 0 || value === false)
    return `{{#${name}}}{{${name}}}{{/${name}}}{{^${name}}}${value}{{/${name}}}`;
  // Mustache would drop a last line that holds nothing but the closing tag.
  if (typeof value === "string" && !/\n\s*$/.test(value)) {
    return `{{${name}}}{{^${name}}}${escapeMustache(value)}{{/${name}}}`;
  }
  notes.refuse(field, `the default of ${name}`, `remove the default, or ${RENDER_IT_HERE}`);
  return `{{${name}}}`;
}

interface Context {
  warn: Warn;
  current: Prompt | undefined;
  /** How many loops are open. */
  depth: number;
}

function read(nodes: readonly Node[], context: Context): Piece[] {
  return nodes.flatMap((node, index): Piece[] => {
    if (node.kind === "text") return [node];
    if (node.kind === "variable") {
      const fallback = defaultAt(nodes, index + 1);
      const declared = context.current && inputOf(context.current, node.name)?.default !== undefined;
      if (fallback === undefined || declared) return [variable(node.name, node.source, context)];
      return [{ code: `{{ ${node.name} | default: ${JSON.stringify(fallback)} }}` }];
    }
    return defaultAt(nodes, index) === undefined ? section(node, context) : [];
  });
}

/** The text of `{{^name}}text{{/name}}`, where that comes right after `{{name}}`. */
function defaultAt(nodes: readonly Node[], index: number): string | undefined {
  const [before, node] = [nodes[index - 1], nodes[index]];
  if (before?.kind !== "variable" || node?.kind !== "inverted" || node.name !== before.name) return undefined;
  const texts = node.children.flatMap((child) => (child.kind === "text" ? [child.text] : []));
  const fits =
    texts.length === node.children.length && isVariable(node.name) && !/\{\{|\}\}/.test(texts.join(""));
  return fits ? texts.join("") : undefined;
}

function isVariable(name: string): boolean {
  const [only, second] = scan(`{{ ${name} }}`).tokens;
  return only?.kind === "variable" && !only.type && !second;
}

/** A variable as a tag reads it: one called `blank` or `empty` would be Liquid's own word. */
function operand(path: string): string {
  const [name = "", ...fields] = path.split(".");
  return asLiquid({ kind: "variable", offset: 0, name, fields }).slice("{{ ".length, -" }}".length);
}

function itemName(depth: number): string {
  return depth > 1 ? `item${depth}` : "item";
}

function variable(name: string, source: string, { warn, depth }: Context): Piece {
  if (name === "." && depth > 0) return { code: `{{ ${itemName(depth)} }}` };
  if (isVariable(name)) return { code: /^\{\{\s*[^\s{&]/.test(source) ? source : `{{ ${name} }}` };
  const message = `${shortened(source, 60)} is not a variable, so it is kept as text`;
  warn({ message, hint: "Langfuse's TypeScript client rendered it as nothing; delete it if it should go" });
  return { text: source };
}

/** Only the value decides whether a section is a loop or a condition, so its body has to tell. */
function section(node: Extract<Node, { children: Node[] }>, context: Context): Piece[] {
  const { kind, name, children } = node;
  if (!isVariable(name)) return [variable(name, node.source, context)];
  const tag = (tagName: string, rest = ""): Piece => ({
    code: asLiquid({ kind: "tag", offset: 0, name: tagName, rest }),
  });
  const value = operand(name);
  const isSet = `${value} and ${value} != 0 and ${value} != empty`;
  if (kind === "inverted") return [tag("unless", isSet), ...read(children, context), tag("endunless")];
  const inner = children.flatMap((child) => (child.kind === "text" ? [] : [child.name]));
  if (inner.includes(".")) {
    const depth = context.depth + 1;
    return [
      tag("for", `${itemName(depth)} in ${value}`),
      ...read(children, { ...context, depth }),
      tag("endfor"),
    ];
  }
  if (inner.some((other) => other.split(".")[0] !== name)) {
    const hint = `if ${name} is a list or a map, write {% for item in ${name} %} or name its fields in full`;
    context.warn({ message: `the section {{#${name}}} is read as a condition`, hint });
  }
  return [tag("if", isSet), ...read(children, context), tag("endif")];
}
