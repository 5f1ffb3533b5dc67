import type { Input, Prompt } from "../../core/prompt/types.js";
import { asLiquid } from "../../core/template/liquid.js";
import { scan, type Token } from "../../core/template/scan.js";
import { readTemplate } from "../../core/template/template.js";
import { type Dialect, holdsData, inputOf, RENDER_IT_HERE, type Site } from "../translate/dialect.js";
import { escaped } from "../translate/liquid-text.js";

/** What only we read in a Liquid text, besides braces that are text: `{{hc:a:b}}`, `{% elif %}`, `{` before a tag */
const OUR_SPELLINGS = /\{\{-?\s*hc\s*:|\{%-?\s*elif\b|\{\{%/;
/** A raw block, to be skipped; or `{{ "text" }}`, `{{ 5 | plus: n }}` or `{{ ["key"] }}`, which we take for text */
const LITERAL_OUTPUT =
  /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{\{(-?)\s*((?:"[^"]*"|'[^']*'|\d+(?:\.\d+)?|\["[^"]*"\][\w.]*)(?:\s*\|[^{}]*?)?)\s*(-?)\}\}/gs;

/** Liquid as liquidjs reads it by default. */
export const langWatchDialect: Dialect = {
  write(text, syntax, site) {
    const { tokens, uses } = readTemplate(text, syntax);
    const used = site.prompt.inputs.filter(({ identifier }) => uses.some(({ name }) => name === identifier));
    for (const input of used) checkInput(input, site);
    const pieces = tokens.map((token) => write(token, site.prompt));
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

function write(token: Token, prompt: Prompt): string {
  if (token.kind === "text") return escaped(token.text);
  const isWhole = token.kind === "variable" && token.fields.length === 0;
  return isWhole && holdsData(inputOf(prompt, token.name)) ? asJsonOutput(asLiquid(token)) : asLiquid(token);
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
function preamble({ identifier, default: value }: Input): string {
  if (value === undefined || typeof value === "object") return "";
  const set =
    typeof value === "string" && /["\\{}%\n]/.test(value)
      ? `{% capture ${identifier} %}${escaped(value)}{% endcapture %}`
      : `{% assign ${identifier} = ${typeof value === "string" ? `"${value}"` : value} %}`;
  return `{% if ${identifier} == nil %}${set}{% endif %}`;
}

function checkInput({ identifier, type, default: value }: Input, { field, notes }: Site): void {
  if (typeof value === "object" && value !== null) {
    notes.refuse(field, `the default of ${identifier}, which is not text`, `remove it, or ${RENDER_IT_HERE}`);
  }
  if (type === "image") notes.lose(field, `LangWatch's client writes the image ${identifier} as its URL`);
}
