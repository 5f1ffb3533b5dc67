import type { Problem } from "../base/errors.js";
import type { Json, JsonObject } from "../base/json.js";
import { childOf, shortened, withoutAbsent } from "../base/json.js";
import { readTemplate, stringsIn, type Template } from "../core/template/template.js";
import { requireList } from "./translate/changes.js";
import type { Inward } from "./translate/translation.js";

/** Template languages that we do not run. Each pattern finds a sample to show. */
const OTHER_LANGUAGES: readonly { language: string; pattern: RegExp; hint: string }[] = [
  {
    language: "Semantic Kernel",
    pattern: /\{\{\s*(?:[\w.]+ +)?\$\w+\s*\}\}/,
    hint: "write {{ name }} for {{$name}}",
  },
  {
    language: "Handlebars or Mustache",
    pattern: /\{\{~?\s*(?:[#/>^!]|role |media |history\b)[^{}\n]{0,80}\}\}/,
    hint: "to translate it, give --from handlebars or --from mustache",
  },
  {
    language: "a Go template",
    pattern: /\{\{-?\s*(?:range |if )?\.[A-Z]\w*[^{}\n]{0,80}\}\}/,
    hint: "write {{ name }}",
  },
  {
    language: "a Jinja comment",
    pattern: /\{#\s[^\n]{0,200}?#\}/,
    hint: "write {% # a comment %}, or give --from jinja",
  },
  {
    language: "a Python format string or a shell variable",
    pattern: /(?<![\w{}\\\]^])\$?\{[a-zA-Z_]\w{2,40}\}(?!\})/,
    hint: "if it is a variable, write {{ name }}, or give --from format-string",
  },
];

/** A prompt that is nothing but text: the instructions of a system message. */
export function fromText(text: string): Inward {
  return fromRequest({ messages: [{ role: "system", content: text }] });
}

/** A chat-completions request body. Its text is in no known dialect, so it is kept as it is typed. */
export function fromRequest(body: JsonObject): Inward {
  const { model, messages = null, tools, response_format, ...modelParameters } = body;
  const fields = withoutAbsent({ model, modelParameters, messages, tools, responseFormat: response_format });
  const warnings = otherLanguages(textsIn(requireList(messages, "messages")).join("\n"));
  if (warnings.length > 0) return { fields, warnings };
  const [oddity] = templatesIn(messages).flatMap((template) =>
    template.errors.length > 0 ? [] : template.warnings,
  );
  return { fields, warnings: oddity ? [{ message: oddity.message, hint: oddity.hint }] : [] };
}

/** Each text of the messages, read as Liquid. */
export function templatesIn(messages: Json | undefined): Template[] {
  return textsIn([messages ?? []].flat()).map((text) => readTemplate(text, "liquid"));
}

function textsIn(messages: readonly Json[]): string[] {
  return messages
    .flatMap((message) => stringsIn(childOf(message, "content") ?? null, []))
    .map(({ text }) => text);
}

function otherLanguages(text: string): Problem[] {
  return OTHER_LANGUAGES.flatMap(({ language, pattern, hint }) => {
    const [sample] = pattern.exec(text) ?? [];
    return sample
      ? { message: `${shortened(sample, 60)} looks like ${language}, and is sent as typed`, hint }
      : [];
  });
}
