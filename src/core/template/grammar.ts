import { ownValue, sketch } from "../../base/json.js";
import { count } from "../../base/text.js";
import { FILTERS, TAGS, type TagRule, takesExpression } from "./language.js";
import type { Remark, TagToken, Token } from "./scan.js";

/** Liquid stops reading where it does not understand, and says nothing. This finds every such place. */
export function ignoredParts(tokens: Token[]): Remark[] {
  const blocks = new Blocks();
  return tokens.flatMap((token) => {
    if (token.kind === "text") return token.text.trim() === "" ? [] : blocks.content();
    if (token.kind === "variable") return blocks.content();
    if (token.kind === "tag")
      return linesOf(token).flatMap((tag) => [...blocks.tag(tag), ...faultInTag(tag)]);
    return [...blocks.content(), ...faultIn(`x${token.rest}`, token.offset, (reader) => reader.expression())];
  });
}

/** The tags within `{% liquid %}`, or else the tag itself. */
export function linesOf(tag: TagToken): TagToken[] {
  if (tag.name !== "liquid") return [tag];
  return tag.rest
    .replace(/^\s*comment\b.*?^\s*endcomment\b/gms, "")
    .split("\n")
    .flatMap((line) => {
      const [, name, rest = ""] = /^\s*(\w+)(.*)$/s.exec(line) ?? [];
      return name ? linesOf({ ...tag, name, rest: rest.trim() }) : [];
    });
}

function faultInTag({ name, rest, offset }: TagToken): Remark[] {
  return faultIn(rest, offset, (reader) => reader.tag(ownValue(TAGS, name) ?? { takes: "nothing" }));
}

function faultIn(source: string, offset: number, read: (reader: Reader) => void): Remark[] {
  try {
    new Reader(source).whole(read);
    return [];
  } catch (error) {
    if (!(error instanceof Unread)) throw error;
    return [{ offset, message: error.message, hint: error.hint }];
  }
}

/** Follows the open blocks, for what Liquid drops between their tags. */
class Blocks {
  private readonly open: { tag: TagToken; last: string }[] = [];

  content(): Remark[] {
    const block = this.open.at(-1);
    if (block?.last !== "case") return [];
    block.last = "when";
    const message = "what stands between {% case %} and its first {% when %} is never sent";
    return [{ offset: block.tag.offset, message, hint: "move it above {% case %}" }];
  }

  tag(tag: TagToken): Remark[] {
    const { name, offset } = tag;
    const rule = ownValue(TAGS, name);
    const block = this.open.at(-1);
    if (rule === undefined) {
      this.open.pop();
      return [];
    }
    if (rule.within && block) {
      const isLate = block.last === "else";
      block.last = isLate ? "else" : name;
      const hint = "a block has one {% else %}, after its other branches";
      return isLate ? [{ offset, message: `this {% ${name} %} comes after {% else %}`, hint }] : [];
    }
    const faults = this.content();
    if ((name === "break" || name === "continue") && !this.open.some((one) => TAGS[one.tag.name]?.options)) {
      faults.push({
        offset,
        message: `{% ${name} %} is not in a loop, so it drops the rest of the text`,
        hint: "use {% if %}",
      });
    }
    if (rule.isBlock) this.open.push({ tag, last: name });
    return faults;
  }
}

class Unread extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

