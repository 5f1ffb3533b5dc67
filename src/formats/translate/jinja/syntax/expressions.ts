import { parse, tokenize } from "@huggingface/jinja";
import { refuse } from "./refusal.js";

// The nodes of @huggingface/jinja, which does not export their types.
export type Expression =
  | Identifier
  | { type: "StringLiteral"; value: string }
  | { type: "IntegerLiteral" | "FloatLiteral"; value: number }
  | { type: "ArrayLiteral" | "TupleLiteral"; value: Expression[] }
  | { type: "ObjectLiteral"; value: Map<Expression, Expression> }
  | Member
  | Call
  | Binary
  | { type: "UnaryExpression"; operator: { value: string }; argument: Expression }
  | { type: "FilterExpression"; operand: Expression; filter: Expression }
  | { type: "Ternary"; condition: Expression; trueExpr: Expression; falseExpr: Expression }
  | { type: "SelectExpression"; lhs: Expression; test: Expression }
  | { type: "SliceExpression"; start?: Expression; stop?: Expression; step?: Expression }
  | { type: "KeywordArgumentExpression"; key: Identifier; value: Expression }
  | { type: "SpreadExpression" | "KeywordSpreadExpression" };

export type Identifier = { type: "Identifier"; value: string };
export type Member = {
  type: "MemberExpression";
  object: Expression;
  property: Expression;
  computed: boolean;
};
export type Call = { type: "CallExpression"; callee: Expression; args: Expression[] };
export type Binary = {
  type: "BinaryExpression";
  operator: { value: string };
  left: Expression;
  right: Expression;
};

type Token = ReturnType<typeof tokenize>[number];

const QUOTED_OR_NOT_ASCII = /(["'])(?:(?!\1)[^\\]|\\.)*\1|(?!\s)[^\0-\x7f]/gsu;
const CONNECTIVES = new Set(["and", "or", "else", "if", "in", "not", "is"]);

/** A test such as `x is not divisibleby 3` comes back as a filter, which is named `is not divisibleby`. */
export function parseExpression(source: string): Expression {
  return parseTags<Expression>(`{{ (${source}) }}`);
}

export function parseLoop(source: string): { loopvar: Expression; iterable: Expression } {
  return parseTags(`{% for ${source} %}{% endfor %}`);
}

/** Without a value, the tag starts a block. */
export function parseAssignment(source: string): { assignee: Expression; value: Expression } {
  return parseTags(`{% set ${source} %}`);
}

function parseTags<Node>(source: string): Node {
  try {
    const tokens = tokenize(source.replace(QUOTED_OR_NOT_ASCII, masked));
    for (const token of tokens) if (token.type === "Identifier") token.value = unmasked(token.value);
    const { body } = parse(withTestsAsFilters(tokens));
    if (body.length === 1) return body[0] as Node;
  } catch {
    // The parser's messages name its own token types, and tell a user nothing.
  }
  return refuse("it is not valid Jinja, or is a form of it that is not known here");
}

/** The library reads names in ASCII alone, and refuses a backslash that Python keeps. */
function masked(found: string, quote: string | undefined): string {
  if (!quote) return /[\p{L}\p{M}\p{N}]/u.test(found) ? `_U${found.codePointAt(0)}U_` : found;
  return found.replace(/\\(.)/gs, (pair, next) => (/[\\'"\n0-7abfnrtvxuUN]/.test(next) ? pair : `\\${pair}`));
}

function unmasked(name: string): string {
  return name.replace(/_U(\d+)U_/g, (_, code) => String.fromCodePoint(Number(code))).normalize();
}

/** The library's tests take no arguments. In Jinja a test binds just as a filter does. */
function withTestsAsFilters(tokens: Token[]): Token[] {
  const isWord = (at: number, word: string): boolean =>
    tokens[at]?.type === "Identifier" && tokens[at].value === word;
  const result: Token[] = [];
  for (let at = 0, token = tokens[at]; token; token = tokens[++at]) {
    if (!isWord(at, "is") || tokens[at - 1]?.type === "Dot") {
      result.push(token);
      continue;
    }
    const words = tokens.slice(at, at + (isWord(at + 1, "not") ? 3 : 2)).map(({ value }) => value);
    result.push({ type: "Pipe", value: "|" }, { type: "Identifier", value: words.join(" ") });
    at += words.length - 1;
    const argument = tokens[at + 1];
    if (argument && isBareArgument(argument)) {
      const end = at + 2 + 2 * stepsFrom(tokens, at + 2);
      result.push({ type: "OpenParen", value: "(" }, ...tokens.slice(at + 1, end), {
        type: "CloseParen",
        value: ")",
      });
      at = end - 1;
    }
  }
  return result;
}

function isBareArgument({ type, value }: Token): boolean {
  return type === "Identifier"
    ? !CONNECTIVES.has(value)
    : type === "StringLiteral" || type === "NumericLiteral";
}

function stepsFrom(tokens: Token[], at: number): number {
  return tokens[at]?.type === "Dot" ? 1 + stepsFrom(tokens, at + 2) : 0;
}
