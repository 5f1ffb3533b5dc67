import { type Extension, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, Direction, EditorView } from "@codemirror/view";
import { includesIn, type Syntax, scan } from "../../../core/template/scan.js";

/** A tag reads from left to right in any language, and has no say in the direction of its line. */
function markOf(name: string): Decoration {
  return Decoration.mark({ class: name, attributes: { dir: "ltr" }, bidiIsolate: Direction.LTR });
}

const MARKS = { variable: markOf("variable"), logic: markOf("logic"), fragment: markOf("fragment") };
const OWN_DIRECTION = Decoration.line({ attributes: { dir: "auto" } });

/** Marks just what the renderer will fill in, since it asks the same scan. */
export function templateMarks(syntax: Syntax): Extension {
  return StateField.define<DecorationSet>({
    create: ({ doc }) => marksIn(doc.toString(), syntax),
    update: (marks, { docChanged, newDoc }) => (docChanged ? marksIn(newDoc.toString(), syntax) : marks),
    provide: (field) => [EditorView.outerDecorations.from(field), EditorView.bidiIsolatedRanges.from(field)],
  });
}

function marksIn(text: string, syntax: Syntax): DecorationSet {
  const span = (mark: Decoration, offset: number, closing: string) =>
    mark.range(offset, text.indexOf(closing, offset + 2) + 2);
  const tokens = scan(text, syntax).tokens.flatMap((token) => {
    if (token.kind === "text") return [];
    return token.kind === "tag"
      ? span(MARKS.logic, token.offset, "%}")
      : span(MARKS.variable, token.offset, "}}");
  });
  const includes = syntax === "liquid" ? includesIn(text).includes : [];
  return Decoration.set(
    [...tokens, ...includes.map(({ offset }) => span(MARKS.fragment, offset, "%}"))],
    true,
  );
}

/** Each line runs in the direction of its own first letter. */
export const lineDirections: Extension = [
  EditorView.perLineTextDirection.of(true),
  EditorView.decorations.compute(["doc"], ({ doc }) =>
    Decoration.set(lineStarts(doc).map((at) => OWN_DIRECTION.range(at))),
  ),
];

function lineStarts(doc: Text): number[] {
  return Array.from({ length: doc.lines }, (_, at) => doc.line(at + 1).from);
}
