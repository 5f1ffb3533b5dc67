import { InvalidError } from "../../base/errors.js";
import type { Prompt } from "../../core/prompt/types.js";
import { asLiquid } from "../../core/template/liquid.js";
import { scan, type TagToken, type Token } from "../../core/template/scan.js";
import { meanTheSame } from "../translate/liquid-text.js";
import { readLangfuseText } from "./inward.js";

/** Writes a token that is no part of a section's tags. */
type Write = (token: Token) => string;

/**
 * The conditions and loops that came from Mustache go back as sections. Liquid's others have no equal there,
 * so the proof is that reading the result gives the same template.
 */
export function asSections(tokens: readonly Token[], write: Write, prompt: Prompt): string | undefined {
  if (!tokens.some((token) => token.kind === "tag" || isLenientPath(token))) return undefined;
  const text = new Sections(tokens, write).text();
  try {
    const readBack = scan(readLangfuseText(text, prompt).text).tokens;
    return meanTheSame(readBack, tokens) || (areSimple(tokens) && hasSameTexts(readBack, tokens))
      ? text
      : undefined;
  } catch (error) {
    if (error instanceof InvalidError) return undefined;
    throw error;
  }
}

/** `if a and a != 0 and a != empty`, and `for item in a` around `{{ item }}`: a section over a flag or a list. */
function areSimple(tokens: readonly Token[]): boolean {
  const items: string[] = [];
  const unwritten = new Set<string>();
  const isSimple = (token: Token): boolean => {
    if (token.kind === "variable" && items.includes(token.name)) {
      unwritten.delete(token.name);
      return token.fields.length === 0 && token.name === items.at(-1);
    }
    if (token.kind !== "tag") return true;
    if (token.name === "endfor") return !unwritten.has(items.pop() ?? "");
    const [, item] = /^(item\d*) in \S+$/.exec(token.rest) ?? [];
    if (token.name === "for" && item) return unwritten.add(item) && items.push(item) > 0;
    return (
      /^end(?:if|unless)$/.test(token.name) ||
      (/^(?:if|unless)$/.test(token.name) && /^(\S+) and \1 != 0 and \1 != empty$/.test(token.rest))
    );
  };
  return tokens.every(isSimple);
}

/** `docs[0].title`, or a field that may be absent. */
function isLenientPath(token: Token): boolean {
  return token.kind === "expression" && /^[^|]*$|allow_false: true$/.test(token.rest);
}

/** Mustache drops a line that holds nothing but a section's tag. */
function hasSameTexts(a: readonly Token[], b: readonly Token[]): boolean {
  const textOf = (tokens: readonly Token[]): string =>
    tokens.map((token) => (token.kind === "text" ? token.text : "")).join("");
  return textOf(a) === textOf(b);
}

/** Guesses the Mustache that some Liquid was made from. */
class Sections {
  /** What each `assign` stands for. */
  private readonly names = new Map<string, string>();
  private readonly open: { closing: string; item?: string }[] = [];
  private at = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly write: Write,
  ) {}

  text(): string {
    let text = "";
    for (let token = this.tokens[0]; token; token = this.tokens[++this.at])
      text += token.kind === "tag" ? this.tag(token) : this.output(token);
    return text;
  }

  private output(token: Token): string {
    if (token.kind === "text") return this.write(token);
    const [, path = ""] = /^\{\{ (\S+)/.exec(asLiquid(token)) ?? [];
    if (path === this.open.findLast(({ item }) => item)?.item) return "{{.}}";
    return isLenientPath(token) ? `{{${this.nameOf(path)}}}` : this.write(token);
  }

  private tag({ name, rest }: TagToken): string {
    const [first = "", second, third = ""] = rest.split(" ");
    if (name.startsWith("end")) return this.open.pop()?.closing ?? "";
    if (name === "assign") {
      this.names.set(first, this.nameOf(third));
      return "";
    }
    if (name === "if" && third === "json") return this.lookUp();
    // This only keeps a 0 from the loop within it.
    const isGuard = name === "if" && second === "!=" && !this.names.has(first);
    const next = this.tokens[this.at + 1];
    if (isGuard || (name === "if" && next?.kind === "tag" && next.rest.endsWith("concat: nil"))) {
      this.open.push({ closing: "" });
      return "";
    }
    const section = this.nameOf(name === "for" ? third : first);
    this.open.push({ closing: `{{/${section}}}`, item: name === "for" ? first : undefined });
    return `{{${name === "unless" ? "^" : "#"}${section}}}`;
  }

  /** A name is looked for in each open section's item, and last among the inputs. */
  private lookUp(): string {
    const end = this.tokens.findIndex(
      (token, at) => at > this.at && token.kind === "tag" && token.name === "endif",
    );
    const last = this.tokens[end - 1];
    if (!last) return "";
    this.at = end;
    return last.kind === "tag" ? this.tag(last) : this.output(last);
  }

  private nameOf(code: string): string {
    const path = code
      .replace(/^\["(\w+)"\]/, "$1")
      .replace(/\[(\d+)\]/g, ".$1")
      .replace(/\.size$/, ".length");
    const isItem = path === this.open.findLast(({ item }) => item)?.item;
    return this.names.get(path) ?? (isItem ? "." : path);
  }
}
