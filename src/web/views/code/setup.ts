import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { insertNewline, insertNewlineAndIndent, standardKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { yaml } from "@codemirror/lang-yaml";
import { syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { completeTemplate, type Vocabulary } from "./completion.js";
import { lineDirections, templateMarks } from "./marks.js";
import { adoptEditorStyles, plainOvertyping } from "./policy.js";

adoptEditorStyles();

export type Language = "template" | "yaml" | "json";

/** The bars that stay at the top and the bottom of the window must not cover the cursor. */
const BARS = { top: 120, bottom: 160 };

/** Tab leaves the field, as in any form, unless it takes a completion. */
export function setupFor(language: Language, vocabulary: () => Vocabulary | undefined): Extension {
  const syntax = vocabulary()?.syntax;
  const completion = autocompletion({
    icons: false,
    override: [
      (context) => {
        const known = vocabulary();
        return known ? completeTemplate(context, known) : null;
      },
    ],
  });
  const own: Record<Language, Extension> = {
    template: EditorView.contentAttributes.of({ spellcheck: "true", dir: "auto" }),
    yaml: [yaml(), lineNumbers()],
    json: json(),
  };
  return [
    own[language],
    syntax ? [templateMarks(syntax), lineDirections, completion] : [],
    syntaxHighlighting(classHighlighter),
    plainOvertyping,
    EditorView.lineWrapping,
    EditorView.scrollMargins.of(() => BARS),
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "Enter", run: language === "template" ? insertNewline : insertNewlineAndIndent },
      ...standardKeymap,
      ...searchKeymap,
    ]),
  ];
}
