import { fromHandlebars } from "../translate/handlebars/handlebars.js";
import { fromMustache } from "../translate/handlebars/mustache.js";
import { fromFormatString } from "../translate/jinja/format-string.js";
import { fromJinja } from "../translate/jinja/jinja.js";
import type { Translator } from "../translate/translated.js";
import type { Language } from "./names.js";

export const TRANSLATORS: Record<Language, Translator> = {
  jinja: fromJinja,
  handlebars: fromHandlebars,
  mustache: fromMustache,
  "format-string": fromFormatString,
};

const SPELLINGS: Record<Language, RegExp> = {
  jinja: /^(?:j2|jinja2?|minijinja|nunjucks|njk)$/i,
  handlebars: /^(?:hbs|handlebars)$/i,
  mustache: /^mustache$/i,
  "format-string": /^f-string$/i,
};

/** By a file's ending, or by the word that another tool has for it. */
export function languageCalled(word: string): Language | undefined {
  return (Object.keys(SPELLINGS) as Language[]).find((language) => SPELLINGS[language].test(word));
}
