import { type Condition, compared, not, spelled } from "./conditions.js";
import type { Written } from "./layout.js";
import type { Names } from "./names.js";
import {
  type Chain,
  type Choice,
  chain,
  choice,
  constant,
  NUMBER,
  nameFor,
  TEXT,
  type Traits,
  type Value,
} from "./values.js";

export type Argument = Value | string | number;

/** Writes Liquid. What does not fit within a tag is computed ahead of it, which is safe as nothing has effects. */
export class Writer {
  written: Written[] = [];

  constructor(readonly names: Names) {}

  tag(code: string): void {
    this.written.push({ code: `{% ${code} %}` });
  }

  block(name: string, head: string, body: () => void): void {
    this.tag(`${name} ${head}`);
    body();
    this.tag(`end${name}`);
  }

  /** What `write` adds, held back for the caller to place. */
  apart(write: () => void): Written[] {
    const outer = this.written;
    this.written = [];
    try {
      write();
      return this.written;
    } finally {
      this.written = outer;
    }
  }

  place(written: readonly Written[]): void {
    for (const one of written) this.written.push(one);
  }

  when(condition: Condition, yes: () => void, no?: () => void): void {
    const [first, second] = [this.apart(yes), no ? this.apart(no) : []];
    const isTurned =
      first.length === 0 &&
      typeof condition === "object" &&
      "holds" in condition &&
      !condition.fails.startsWith("not ");
    this.block(
      first.length > 0 || isTurned ? "if" : "unless",
      this.condition(isTurned ? not(condition) : condition),
      () => {
        this.place(first);
        if (first.length > 0 && second.length > 0) this.tag("else");
        this.place(second);
      },
    );
  }

  private choose(value: Choice, write: (chosen: Value) => void): void {
    const choices = [value];
    let last = value.no;
    for (; last.form === "choice"; last = last.no) choices.push(last);
    const otherwise = last;
    if (choices.length === 1) {
      this.when(
        value.condition,
        () => write(value.yes),
        () => write(otherwise),
      );
      return;
    }
    const heads = choices.map(({ condition }) => this.condition(condition));
    for (const [at, { yes }] of choices.entries()) {
      this.tag(`${at === 0 ? "if" : "elsif"} ${heads[at]}`);
      write(yes);
    }
    const rest = this.apart(() => write(otherwise));
    if (rest.length > 0) this.tag("else");
    this.place(rest);
    this.tag("endif");
  }

  /** A loop that the source does not have. What it holds still means the source's loop by `forloop`. */
  ownLoop(head: string, body: () => void): void {
    const inner = this.apart(body).map((one) =>
      "code" in one ? { code: one.code.replace(/\bforloop\./g, "forloop.parentloop.") } : one,
    );
    this.block("for", head, () => this.place(inner));
  }

  comment(text: string): void {
    const safe = text.replace(/%(?=\})|\{(?=%)/g, "$& ");
    if (/^.{0,200}$/.test(safe)) this.tag(`# ${safe}`.trim());
    else this.written.push({ code: `{% comment %}\n${safe}\n{% endcomment %}` });
  }

  condition(condition: Condition): string {
    return spelled(condition, (group) => {
      const name = this.names.borrow(group.name ?? "holds");
      this.tag(`assign ${name} = ${this.condition(group)}`);
      return name;
    });
  }

  /** The text that `body` writes. */
  captured(word: string, body: () => void): Chain {
    const name = this.names.borrow(word);
    this.block("capture", name, body);
    return chain(name, TEXT);
  }

  assign(name: string, value: Value): void {
    if (value.form === "chain" && codeOf(value) === name) return;
    if (value.form === "chain") this.tag(`assign ${name} = ${codeOf(value)}`);
    else if (value.form === "test") this.tag(`assign ${name} = ${this.condition(value.condition)}`);
    else if (value.form === "texts") this.block("capture", name, () => this.print(value));
    else this.choose(value, (one) => this.assign(name, one));
  }

  /** The value as a name, a path or a literal. */
  atom(value: Value, word?: string): Chain {
    if (value.form === "chain" && value.filters.length === 0) return value;
    return this.variable(value, word ?? nameFor(value));
  }

  /** The value as something that takes a field or an index. */
  path(value: Value): Chain {
    const atom = this.atom(value);
    return /^["(\d-]|^(?:nil|true|false)$/.test(atom.head) ? this.variable(atom, "value") : atom;
  }

  variable(value: Value, word: string): Chain {
    const name = this.names.borrow(word);
    this.assign(name, value);
    return chain(name, value);
  }

  /** `traits` are those of the result. */
  filter(value: Value, traits: Traits, name: string, ...args: Argument[]): Chain {
    const { head, filters } = value.form === "chain" ? value : this.atom(value);
    const words = args.map((one) => this.atom(typeof one === "object" ? one : constant(one)).head);
    return chain(head, traits, ...filters, words.length > 0 ? `${name}: ${words.join(", ")}` : name);
  }

  /** The value as Python's `str` gives it, where its kind is known. */
  text(value: Value): Value {
    if (value.form === "choice") return choice(value.condition, this.text(value.yes), this.text(value.no));
    if (value.form === "test") return choice(value.condition, constant("True"), constant("False"));
    if (value.form === "texts") return value;
    if (value.head === "nil" && value.filters.length === 0)
      return constant(value.constant === null ? "None" : "");
    if (value.isNoneIfNil && !value.isSure) {
      const atom = this.atom(value);
      return choice(compared(atom.head, "==", "nil"), constant("None"), this.text({ ...atom, isSure: true }));
    }
    if (typeof value.constant === "boolean") return constant(value.constant ? "True" : "False");
    if (value.kind === "bool") return this.filter(value, TEXT, "capitalize");
    if (value.kind !== "float") return typeof value.constant === "number" ? constant(value.head) : value;
    if (typeof value.constant === "number")
      return constant(Number.isInteger(value.constant) ? `${value.head}.0` : value.head);
    const number = this.atom(value);
    const whole = this.atom(this.filter(number, NUMBER, "floor"), "whole").head;
    const point = choice(compared(number.head, "==", whole), constant(".0"), constant(""));
    return { ...TEXT, form: "texts", texts: [chain(number.head, NUMBER), point] };
  }

  print(shown: Value): void {
    const value = this.text(shown);
    if (value.form === "texts") for (const text of value.texts) this.print(text);
    else if (value.form === "choice") this.choose(value, (one) => this.print(one));
    else if (value.form === "test") this.print(value);
    else if (typeof value.constant === "string") this.place(value.constant ? [{ text: value.constant }] : []);
    else if (isVariable(value)) this.written.push({ code: `{{ ${codeOf(value)} }}` });
    else this.tag(`echo ${codeOf(value)}`);
  }
}

function codeOf({ head, filters }: Chain): string {
  return [head, ...filters].join(" | ");
}

/** Double braces are filled in only where they start with a name, and no index holds another. */
function isVariable(value: Chain): boolean {
  const bare = codeOf(value).replace(/"(?:[^"\\]|\\.)*"/g, '""');
  return /^(?!(?:nil|true|false)\b)[\p{L}_]/u.test(bare) && !/\[[^\]]*\[| \[|\(/.test(bare);
}
