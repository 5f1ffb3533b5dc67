import type { Problem } from "../errors.js";
import { childOf, shortened, withoutAbsent } from "../prompt/json.js";
import type { JsonObject } from "../prompt/types.js";
import { readTemplate, stringsIn } from "../template/template.js";
import { requireList } from "./changes.js";
import type { Inward } from "./translation.js";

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
    hint: "write conditions and loops in Liquid: {% if name %}, {% for item in items %}",
  },
  {
    language: "a Go template",
    pattern: /\{\{-?\s*(?:range |if )?\.[A-Z]\w*[^{}\n]{0,80}\}\}/,
    hint: "write {{ name }}",
  },
  { language: "a Jinja comment", pattern: /\{#\s[^\n]{0,200}?#\}/, hint: "write {% # a comment %}" },
  {
    language: "a Python format string or a shell variable",
    pattern: /(?<![\w{}\\\]^])\$?\{[a-zA-Z_]\w{2,40}\}(?!\})/,
    hint: "if it is a variable, write {{ name }}",
  },
];

/** A prompt that is nothing but text: the instructions of a system message. */
export function fromText(text: string): Inward {
  return fromRequest({ messages: [{ role: "system", content: text }] });
}

/** A chat-completions request body. Its text is in no known dialect, so it is kept as it is typed. */
export function fromRequest(body: JsonObject): Inward {
  const { model, messages = null, tools, response_format, ...modelParameters } = body;
  const texts = requireList(messages, "messages")
    .flatMap((message) => stringsIn(childOf(message, "content") ?? null, []))
    .map(({ text }) => text);
  const templates = texts.map((text) => readTemplate(text, "liquid"));
  const [fault] = templates.flatMap(({ errors }) => errors);
  const warnings = otherLanguages(texts.join("\n"));
  const [oddity] = templates.flatMap((template) => template.warnings);
  if (fault) warnings.push(notLiquid(fault.message));
  else if (oddity && warnings.length === 0) warnings.push({ message: oddity.message, hint: oddity.hint });
  const templateFormat = fault && "plain";
  return {
    fields: withoutAbsent({
      templateFormat,
      model,
      modelParameters,
      messages,
      tools,
      responseFormat: response_format,
    }),
    warnings,
  };
}

export function notLiquid(cause: string): Problem {
  return {
    message: `only {{ name }} is filled in, and all else is sent as typed, since the text is not Liquid: ${cause}`,
    hint: "to use conditions and loops, write them in Liquid and remove `templateFormat: plain`",
  };
}

function otherLanguages(text: string): Problem[] {
  return OTHER_LANGUAGES.flatMap(({ language, pattern, hint }) => {
    const [sample] = pattern.exec(text) ?? [];
    return sample
      ? { message: `${shortened(sample, 60)} looks like ${language}, and is sent as typed`, hint }
      : [];
  });
}
