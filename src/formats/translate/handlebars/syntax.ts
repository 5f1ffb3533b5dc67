import { parse } from "handlebars/dist/cjs/handlebars/compiler/base.js";
import { InvalidError } from "../../../base/errors.js";
import { IMPORT_AS_TYPED } from "../translated.js";
import type { Place } from "./writer.js";

// Handlebars' own types do not tell the nodes apart by `type`, and promise parts that may be absent.
interface Located {
  loc: { start: { line: number; column: number } };
}

export interface Path {
  type: "PathExpression";
  /** It starts with `@`. */
  data: boolean;
  /** How many `../` it has. */
  depth: number;
  parts: string[];
  original: string;
}

interface Literal {
  type: "StringLiteral" | "NumberLiteral" | "BooleanLiteral" | "NullLiteral" | "UndefinedLiteral";
  value?: string | number | boolean | null;
}

export interface Arguments {
  params: Expression[];
  hash?: { pairs: { key: string; value: Expression }[] };
}

export interface Call extends Arguments, Located {
  path: Expression;
}

export type Expression = Path | Literal | (Call & { type: "SubExpression" });

export interface Program {
  body: Statement[];
  blockParams?: string[];
}

export type Block = Call & { type: "BlockStatement"; program?: Program; inverse?: Program };
export type Mustache = Call & { type: "MustacheStatement"; escaped: boolean };
export type PartialCall = Arguments &
  Located & { type: "PartialStatement"; name: Expression; indent: string };

export type Statement =
  | Block
  | Mustache
  | PartialCall
  | (Located & { type: "ContentStatement" | "CommentStatement"; value: string })
  | (Located & { type: "PartialBlockStatement" | "DecoratorBlock" | "Decorator" });

export interface Parsed {
  program: Program;
  placeOf(node: Located): Place;
}

export function parseHandlebars(source: string, file?: string): Parsed {
  const lines = source.split("\n");
  const placeOf = ({ loc: { start } }: Located): Place => {
    const rest = lines[start.line - 1]?.slice(start.column, start.column + 200) ?? "";
    return { source: /^.*?\}{2,}/.exec(rest)?.[0] ?? rest, line: start.line };
  };
  try {
    return { program: parse(source) as unknown as Program, placeOf };
  } catch (error) {
    const { message, lineNumber }: { message: string; lineNumber?: number } = Object(error);
    const line = lineNumber ?? Number(/on line (\d+)/.exec(message)?.[1] ?? 1);
    const cause = /got 'EOF'$/.test(message)
      ? "a block or a tag is never closed"
      : lineNumber
        ? message.replace(/ - \d+:\d+$/, "")
        : `it cannot read ${lines[line - 1]?.trim().slice(0, 60)}`;
    const problem = { line, message: `not valid Handlebars: ${cause}`, hint: IMPORT_AS_TYPED };
    throw new InvalidError([{ ...(file && { file }), ...problem }]);
  }
}

/** The name that a tag starts with, if it could be a helper's. */
export function helperName({ path }: Call): string | undefined {
  return path.type === "PathExpression" && !path.data && path.original === path.parts[0]
    ? path.original
    : undefined;
}

export function named({ hash }: Arguments, key: string): Expression | undefined {
  return hash?.pairs.find((pair) => pair.key === key)?.value;
}

export function literalIn(expression: Expression | undefined): Literal["value"] {
  return expression && "value" in expression ? expression.value : undefined;
}
