import { ownValue, shortened } from "../../base/json.js";
import { figure, LIMITS } from "../../base/limits.js";
import type { InputType } from "../prompt/types.js";
import { expressionName, heliconeVariable, isVariable, looksLikeCode, unknownFilter } from "./braces.js";

/** `helicone` fills in only `{{hc:name:type}}`, and is the syntax of tools and response formats. */
export type Syntax = "liquid" | "plain" | "helicone" | "none";

/** Text as it reaches the model: `raw` is unwrapped, comments are gone, and `{%-` has done its trimming. */
export interface TextToken {
  kind: "text";
  text: string;
}

/** `{{ name }}`, `{{ user.name }}` or `{{hc:name:type}}`, which need no Liquid. */
export interface VariableToken {
  kind: "variable";
  offset: number;
  name: string;
  fields: string[];
  /** What a Helicone variable says it is. */
  type?: InputType;
}

/** A variable with an index or filters. For `{{ names[0] | upcase }}`, `rest` is `[0] | upcase`. */
export interface ExpressionToken {
  kind: "expression";
  offset: number;
  name: string;
  rest: string;
}

/** `{% name rest %}`, with Jinja's `elif` renamed to `elsif`. */
export interface TagToken {
  kind: "tag";
  offset: number;
  name: string;
  rest: string;
}

export type Token = TextToken | VariableToken | ExpressionToken | TagToken;

export interface Remark {
  offset: number;
  message: string;
  hint: string;
}

export interface Scan {
  tokens: Token[];
  errors: Remark[];
  warnings: Remark[];
}

/** `{% include argument %}`. From `start` to `end` it also covers the white space that `{%-` and `-%}` trim. */
export interface Include {
  offset: number;
  start: number;
  end: number;
  argument: string;
}

export const KEEP_AS_TEXT =
  "to keep it as text, wrap it in {% raw %} and {% endraw %}, or set `templateFormat: plain`";

const FILE_TAGS = new Set(["include", "render", "layout", "block"]);
const BLOCK_ENDS: Record<string, RegExp> = {
  raw: /\{%-?\s*endraw\s*-?%\}/g,
  comment: /\{%-?\s*endcomment\s*-?%\}/g,
};

/** Decides what is a variable, before Liquid sees the text. It takes linear time, and never throws. */
export function scan(text: string, syntax: Syntax = "liquid"): Scan {
  return new Scanner(text, syntax).run();
}

/** The includes outside `raw` and comments, and the tag or block that is still open at the end, if one is. */
export function includesIn(text: string): { includes: Include[]; unclosed: Remark | undefined } {
  const scanner = new Scanner(text, "liquid");
  const { errors } = scanner.run();
  return { includes: scanner.includes, unclosed: scanner.isCutShort ? errors.at(-1) : undefined };
}

