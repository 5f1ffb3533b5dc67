import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { checkedName } from "../../../core/version/prompt-name.js";
import type { Detail } from "../../../server/page/shapes.js";
import { Button, Switch } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { TextField } from "../../parts/fields.js";
import { api } from "../../state/api.js";
import { draftOf, isSameBase } from "../../state/draft.js";
import { attempt, type Fault } from "../../state/faults.js";
import { useLoad } from "../../state/live.js";
import { go, useQuery, useTitle, withQuery } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";
import { Form } from "./form.js";
import { Outcome, type OutcomeProps } from "./outcome.js";
import { Overtaken } from "./overtaken.js";
import { YamlArea } from "./text-areas.js";
import { TryOut } from "./try-out.js";
import { useDraft } from "./use-draft.js";

const STARTER = `messages:
  - role: system
    content: You are a helpful assistant.
  - role: user
    content: "{{ question }}"
`;

export function Editor({ detail: { name, text, versions, unsaved } }: { detail: Detail }): JSX.Element {
  const [latest] = versions;
  const base = { text: text ?? "", version: latest && { id: latest.id, version: latest.version } };
  const drafting = useDraft(name, base);
  const isOvertaken = !isSameBase(drafting.draft.base, base);
  return (
    <>
      <h2 class="unseen">Editor</h2>
      {isOvertaken && <Overtaken drafting={drafting} base={base} latest={latest} />}
      <Workbench drafting={drafting} name={name} first={unsaved?.next ?? undefined} isOvertaken={isOvertaken}>
        {unsaved?.uncommitted && unsaved.text !== null && (
          <p class="muted">
            The edits in the file are not shown here, and never overwritten: save or undo them first.
          </p>
        )}
      </Workbench>
    </>
  );
}

export function Creator(): JSX.Element {
  useTitle("New prompt");
  const drafting = useDraft("", { text: STARTER });
  // In the address, the name outlives a reload as the draft does.
  const { name: typed = "" } = useQuery();
  const { name, first, faults } = useNewName(typed.trim());
  const rename = (text: string): void => go(withQuery("/new", { name: text }), { replace: true });
  return (
    <>
      <div class="page-head">
        <h1>New prompt</h1>
      </div>
      <h2 class="unseen">Editor</h2>
      <Workbench drafting={drafting} name={name} first={first} isNew>
        <TextField
          mono
          label="Name"
          initial={typed}
          placeholder="support/triage"
          faults={faults}
          onInput={rename}
        />
      </Workbench>
    </>
  );
}

/** The name, or none if it cannot be used. Only the server knows what is taken, and that a deleted name goes on at its next major. */
function useNewName(typed: string): { name: string; first?: string; faults: Fault[] } {
  const commitOnly = !useWorkspace().releases;
  const { result: name = "", faults } = attempt(() => typed && checkedName(typed));
  const { data, failure } = useLoad(name, async () =>
    name ? api.create(name, STARTER, { dryRun: true, commitOnly }) : undefined,
  );
  if (!failure?.status) return { name, first: data?.saved[0]?.version, faults };
  return {
    name: "",
    faults: [{ level: "error", message: failure.message, hint: failure.hint ?? undefined }],
  };
}

function Workbench({ children, ...props }: OutcomeProps & { children?: ComponentChildren }): JSX.Element {
  const { drafting } = props;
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
          {!prompt && <small class="muted">Fix errors to switch</small>}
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
        <Outcome {...props} />
        <TryOut name={props.name} isNew={props.isNew ?? false} text={text} prompt={prompt} />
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
