import { Composer, type CST, isScalar, Lexer, LineCounter, Parser } from "yaml";
import { decodeText, toLineFeeds } from "../../base/encoding.js";
import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { childOf, type Path, valueAt } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { explainSyntaxError, type Fault, faultInText, TOO_BIG, TOO_DEEP } from "./faults.js";
import { type Slot, slotOf } from "./slot.js";
import { type Origin, ValueReader } from "./value.js";

export interface Position {
  line: number;
  column: number;
}

export interface YamlFile {
  value: Json;
  /** The place of a value, or of its nearest parent. `brace` is the index of a `{` within a text value. */
  locate(path: Path, brace?: number): Position;
  /** A scalar as it was typed: `1.10` where the value is 1.1. */
  textAt(path: Path): string | undefined;
  /** A map's keys as they were typed: JavaScript moves those like `1` to the front. */
  keysAt(path: Path): string[] | undefined;
  slotAt?(path: Path): Slot | undefined;
}

/** Duplicate and merge keys are left to `ValueReader`: the library's check of them is quadratic. */
export const YAML_OPTIONS = {
  schema: "core",
  merge: false,
  uniqueKeys: false,
  resolveKnownTags: false,
} as const;

/** Reads YAML or JSON, in any Unicode encoding and with any line ends. */
export function readYaml(source: Uint8Array | string, file: string): YamlFile {
  const text = withLineFeeds(textOf(source, file));
  const lines = new LineCounter();
  const refuse = ({ offset, ...fault }: Fault): never => {
    const above = text.slice(0, Math.min(offset, text.length - 1)).split("\n");
    throw new InvalidError([{ file, line: above.length, column: (above.at(-1)?.length ?? 0) + 1, ...fault }]);
  };
  const fault = faultInText(text);
  if (fault) refuse(fault);

  const documents = [...new Composer(YAML_OPTIONS).compose(tokensOf(text, lines, refuse))];
  // The library only warns of an unknown tag, and would drop the first word of `!important text`.
  const [error] = documents.flatMap(({ errors, warnings }) => [
    ...errors,
    ...warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED"),
  ]);
  if (error) refuse(explainSyntaxError(error, text));
  const [first, second] = documents.filter(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (second) {
    const hint = "keep one document in each file, and indent a --- that is part of a text";
    refuse({ offset: second.range[0], message: "a second YAML document starts here", hint });
  }

  const reader = new ValueReader(refuse);
  const value = reader.read(first?.contents ?? null);
  const originsAlong = (path: Path): (Origin | undefined)[] => {
    let parent: Json | undefined = value;
    return path.map((key) => {
      const origin = reader.origins.get(parent)?.get(String(key));
      parent = childOf(parent, key);
      return origin;
    });
  };
  return {
    value,
    locate(path, brace) {
      const origin = originsAlong(path).findLast((found) => found !== undefined);
      const template = valueAt(value, path);
      const exact = origin && brace !== undefined && typeof template === "string";
      const { line, col } = lines.linePos(
        exact ? findBrace(text, origin, template, brace) : (origin?.offset ?? 0),
      );
      return { line: Math.max(line, 1), column: col };
    },
    slotAt(path) {
      const origin = reader.hasAnchors ? undefined : originsAlong(path).at(-1);
      return origin && slotOf(text, origin);
    },
    keysAt(path) {
      const origins = reader.origins.get(valueAt(value, path));
      return origins && [...origins.keys()];
    },
    textAt(path) {
      const node = originsAlong(path).at(-1)?.node;
      return isScalar(node) ? node.source : undefined;
    },
  };
}

/** Parses step by step, to stop at a limit before the library has built a tree of gigabytes. */
function* tokensOf(text: string, lines: LineCounter, refuse: (fault: Fault) => never): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (++count > LIMITS.yamlTokens) refuse({ offset: parser.offset, ...TOO_BIG });
    if (parser.stack.length > LIMITS.nesting * 2) refuse({ offset: parser.offset, ...TOO_DEEP });
  }
  yield* parser.end();
}

function textOf(source: Uint8Array | string, file: string): string {
  if (source.length > LIMITS.fileBytes) {
    const message = `the file is larger than ${LIMITS.fileBytes / 1e6} MB`;
    throw new InvalidError([
      { file, message, hint: "keep large data outside it, and pass that as an input" },
    ]);
  }
  return typeof source === "string" ? source.replace(/^\ufeff+/, "") : decodeText(source, file);
}

export function withLineFeeds(text: string): string {
  const unix = toLineFeeds(text);
  return unix.endsWith("\n") ? unix : `${unix}\n`;
}

/** Quoting and folding move characters about, but the nth brace of a value is the nth of its source. */
function findBrace(text: string, { node, offset }: Origin, template: string, brace: number): number {
  if (node === null) return offset;
  let inFile = text.indexOf("{", node.range[0]);
  for (let at = template.indexOf("{"); at >= 0 && at < brace; at = template.indexOf("{", at + 1)) {
    inFile = text.indexOf("{", inFile + 1);
  }
  return inFile >= node.range[0] && inFile < node.range[1] ? inFile : offset;
}
