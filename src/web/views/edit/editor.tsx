import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Detail } from "../../../server/page/shapes.js";
import { checkedName } from "../../../versioning/prompt-name.js";
import { attempt } from "../../faults.js";
import { Button, Switch } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { TextField } from "../../parts/fields.js";
import { useTitle } from "../../router.js";
import { draftOf, isSameBase } from "./draft.js";
import { Form } from "./form.js";
import { Outcome } from "./outcome.js";
import { Overtaken } from "./overtaken.js";
import { Preview } from "./preview.js";
import { YamlArea } from "./text-areas.js";
import { type Drafting, useDraft } from "./use-draft.js";

const STARTER = `messages:
  - role: system
    content: You are a helpful assistant.
  - role: user
    content: "{{ question }}"
`;

export function Editor({ detail: { name, text, versions } }: { detail: Detail }): JSX.Element {
  const [latest] = versions;
  const base = { text: text ?? "", version: latest && { id: latest.id, version: latest.version } };
  const drafting = useDraft(name, base);
  const isOvertaken = !isSameBase(drafting.draft.base, base);
  return (
    <>
      <h2 class="unseen">Editor</h2>
      {isOvertaken && latest && <Overtaken drafting={drafting} base={base} latest={latest} />}
      <Workbench drafting={drafting} name={name} isBlocked={isOvertaken} />
    </>
  );
}

export function Creator(): JSX.Element {
  useTitle("New prompt");
  const drafting = useDraft("", { text: STARTER });
  const [name, setName] = useState("");
  const { result: checked = "", faults } = attempt(() => name.trim() && checkedName(name.trim()));
  return (
    <>
      <div class="page-head">
        <h1>New prompt</h1>
      </div>
      <h2 class="unseen">Editor</h2>
      <Workbench drafting={drafting} name={checked} isBlocked={checked === ""}>
        <TextField mono label="Name" placeholder="support/triage" faults={faults} onInput={setName} />
      </Workbench>
    </>
  );
}

interface WorkbenchProps {
  drafting: Drafting;
  name: string;
  /** Something other than the text stands in the way of saving. */
  isBlocked: boolean;
  children?: ComponentChildren;
}

function Workbench({ drafting, name, isBlocked, children }: WorkbenchProps): JSX.Element {
  const { draft, text, prompt, faults, generation, isChanged, change, replace } = drafting;
  const [discarding, setDiscarding] = useState(false);
  // A text area knows only line feeds.
  const lineEnd = draft.base.text.includes("\r\n") ? "\r\n" : "\n";
  const discard = async (): Promise<string> => {
    replace();
    return "Discarded the draft";
  };
  return (
    <div class="workbench">
      <div class="stack loose">
        {children}
        <div class="row">
          <Switch
            label="Edit as"
            options={["Form", "YAML"]}
            value={draft.view}
            disabled={!prompt}
            onChange={(view) => replace(draftOf(draft.base, text, view))}
          />
          {!prompt && <small class="muted">Fix the errors to switch.</small>}
          {isChanged && (
            <span class="end">
              <Button look="quiet" icon="undo" onClick={() => setDiscarding(true)}>
                Discard
              </Button>
            </span>
          )}
        </div>
        {draft.view === "Form" ? (
          <Form key={`${generation} ${draft.typed}`} drafting={drafting} />
        ) : (
          <YamlArea
            text={draft.typed}
            faults={faults}
            onInput={(typed) => change({ typed: typed.replaceAll("\n", lineEnd) })}
          />
        )}
      </div>
      <div class="workbench-side stack loose">
        <Outcome drafting={drafting} name={name} isBlocked={isBlocked} />
        <Preview prompt={prompt} />
      </div>
      {discarding && (
        <Dialog
          title="Discard this draft?"
          confirm={{ label: "Discard", danger: true, run: discard }}
          onClose={() => setDiscarding(false)}
        >
          <p>Your changes have not been saved, and cannot be brought back.</p>
        </Dialog>
      )}
    </div>
  );
}
