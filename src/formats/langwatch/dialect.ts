import type { Input, Prompt } from "../../core/prompt/types.js";
import { pipeline } from "../../core/template/braces.js";
import { FILTERS, type FilterRole } from "../../core/template/language.js";
import { asLiquid } from "../../core/template/liquid.js";
import { scan, type Token } from "../../core/template/scan.js";
import { readTemplate } from "../../core/template/template.js";
import type { Use } from "../../core/template/uses.js";
import {
  type Dialect,
  holdsData,
  inputOf,
  RENDER_IT_HERE,
  refuseToken,
  type Site,
} from "../translate/dialect.js";
import { escaped } from "../translate/liquid-text.js";

/** What only we read in a Liquid text, besides braces that are text: `{{hc:a:b}}`, `{% elif %}`, `{` before a tag */
const OUR_SPELLINGS = /\{\{-?\s*hc\s*:|\{%-?\s*elif\b|\{\{%/;
/** A raw block, to be skipped; or `{{ "text" }}`, `{{ 5 | plus: n }}` or `{{ ["key"] }}`, which we take for text */
const LITERAL_OUTPUT =
  /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{\{(-?)\s*((?:"[^"]*"|'[^']*'|\d+(?:\.\d+)?|\["[^"]*"\][\w.]*)(?:\s*\|[^{}]*?)?)\s*(-?)\}\}/gs;

const MAKE_A_LIST: (FilterRole | undefined)[] = [
  "map",
  "order",
  "select",
  "group",
  "compact",
  "concat",
  "add",
];
const KEEP_THE_KIND: (FilterRole | undefined)[] = ["default", "slice", "same"];

/** Liquid as liquidjs reads it by default. */
export const langWatchDialect: Dialect = {
  write(text, syntax, site) {
    const { tokens, uses } = readTemplate(text, syntax);
    const used = checkedInputs(uses, site);
    const pieces = tokens.map((token) => write(token, site));
    const standsAsTyped =
      !OUR_SPELLINGS.test(text) &&
      (syntax === "liquid" || !/\{[{%]/.test(text) || sameInLiquid(text, pieces)) &&
      tokens.every((token, index) => pieces[index] === plainly(token));
    return used.map(preamble).join("") + (standsAsTyped ? text : pieces.join(""));
  },

  read(text, _warn, current) {
    let template = text;
    for (const input of current?.inputs ?? []) {
      if (input.default !== undefined) template = template.replace(preamble(input), "");
      if (holdsData(input)) {
        const bare = `{{ ${input.identifier} }}`;
        template = template.replaceAll(asJsonOutput(bare), () => bare);
      }
    }
    return template.replace(LITERAL_OUTPUT, (whole, left, value, right) =>
      value === undefined ? whole : `{%${left} echo ${value} ${right}%}`,
    );
  },
};

function sameInLiquid(text: string, pieces: readonly string[]): boolean {
  return scan(text).tokens.map(asLiquid).join("") === pieces.join("");
}

function write(token: Token, site: Site): string {
  if (token.kind === "text") return escaped(token.text);
  if (filtersDataAsText(token, site.prompt)) return refuseToken(token, site);
  return writesData(token, site.prompt) ? asJsonOutput(asLiquid(token)) : asLiquid(token);
}

/** We write a map or a list as JSON. Stock Liquid writes `[object Object]`, or runs the items together. */
export function writesData(token: Token, prompt: Prompt): boolean {
  if (token.kind === "variable") return token.fields.length === 0 && holdsData(inputOf(prompt, token.name));
  if (token.kind !== "expression") return false;
  const [path, ...filters] = stepsOf(token.rest);
  const last = filters.findLast((name) => !KEEP_THE_KIND.includes(roleOf(name)));
  if (last) return last === "split" || MAKE_A_LIST.includes(roleOf(last));
  return path === "" && holdsData(inputOf(prompt, token.name));
}

/** `{{ order | upcase }}`, where we take the JSON for the text. */
export function filtersDataAsText(token: Token, prompt: Prompt): boolean {
  if (token.kind !== "expression" || !holdsData(inputOf(prompt, token.name))) return false;
  const [path, first = ""] = stepsOf(token.rest);
  return path === "" && roleOf(first) === "text";
}

/** What stands before the first filter, and then the name of each. */
export function stepsOf(expression: string): string[] {
  return pipeline(expression).map((step, index) => (index === 0 ? step : step.replace(/\s*:.*/, "")));
}

function roleOf(filter: string): FilterRole | undefined {
  return FILTERS.get(filter)?.role;
}

/** A token as it is when it needs no translation. */
function plainly(token: Token): string {
  if (token.kind === "text") return token.text;
  if (token.kind === "tag") return asLiquid(token);
  return `{{ ${token.kind === "variable" ? [token.name, ...token.fields].join(".") : token.name + token.rest} }}`;
}

function asJsonOutput(output: string): string {
  return output.replace(/ \}\}$/, " | json }}");
}

/** Sets a default. The `default` filter would also replace `""` and `false`, and not reach into conditions. */
function preamble(input: Input): string {
  const set = defaultSetter(input);
  return set && `{% if ${input.identifier} == nil %}${set}{% endif %}`;
}

export function defaultSetter({ identifier, default: value }: Input): string {
  if (value === undefined || typeof value === "object") return "";
  return typeof value === "string" && /["\\{}%\n]/.test(value)
    ? `{% capture ${identifier} %}${escaped(value)}{% endcapture %}`
    : `{% assign ${identifier} = ${typeof value === "string" ? `"${value}"` : value} %}`;
}

/** The inputs that a text reads. Says what no LangWatch client can do with them. */
export function checkedInputs(uses: readonly Use[], site: Site): Input[] {
  const used = site.prompt.inputs.filter(({ identifier }) => uses.some(({ name }) => name === identifier));
  for (const input of used) checkInput(input, site);
  return used;
}

function checkInput({ identifier, type, default: value }: Input, { field, notes }: Site): void {
  if (typeof value === "object" && value !== null) {
    notes.refuse(field, `the default of ${identifier}, which is not text`, `remove it, or ${RENDER_IT_HERE}`);
  }
  if (type === "image") notes.lose(field, `LangWatch's client writes the image ${identifier} as its URL`);
}
