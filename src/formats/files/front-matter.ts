import { InvalidError } from "../../base/errors.js";
import { isObject, type JsonObject, sketch } from "../../base/json.js";
import { readYaml } from "../../core/yaml/read.js";
import { linesIn, refuse } from "./texts.js";

export interface Parts {
  /** The YAML between the two `---`, if the file starts so. */
  header?: { text: string; line: number };
  body: string;
  /** Where the body starts. */
  line: number;
}

const FRONT_MATTER = /^(---[ \t]*\n)((?:[^\n]*\n)*?)---[ \t]*(?:\n|$)/;
/** A licence or a `#!` line may come first, where `#` does not start a heading. */
const PREAMBLE = /^(?:(?:#[^\n]*|[ \t]*)\n)*/;

export function splitFrontMatter(text: string, { afterComments = false } = {}): Parts {
  const preamble = (afterComments ? PREAMBLE : /^\n*/).exec(text)?.[0] ?? "";
  const [whole, opening, yaml] = FRONT_MATTER.exec(text.slice(preamble.length)) ?? [];
  if (whole === undefined) return { body: text, line: 1 };
  const header = { text: yaml ?? "", line: linesIn(preamble + opening) + 1 };
  return { header, body: text.slice(preamble.length + whole.length), line: linesIn(preamble + whole) + 1 };
}

/** For the formats in which a first `---` can be nothing else. */
export function requireFrontMatterClosed({ header, body }: Parts): void {
  if (!header && /^\s*---[ \t]*\n[\w.]+:/.test(body))
    refuse("the front matter is never closed", "end it with a line of ---", 1);
}

export function settingsIn({ header }: Parts): JsonObject {
  if (!header) return {};
  try {
    const { value } = readYaml("\n".repeat(header.line - 1) + header.text, "");
    if (value === null || isObject(value)) return value ?? {};
    return refuse(`the front matter is ${sketch(value)}, not a map`, "write it as `key: value`", header.line);
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    throw new InvalidError(error.problems.map(({ file: _, ...problem }) => problem));
  }
}