class Scanner {
  readonly includes: Include[] = [];
  isCutShort = false;
  private readonly result: Scan = { tokens: [], errors: [], warnings: [] };
  /** Where the text that is not yet in a token starts. */
  private taken = 0;
  private nextClose = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
  ) {}

  run(): Scan {
    const { text, syntax } = this;
    let at = syntax === "none" ? -1 : text.indexOf("{");
    while (at >= 0) {
      if (text[at + 1] === "{") this.readBraces(at);
      else if (text[at + 1] === "%" && syntax === "liquid") this.isCutShort = !this.readTag(at);
      if (this.isCutShort) break;
      at = text.indexOf("{", Math.max(at + 1, this.taken));
    }
    this.addText(text.slice(this.taken));
    return this.result;
  }

  private readBraces(offset: number): void {
    if (this.nextClose >= 0 && this.nextClose < offset + 2)
      this.nextClose = this.text.indexOf("}}", offset + 2);
    if (this.nextClose < 0 || this.nextClose - offset > LIMITS.expression) return;
    // Only the innermost pair can be a variable, as in `{{"to": {{ name }} }}`.
    if (this.text.slice(offset + 1, this.nextClose).includes("{{")) return;
    const end = this.nextClose + 2;
    const inner =
      this.syntax === "liquid" ? this.inside(offset, end) : this.text.slice(offset + 2, end - 2).trim();
    const token = this.variable(inner.normalize(), offset) ?? this.expression(inner, offset);
    if (token) {
      this.take(offset, end);
      this.result.tokens.push(token);
    } else if (this.syntax === "liquid" && looksLikeCode(inner)) {
      const source = this.quote(offset, end);
      if (/^hcp\s*:/.test(inner)) this.refuseFragment(offset, source);
      else this.result.warnings.push({ offset, ...notAVariable(source, inner) });
    }
  }

  private variable(inner: string, offset: number): VariableToken | undefined {
    const typed = this.syntax === "plain" ? undefined : heliconeVariable(inner);
    if (typed) return { kind: "variable", offset, fields: [], ...typed };
    if (this.syntax === "helicone" || !isVariable(inner)) return undefined;
    const [name = "", ...fields] = inner.split(".");
    return this.syntax === "plain" && fields.length > 0
      ? undefined
      : { kind: "variable", offset, name, fields };
  }

  private expression(inner: string, offset: number): ExpressionToken | undefined {
    const name = this.syntax === "liquid" ? expressionName(inner) : undefined;
    if (name === undefined) return undefined;
    return { kind: "expression", offset, name: name.normalize(), rest: inner.slice(name.length) };
  }

  /** False when the rest of the text cannot be read. */
  private readTag(offset: number): boolean {
    const end = this.text.indexOf("%}", offset + 2) + 2;
    if (end < 2) return this.refuse(offset, `${this.quote(offset, offset + 20)} is never closed with %}`);
    if (end - offset > LIMITS.expression) {
      return this.refuse(offset, `this tag is longer than ${figure(LIMITS.expression)} characters`);
    }
    const inner = this.inside(offset, end);
    const name = /^(?:#|\w*)/.exec(inner)?.[0] ?? "";
    const start = this.take(offset, end);
    const rest = inner.slice(name.length).trim();
    if (name === "include") this.includes.push({ offset, start, end: this.taken, argument: rest });
    const blockEnd = ownValue(BLOCK_ENDS, name);
    if (blockEnd) return this.readBlock(name, offset, blockEnd);
    if (FILE_TAGS.has(name)) this.refuseFragment(offset, `{% ${name} %}`);
    else if (name === "") this.refuse(offset, `${this.quote(offset, end)} is not a Liquid tag`);
    else if (name !== "#")
      this.result.tokens.push({ kind: "tag", offset, name: name === "elif" ? "elsif" : name, rest });
    return true;
  }

  private readBlock(name: string, offset: number, blockEnd: RegExp): boolean {
    blockEnd.lastIndex = this.taken;
    const closing = blockEnd.exec(this.text);
    if (closing === null) return this.refuse(offset, `{% ${name} %} is never closed`, `add {% end${name} %}`);
    if (name === "comment") this.taken = closing.index;
    this.take(closing.index, closing.index + closing[0].length);
    return true;
  }

  /** What stands between a pair of delimiters, without Liquid's trim marks. */
  private inside(start: number, end: number): string {
    const from = start + (this.text[start + 2] === "-" ? 3 : 2);
    return this.text.slice(from, end - (this.text[end - 3] === "-" ? 3 : 2)).trim();
  }

  /** Ends the text before a pair of delimiters, and goes on after them. Returns where that text ends. */
  private take(start: number, end: number): number {
    const trims = (at: number): boolean => this.syntax === "liquid" && this.text[at] === "-";
    const before = this.text.slice(this.taken, start);
    const kept = trims(start + 2) ? before.trimEnd() : before;
    this.addText(kept);
    this.taken = end;
    if (trims(end - 3)) while (/\s/.test(this.text.charAt(this.taken))) this.taken++;
    return start - (before.length - kept.length);
  }

  private addText(text: string): void {
    const last = this.result.tokens.at(-1);
    if (last?.kind === "text") last.text += text;
    else if (text !== "") this.result.tokens.push({ kind: "text", text });
  }

  private quote(start: number, end: number): string {
    return shortened(this.text.slice(start, Math.min(end, start + 80)).replace(/\s+/g, " "), 60);
  }

  private refuse(offset: number, message: string, hint = KEEP_AS_TEXT): false {
    this.result.errors.push({ offset, message, hint });
    return false;
  }

  private refuseFragment(offset: number, source: string): void {
    const message = `${source} is not supported here: this text cannot include other files or prompts that way`;
    const hint = `in a repo's prompt file, {% include "NAME" %} stands for NAME.fragment.md; ${KEEP_AS_TEXT}`;
    this.refuse(offset, message, hint);
  }
}

function notAVariable(source: string, inner: string): Omit<Remark, "offset"> {
  const filter = unknownFilter(inner);
  return {
    message: `${source} ${filter ? `has the unknown filter ${filter}` : "is not a variable"}, so it is sent as typed`,
    hint: "a variable looks like {{ first_name }}; wrap sample code in {% raw %} and {% endraw %}",
  };
}
