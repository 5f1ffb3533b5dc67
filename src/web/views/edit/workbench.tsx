import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { Button, Switch } from "../../parts/button.js";
import { TextField } from "../../parts/fields.js";
import { formFields, promptIn, settled } from "../../state/draft.js";
import { useFocusNearby } from "../../state/editing/focus.js";
import type { Drafting } from "../../state/editing/use-draft.js";
import { faultsAt } from "../../state/faults.js";
import { CodeArea } from "../code/code-area.js";
import type { Vocabulary } from "../code/completion.js";
import { Playground } from "../playground/playground.js";
import { Discard } from "./discard.js";
import { Form } from "./form/form.js";
import { Outcome, type OutcomeProps } from "./outcome.js";

/** The draft between two bars that stay in view, with a place to try it beside it. */
export function Workbench({
  children,
  ...props
}: OutcomeProps & { children?: ComponentChildren }): JSX.Element {
  const { drafting, name, isNew = false } = props;
  const { draft, text, prompt, faults, fragments, type } = drafting;
  const main = useRef<HTMLDivElement>(null);
  useFocusNearby(main);

  const lastValid = useRef(prompt);
  lastValid.current = prompt ?? lastValid.current ?? promptIn(draft.typed, fragments.parsed);
  const valid = lastValid.current;
  const fields = useMemo(
    () => (draft.view === "Form" ? formFields(draft, fragments.parsed) : undefined),
    [draft, fragments],
  );
  const vocabulary: Vocabulary = {
    syntax: valid?.templateFormat ?? "liquid",
    inputs: valid?.inputs ?? [],
    fragments: fragments.files,
  };
  // The editor knows only line feeds.
  const lineEnd = draft.base.text.includes("\r\n") ? "\r\n" : "\n";
  return (
    <div class="workbench">
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it only hears the keys of the fields within it. */}
      <div ref={main} class="stack loose" onKeyDown={(event) => undoByKey(event, drafting)}>
        <div class="own-undo stack">{children}</div>
        <Toolbar drafting={drafting} model={fields && String(fields.model ?? "")} />
        {fields && valid ? (
          <Form drafting={drafting} fields={fields} prompt={valid} vocabulary={vocabulary} />
        ) : (
          <div class="card item">
            <CodeArea
              label="YAML"
              language="yaml"
              text={draft.typed}
              faults={faults}
              vocabulary={vocabulary}
              onInput={(typed) => type(typed.replaceAll("\n", lineEnd))}
            />
          </div>
        )}
      </div>
      <div class="workbench-side stack loose">
        <Playground name={name} isNew={isNew} text={text} prompt={prompt} />
      </div>
      <Outcome {...props} />
    </div>
  );
}

/** One history serves all the draft's fields. Those that are no part of the draft keep the browser's. */
function undoByKey(event: KeyboardEvent, { undo, redo }: Drafting): void {
  // On a keyboard with another script, the letters are known by their places.
  const key = /^\w$/.test(event.key) ? event.key.toLowerCase() : event.code.replace("Key", "").toLowerCase();
  const isOwn =
    event.target instanceof Element && event.target.closest(".own-undo, .adder, .cm-panel, dialog");
  if (isOwn || event.altKey || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)?.();
}

/** `model` is left out in the YAML view. */
function Toolbar({ drafting, model }: { drafting: Drafting; model: string | undefined }): JSX.Element {
  const { draft, prompt, faults, fragments, generation, isChanged, set, replace, undo, redo } = drafting;
  return (
    <div class="toolbar">
      {model !== undefined && (
        <TextField
          mono
          label="Model"
          placeholder="Not set"
          initial={model}
          generation={generation}
          faults={faultsAt(faults, "model")}
          onInput={(text) => set("model", text || null)}
        />
      )}
      <Switch
        label="Edit as"
        options={["Form", "YAML"]}
        value={model === undefined ? "YAML" : "Form"}
        disabled={!prompt}
        onChange={(view) => replace({ ...settled(draft, fragments.parsed), view })}
      />
      <div class="row tight">
        <Button look="quiet" icon="undo" label="Undo" disabled={!undo} onClick={() => undo?.()} />
        <Button look="quiet" icon="redo" label="Redo" disabled={!redo} onClick={() => redo?.()} />
        <Discard isChanged={isChanged} onDiscard={() => replace()} />
      </div>
    </div>
  );
}
