import type { YAMLError } from "yaml";
import { figure, LIMITS } from "../../base/limits.js";

export interface Fault {
  offset: number;
  message: string;
  hint: string;
}

export const UNQUOTED_VARIABLE = {
  message: "YAML reads text that starts with {{ as a map",
  hint: 'put the text in quotes, as in `content: "{{ name }}"`',
};

export const TOO_DEEP = {
  message: `maps and lists are nested more than ${LIMITS.nesting} levels deep`,
  hint: "flatten the data",
};

export const TOO_BIG = {
  message: `the file holds too much: the limits are ${figure(LIMITS.values)} values and ${figure(LIMITS.characters)} characters, with aliases expanded`,
  hint: "keep large data outside the file, and pass it as an input",
};

const QUOTE_IT = "put it in quotes, or start it with `|` and indent it on the lines below";

/** Slips that YAML reports in its own terms, told by the line on which it stopped. */
const SLIPS: { line: RegExp; message: string; hint: string }[] = [
  { line: /^ *\t/, message: "this line is indented with a tab", hint: "YAML allows only spaces there" },
  {
    line: /^ *[\u00a0\u3000]/,
    message: "this line is indented with a no-break or wide space",
    hint: "YAML allows only ordinary spaces there",
  },
  {
    line: /^[ -]*[\w-]+:\u00a0/,
    message: "a no-break space follows the colon",
    hint: "type an ordinary space",
  },
  {
    line: /^```/,
    message: "this line is a Markdown code fence",
    hint: "remove it, or indent it if it is part of a text",
  },
  { line: /^[ -]*(?:[\w-]+: +)?\{\{/, ...UNQUOTED_VARIABLE },
  { line: /^[ -]*[\w-]+: +[[{@`%*!&]/, message: "", hint: `if this is text, ${QUOTE_IT}` },
  { line: /^[ -]*[\w-]+: +[^"'|> ].*:(?: |$)/, message: 'unquoted text cannot hold ": "', hint: QUOTE_IT },
];

const HINT_BY_CODE: Partial<Record<YAMLError["code"], string>> = {
  BAD_DQ_ESCAPE: "double the backslash, or use single quotes",
  MISSING_CHAR: "check the quotes and brackets, and that every line of a text is indented",
};

/** Only the first error is worth showing: the rest tend to follow from it. */
export function explainSyntaxError(error: YAMLError, text: string): Fault {
  const [offset] = error.pos;
  const quote = /^Missing closing (["'])quote/.exec(error.message)?.[1];
  if (quote) {
    const hint = "close it, and indent every line of the text";
    return { offset: text.lastIndexOf(quote, offset - 1), message: `this ${quote} is never closed`, hint };
  }
  const start = text.lastIndexOf("\n", offset - 1) + 1;
  const [line = ""] = text.slice(start, start + 500).split("\n");
  const slip = SLIPS.find((known) => known.line.test(line));
  const cause = error.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()).slice(0, 200);
  return {
    offset,
    message: slip?.message || `not valid YAML: ${cause}`,
    hint: slip?.hint ?? HINT_BY_CODE[error.code] ?? "check the indentation of this line and those above it",
  };
}

/** Faults to find before parsing, as YAML would accept or misreport them. The text ends in a line feed. */
export function faultInText(text: string): Fault | undefined {
  const marker = text.search(/^(?:<{7}|>{7})(?: |$)/m);
  if (marker >= 0) {
    const hint = "finish the merge: keep the lines you want, and remove the markers";
    return { offset: marker, message: "the file has git conflict markers", hint };
  }
  let lines = 0;
  for (let offset = 0; offset < text.length; offset = text.indexOf("\n", offset) + 1) {
    if (++lines <= LIMITS.lines) continue;
    return { offset, message: `the file has more than ${figure(LIMITS.lines)} lines`, hint: TOO_BIG.hint };
  }
  const zero = text.indexOf("\0");
  if (zero < 0) return undefined;
  return { offset: zero, message: "the file has a zero byte, so it is not text", hint: "save it as UTF-8" };
}
