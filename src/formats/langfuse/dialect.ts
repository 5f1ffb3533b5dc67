import type { Json } from "../../base/json.js";
import { scan, type Token } from "../../core/template/scan.js";
import { isBuiltIn } from "../../core/template/uses.js";
import {
  type Dialect,
  inputOf,
  RENDER_IT_HERE,
  refuseToken,
  refuseUnlessText,
  type Site,
} from "../translate/dialect.js";
import { readLangfuseText } from "./inward.js";
import { asSections } from "./sections.js";

/** ` | default: "text"` */
const DEFAULT_FILTER = /^\s*\|\s*default\s*:\s*(?:"([^"\\]*)"|'([^'\\]*)')\s*$/;

/** Mustache with no HTML escaping, as Langfuse's TypeScript client runs it. */
export const langfuseDialect: Dialect = {
  write(text, syntax, site) {
    const { tokens } = scan(text, syntax);
    const plain = (token: Token): string => write(token, site);
    return asSections(tokens, plain, site.prompt) ?? tokens.map(plain).join("");
  },

  read(text, warn, current) {
    const { text: liquid, warnings } = readLangfuseText(text, current);
    warnings.forEach(warn);
    return liquid;
  },
};

/** Mustache has no escape, but its delimiters can be changed for a moment. */
function escapeMustache(text: string): string {
  return text.replace(/\{{2,}|\{$/g, (braces) => `{{=<% %>=}}${braces}<%={{ }}=%>`);
}

function write(token: Token, site: Site): string {
  if (token.kind === "text") return escapeMustache(token.text);
  const input = inputOf(site.prompt, token.name);
  if (token.kind === "variable" && !token.fields.some(isBuiltIn)) {
    const path = [token.name, ...token.fields].join(".");
    if (token.fields.length === 0) refuseUnlessText(input, site);
    if (input?.default !== undefined) return withDefault(path, input.default, site);
    // `getLangchainPrompt()` finds no variable that has spaces in its braces.
    return `{{${path}}}`;
  }
  const [, double, single] = (token.kind === "expression" && DEFAULT_FILTER.exec(token.rest)) || [];
  const fallback = double ?? single;
  if (fallback !== undefined) {
    refuseUnlessText(input, site);
    return withDefault(token.name, input?.default ?? fallback, site);
  }
  return refuseToken(token, site);
}

/** Mustache cannot tell a missing value from `""`, `0` or `false`, so only some defaults can be written. */
function withDefault(name: string, value: Json, { field, notes }: Site): string {
  if (value === "") return `{{${name}}}`;
  if (value === 0 || value === false)
    return `{{#${name}}}{{${name}}}{{/${name}}}{{^${name}}}${value}{{/${name}}}`;
  // Mustache would drop a last line that holds nothing but the closing tag.
  if (typeof value === "string" && !/\n\s*$/.test(value)) {
    return `{{${name}}}{{^${name}}}${escapeMustache(value)}{{/${name}}}`;
  }
  notes.refuse(field, `the default of ${name}`, `remove the default, or ${RENDER_IT_HERE}`);
  return `{{${name}}}`;
}
