import { history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, type Extension, type Text, Transaction } from "@codemirror/state";
import { EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { toLineFeeds } from "../../../base/encoding.js";
import { describedBy, Faults } from "../../parts/fields.js";
import type { Fault } from "../../state/faults.js";
import type { Vocabulary } from "./completion.js";
import { type Language, setupFor } from "./setup.js";

interface CodeAreaProps {
  label: string;
  language: Language;
  text: string;
  /** Those with a line are also underlined there. */
  faults: readonly Fault[];
  /** For a text that is a template, or holds some. */
  vocabulary?: Vocabulary;
  /** Without this, undoing is up to the owner, who may have more fields than this one. */
  undoes?: boolean;
  onInput: (text: string) => void;
}

export function CodeArea(props: CodeAreaProps): JSX.Element {
  const { label, language, text, faults, vocabulary, undoes } = props;
  const id = useId();
  const parent = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [setup, attributes] = useMemo(() => [new Compartment(), new Compartment()] as const, []);
  const view = useMemo(() => {
    const report = ({ docChanged, transactions, state }: ViewUpdate): void => {
      if (docChanged && !transactions.some((one) => one.annotation(Transaction.remote)))
        latest.current.onInput(state.doc.toString());
    };
    const undoing: Extension = undoes ? [history(), keymap.of(historyKeymap)] : [];
    const extensions = [setup.of([]), attributes.of([]), undoing, EditorView.updateListener.of(report)];
    return new EditorView({ doc: text, extensions });
  }, []);

  useLayoutEffect(() => {
    parent.current?.append(view.dom);
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    view.dispatch({ effects: setup.reconfigure(setupFor(language, () => latest.current.vocabulary)) });
  }, [language, vocabulary?.syntax]);
  useLayoutEffect(() => show(view, toLineFeeds(text)), [text]);
  useLayoutEffect(() => {
    const described = Object.entries(describedBy(id, faults)).map(([name, value]) => [name, String(value)]);
    const all = EditorView.contentAttributes.of({
      "aria-label": label,
      tabindex: "0",
      ...Object.fromEntries(described),
    });
    const diagnostics = faults.flatMap((fault) => diagnosticOf(fault, view.state.doc) ?? []);
    view.dispatch({ effects: attributes.reconfigure(all) }, setDiagnostics(view.state, diagnostics));
  }, [label, JSON.stringify(faults)]);

  return (
    <>
      <div ref={parent} class={`code ${language}`} />
      <Faults id={id} faults={faults} />
    </>
  );
}

/** Replaces only the part that differs, and leaves the cursor there, where an undo is looked for. */
function show(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  if (old === text) return;
  const shorter = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  view.dispatch({
    changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
    selection: { anchor: text.length - tail },
    scrollIntoView: view.hasFocus,
    annotations: Transaction.remote.of(true),
  });
}

/** It covers the tag that starts at its place, or else the rest of the line. */
function diagnosticOf({ level, message, hint, line, column = 1 }: Fault, doc: Text): Diagnostic | undefined {
  if (line === undefined || line > doc.lines) return undefined;
  const { from, to } = doc.line(line);
  const start = Math.min(from + column - 1, to);
  const length = /^\{[^}]*\}+/.exec(doc.sliceString(start, to))?.[0].length ?? to - start;
  return {
    from: start,
    to: start + length,
    severity: level,
    message: hint ? `${message}\n${hint}` : message,
  };
}
