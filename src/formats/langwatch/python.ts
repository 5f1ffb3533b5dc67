// Liquid as LangWatch's Python client runs it, which is python-liquid with its defaults.

import { shortened } from "../../base/json.js";
import type { Input, Prompt } from "../../core/prompt/types.js";
import { pipeline } from "../../core/template/braces.js";
import { asLiquid } from "../../core/template/liquid.js";
import type { Token } from "../../core/template/scan.js";
import { readTemplate } from "../../core/template/template.js";
import { type Dialect, holdsData, inputOf, RENDER_IT_HERE, type Site } from "../translate/dialect.js";
import { escaped } from "../translate/liquid-text.js";
import { checkedInputs, defaultSetter, filtersDataAsText, stepsOf, writesData } from "./dialect.js";

/** Only what it is known to render as we do. It lacks the rest, or rounds, escapes and sorts in its own way. */
const TAGS = /^(?:(?:end)?(?:if|unless|case|for|capture)|elsif|else|when|break|continue|assign)$/;
const LIST_MAKERS = ["split", "map", "where", "reverse", "uniq", "compact", "concat"];
const SUMS = ["plus", "minus", "times"];
const FILTERS = new Set([
  ...["upcase", "downcase", "capitalize", "strip", "lstrip", "rstrip", "strip_newlines", "append", "prepend"],
  ...["remove", "remove_first", "replace", "replace_first", "truncate", "slice", "size", "default"],
  ...["join", "first", "last", ...LIST_MAKERS, ...SUMS],
]);
/** It gives these the time of day when they have no value. */
const CLOCK_NAMES = ["now", "today"];

/** `{% if name != blank %}` */
const BLANK_TEST = /^(\{% \w+) ([\w.]+) ?([=!]=) ?blank %\}$/;
const QUOTED = /(["'])((?:(?!\1)[^\\]|\\.)*)\1/gs;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", "\\": "\\", '"': '"', "'": "'" };

export const writeForPython: Dialect["write"] = (text, syntax, site) => {
  const { tokens, uses } = readTemplate(text, syntax);
  const optional = checkedInputs(uses, site).filter((input) => input.optional);
  for (const { identifier } of optional) {
    if (CLOCK_NAMES.includes(identifier))
      site.notes.refuse(site.field, `an optional input called ${identifier}`, "give it another name");
  }
  let depth = 0;
  const pieces = tokens.map((token, index) => {
    if (token.kind === "tag") depth += blocksOpenedBy(token.name);
    if (token.kind !== "text") return writeCode(token, site);
    // It drops a block that holds nothing but white space and tags.
    const isBetweenTags = tokens[index - 1]?.kind === "tag" && tokens[index + 1]?.kind === "tag";
    return depth > 0 && isBetweenTags && token.text.trim() === ""
      ? `{{ '${token.text}' }}`
      : escaped(token.text);
  });
  return optional.map(preamble).join("") + pieces.join("");
};

/** A text that comes back from the client, without what was added for it alone. */
export function withoutPythonAids(text: string, current: Prompt | undefined): string {
  const bare = (current?.inputs ?? []).reduce((rest, input) => rest.replace(preamble(input), ""), text);
  return bare.replace(/(?<=%\})\{\{ '(\s+)' \}\}(?=\{%)/g, "$1");
}

function blocksOpenedBy(tag: string): number {
  if (tag.startsWith("end")) return -1;
  return TAGS.test(`end${tag}`) ? 1 : 0;
}

/**
 * `compile_strict` fails on any look at a missing value. A counter of the same name shows through only where
 * the value is missing, and gives itself away by changing.
 */
function preamble(input: Input): string {
  const name = input.identifier;
  const probe = `{% capture _ %}{% increment ${name} %}{% assign _was = ${name} %}{% increment ${name} %}{% endcapture %}`;
  const set = defaultSetter(input) || `{% assign ${name} = nil %}`;
  return `${probe}{% if ${name} != _was or ${name} == nil %}${set}{% endif %}`;
}

function writeCode(token: Exclude<Token, { kind: "text" }>, { prompt, field, notes }: Site): string {
  const source = asLiquid(token);
  const written = withoutEscapes(withOurBlank(source));
  const fault = faultIn(token, prompt) ?? (written === undefined ? "its quoted text" : undefined);
  if (fault) notes.refuse(field, `${shortened(source, 60)}, because of ${fault}`, RENDER_IT_HERE);
  return written ?? source;
}

function faultIn(token: Exclude<Token, { kind: "text" }>, prompt: Prompt): string | undefined {
  if (writesData(token, prompt) || filtersDataAsText(token, prompt))
    return "a map or list, which we write as JSON";
  if (token.kind === "tag" && !TAGS.test(token.name)) return `the tag ${token.name}`;
  const code = token.kind === "variable" ? [token.name, ...token.fields].join(".") : token.rest;
  const [value = "", ...filters] = stepsOf(code);
  const unknown = filters.find((name) => !FILTERS.has(name));
  if (unknown) return `the filter ${unknown}`;
  if (token.kind === "tag" && token.name !== "assign" && filters.length > 0) return "a filter in this tag";
  if (/(?:^|\s)not\s/.test(value)) return "`not`";
  if (/[=\s]blank\b/.test(value) && !BLANK_TEST.test(asLiquid(token))) return "`blank` beside another test";
  if (/\| ?slice ?: ?-/.test(pipeline(code).join("|"))) return "a slice from the end";
  // It finds no first or last character in a text.
  const end = filters.findIndex((name) => name === "first" || name === "last");
  const isList =
    end > 0 ? LIST_MAKERS.includes(filters[end - 1] ?? "") : holdsData(inputOf(prompt, token.name));
  if (end >= 0 && !isList) return `${filters[end]} of what is not declared a list`;
  const words = `${token.name} ${pipeline(code).join(" ")}`;
  if (/\.length\b/.test(words)) return "`.length`, which is `.size` there";
  const isFloat = (word: string): boolean => /^\d+\.\d/.test(word) || inputOf(prompt, word)?.type === "float";
  const sumsFloats = filters.some((name) => SUMS.includes(name)) && words.split(/[^\w.]+/).some(isFloat);
  return sumsFloats ? "arithmetic with floats" : undefined;
}

/** To it, nil and false are not blank. */
function withOurBlank(code: string): string {
  return code.replace(BLANK_TEST, (_, tag, name, sign) => {
    const tests = ["nil", "false", "blank"].map((value) => `${name} ${sign} ${value}`);
    return `${tag} ${tests.join(sign === "==" ? " or " : " and ")} %}`;
  });
}

/** Its quoted texts know no backslash, so they hold the characters themselves, if they can. */
function withoutEscapes(code: string): string | undefined {
  let fits = true;
  const written = code.replace(QUOTED, (whole, _, inner: string) => {
    if (!inner.includes("\\")) return whole;
    const text = inner.replace(/\\(.)/gs, (_, letter: string) => {
      fits &&= letter in ESCAPES;
      return ESCAPES[letter] ?? letter;
    });
    const quote = text.includes('"') ? "'" : '"';
    fits &&= !text.includes(quote);
    return quote + text + quote;
  });
  return fits ? written : undefined;
}
