import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippet,
} from "@codemirror/autocomplete";
import { shortened } from "../../../base/json.js";
import type { Input } from "../../../core/prompt/types.js";
import { FILTERS } from "../../../core/template/language.js";
import type { Syntax } from "../../../core/template/scan.js";

/** What a template can refer to. */
export interface Vocabulary {
  syntax: Syntax;
  inputs: readonly Input[];
  fragments: readonly { name: string; text: string | null }[];
}

/** What follows `{% `. The editor steps through each `#{field}`. */
const BLOCKS: Record<string, string> = {
  if: "if #{condition} %}#{}{% endif",
  unless: "unless #{condition} %}#{}{% endunless",
  for: "for #{item} in #{list} %}#{}{% endfor",
  else: "else",
  raw: "raw %}#{}{% endraw",
  comment: "comment %}#{}{% endcomment",
};

export function completeTemplate(
  context: CompletionContext,
  vocabulary: Vocabulary,
): CompletionResult | null {
  const { syntax, inputs, fragments } = vocabulary;
  const open = context.matchBefore(/\{[{%][^{}%]*/)?.text;
  if (!open || syntax === "none" || (syntax !== "liquid" && !open.startsWith("{{"))) return null;
  const offer = (typed: string, options: Completion[]): CompletionResult => ({
    from: context.pos - typed.length,
    options,
  });

  const tag = /^\{%-?\s*(\w*|include\s+"?[^"]*)$/.exec(open)?.[1];
  if (tag !== undefined) {
    const includes = fragments.map(({ name, text }) => ({
      ...closing(`include "${name}"`, "%}"),
      detail: shortened((text ?? "").replace(/\s+/g, " "), 40),
    }));
    const blocks = Object.entries(BLOCKS).map(([label, text]) => ({ ...closing(text, "%}"), label }));
    return offer(tag, [...includes, ...blocks]);
  }

  const [word = ""] = /[\p{L}\p{N}_.-]*$/u.exec(open) ?? [];
  const before = open.slice(0, open.length - word.length).trimEnd();
  if (before.endsWith("|")) {
    return offer(
      word,
      Array.from(FILTERS.keys(), (label) => ({ label })),
    );
  }
  const isOutput = /^\{\{-?$/.test(before);
  if (!isOutput && !/\b(?:if|elsif|unless|in|and|or|case)$/.test(before)) return null;
  const names = inputs.flatMap(({ identifier, type, description, fields = [] }) => [
    { label: identifier, detail: description ? shortened(description, 40) : type },
    ...fields
      .filter((field) => !field.includes("["))
      .map((field) => ({ label: `${identifier}.${field.replace("?", "")}` })),
  ]);
  // A half-typed name between closed braces is an input already.
  const others = names.filter(({ label }) => label !== word);
  return offer(word, isOutput ? others.map((name) => ({ ...name, ...closing(name.label, "}}") })) : others);
}

/** Writes the text, and ends its tag whether or not that was closed. */
function closing(text: string, end: string): Completion {
  return {
    label: text,
    apply(view, completion, from, to) {
      const rest = view.state.sliceDoc(to, view.state.doc.lineAt(to).to);
      const [tail = ""] = /^[^\s{}%|]*\s*[%}]\}/.exec(rest) ?? [];
      const gap = /[{%]/.test(view.state.sliceDoc(from - 1, from)) ? " " : "";
      const goesOn = !tail && /^[^{}]*[%}]\}/.test(rest);
      snippet(`${gap}${text}${goesOn ? "" : ` ${end}`}#{}`)(view, completion, from, to + tail.length);
    },
  };
}