/** As in Liquid, but for white space and typographic quotes, which it takes for letters. */
const LETTER = String.raw`(?:(?![\s‘’“”«»])[\w?\-\u0080-\uffff])`;
const sticky = (pattern: string): RegExp => new RegExp(pattern, "ys");
const NAME = sticky(`\\s*${LETTER}+`);
const QUOTED = /\s*(["'])(?:(?!\1)[^\\]|\\.)*\1/sy;
const NUMBER = sticky(String.raw`\s*[-+]?\d+(?:\.\d+)?(?!${LETTER})`);
const FIELD = sticky(String.raw`\.${LETTER}+`);
const LABEL = sticky(String.raw`\s*${LETTER}+\s*:`);
const NOT = sticky(String.raw`\s*not(?!${LETTER})`);
const COMPARISON = sticky(String.raw`\s*(?:[=!<>]=|[<>]|contains(?!${LETTER}))`);
const CONNECTIVE = sticky(String.raw`\s*(?:and|or)(?!${LETTER})`);
const OR = sticky(String.raw`\s*(?:,|or(?!${LETTER}))`);
const IN = sticky(String.raw`\s*in(?!${LETTER})`);

const FORMS: Record<TagRule["takes"], string> = {
  nothing: "this tag takes nothing after its name",
  name: "this tag takes one name",
  expression: "write a value or a condition, and then any filters: a.b[0] | truncate: 20",
  assignment: "write {% assign name = value | filter: argument %}, one name to a tag",
  loop: "write {% for item in items limit: 3 offset: 1 reversed %}; {% assign %} takes filters",
  choices: "write {% when 1, 2 %}, with plain values",
  cycle: 'write {% cycle "a", "b" %}',
  lines: "write one tag to a line",
};

function isTimeZone(timeZone: string): boolean {
  try {
    return !!new Intl.DateTimeFormat("en-US", { timeZone });
  } catch {
    return false;
  }
}

/** Reads the inside of a tag or variable to its end, or throws `Unread`. */
class Reader {
  private at = 0;
  private form = FORMS.expression;

  constructor(private readonly source: string) {}

  whole(read: (reader: Reader) => void): void {
    read(this);
    if (!this.isAtEnd()) this.fail();
  }

  tag({ takes, options = [] }: TagRule): void {
    this.form = FORMS[takes];
    if (takes === "name") this.need(this.take(NAME) ?? this.take(QUOTED));
    else if (takes === "expression") this.expression();
    else if (takes === "loop") this.loop(options);
    else if (takes === "assignment") {
      this.need(this.take(NAME) && this.mark("="));
      this.expression();
    } else if (takes === "choices") {
      do this.value();
      while (this.take(OR));
    } else if (takes === "cycle") {
      do this.expression();
      while (this.mark(",") || this.mark(":"));
    }
  }

  expression(): void {
    do {
      while (this.take(NOT));
      this.value();
      if (this.take(COMPARISON)) this.value();
    } while (this.take(CONNECTIVE));
    while (this.mark("|")) this.filter();
  }

  private loop(options: string[]): void {
    this.need(this.take(NAME) && this.take(IN));
    this.value();
    const left = new Set(options);
    while (!this.isAtEnd()) {
      const start = this.at;
      this.mark(",");
      const option = this.take(NAME) ?? "";
      if (!left.delete(option) || (option !== "reversed" && !this.mark(":"))) this.fail(start);
      if (option !== "reversed") this.value();
    }
  }

  private filter(): void {
    const name = this.take(NAME) ?? this.fail();
    const args: string[] = [];
    if (this.mark(":")) {
      do {
        const start = this.at;
        const label = this.take(LABEL);
        if (label && !(name === "default" && label.startsWith("allow_false"))) this.fail(start);
        this.value();
        args.push(this.source.slice(start, this.at).trim());
      } while (this.mark(","));
    }
    const { fewestArguments = 0, mostArguments = 0 } = FILTERS.get(name) ?? {};
    if (args.length < fewestArguments || args.length > mostArguments) {
      const [bound, limit] =
        args.length > mostArguments ? ["at most", mostArguments] : ["at least", fewestArguments];
      const message = `the filter ${name} takes ${limit === 0 ? "no argument" : `${bound} ${count(limit, "argument")}`}`;
      throw new Unread(message, 'arguments follow a colon, as in replace: "a", "b"');
    }
    const [, second = ""] = args;
    if (name === "default" && second && !second.startsWith("allow_false")) {
      throw new Unread(
        `Liquid would ignore ${sketch(second)}`,
        "remove it: default also replaces an empty text",
      );
    }
    if (name === "date" && /^["']/.test(second) && !isTimeZone(second.slice(1, -1))) {
      throw new Unread(`${second} is not a time zone`, 'write one such as "Europe/Berlin" or "UTC"');
    }
    if (takesExpression(name) && /^["']/.test(second)) {
      new Reader(second.slice(1, -1).replace(/\\(.)/g, "$1")).whole((reader) => reader.expression());
    }
  }

  private value(): void {
    const start = this.at;
    if (this.mark("(")) {
      this.value();
      this.need(this.mark(".."));
      this.value();
      this.need(this.mark(")"));
    } else if (this.mark("[")) {
      // `["a b"]` reads a variable, and is no list.
      if (!(this.take(QUOTED) && this.mark("]"))) this.fail(start);
    } else {
      this.need(this.take(QUOTED) ?? this.take(NUMBER) ?? this.take(NAME));
    }
    while (this.take(FIELD) || this.index());
  }

  private index(): boolean {
    const start = this.at;
    if (this.source[start] !== "[") return false;
    this.at++;
    if (/^\s*[:\]]/.test(this.source.slice(this.at))) this.fail(start);
    this.value();
    return this.mark("]") || this.fail(start);
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source)?.[0];
    this.at += found?.length ?? 0;
    return found?.trim();
  }

  private mark(mark: string): boolean {
    const rest = this.source.slice(this.at).trimStart();
    if (!rest.startsWith(mark)) return false;
    this.at = this.source.length - rest.length + mark.length;
    return true;
  }

  private isAtEnd(): boolean {
    return this.source.slice(this.at).trim() === "";
  }

  private need(found: string | boolean | undefined): void {
    if (!found) this.fail();
  }

  private fail(from = this.at): never {
    const rest = this.source.slice(from).trim();
    throw new Unread(
      rest ? `Liquid would ignore or misread ${sketch(rest)}` : "a value is missing at the end",
      this.form,
    );
  }
}
