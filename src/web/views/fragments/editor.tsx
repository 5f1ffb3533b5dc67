import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { includeTag } from "../../../core/fragments/names.js";
import type { FragmentUser } from "../../../operations/prompts/list-fragments.js";
import { Button, CopyButton } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { Marked } from "../../parts/messages.js";
import { Panel } from "../../parts/panel.js";
import { savedText, saveLabel } from "../../parts/saving.js";
import { FailureNotice } from "../../parts/states.js";
import { toastWrite } from "../../parts/toast.js";
import { editing, type KnownFragments } from "../../state/editing/requests.js";
import { useAction } from "../../state/live.js";
import { go } from "../../state/router.js";
import { useCanWrite, useWorkspace } from "../../state/workspace.js";
import { CodeArea } from "../code/code-area.js";
import { Discard } from "../edit/discard.js";
import { SaveBar, useKeptSaving } from "../edit/save-bar.js";
import { Overtaken } from "./overtaken.js";
import { type FragmentDrafting, useFragmentDraft } from "./use-fragment-draft.js";
import { OtherEdits, Users } from "./users.js";

export function FragmentEditor({ name, known }: { name: string; known: KnownFragments }): JSX.Element {
  const drafting = useFragmentDraft(name, known);
  const { base, text, saved, faults, inputs, users, isChanged, hold } = drafting;
  const canWrite = useCanWrite();
  const vocabulary = {
    syntax: "liquid",
    inputs,
    fragments: known.files.filter((one) => one.name !== name),
  } as const;
  const actions = canWrite && (
    <div class="row tight">
      <Discard isChanged={isChanged} onDiscard={() => hold()} />
      {saved !== null && users.data?.length === 0 && <Delete name={name} onDeleted={() => hold()} />}
    </div>
  );
  return (
    <>
      <div class="page-head">
        <h1>{name}</h1>
        <span class="badge">{saved === null ? "New fragment" : "Fragment"}</span>
      </div>
      <h2 class="unseen">Editor</h2>
      {base !== saved && <Overtaken drafting={drafting} />}
      {saved !== null && <OtherEdits name={name} />}
      <div class="workbench">
        <Panel title="Text" aside={actions}>
          {canWrite ? (
            <div class="card item roomy">
              <CodeArea
                undoes
                label="Text of the fragment"
                language="template"
                text={text}
                faults={faults}
                vocabulary={vocabulary}
                onInput={(typed) => hold({ base, text: typed })}
              />
            </div>
          ) : (
            <pre class="card padded text" dir="auto">
              <Marked text={text} syntax="liquid" />
            </pre>
          )}
        </Panel>
        <div class="workbench-side stack loose">
          <Panel title="To include it" aside={<CopyButton text={includeTag(name)} />}>
            <code class="card padded">{includeTag(name)}</code>
          </Panel>
          <Panel title="Used by">
            {users.data ? <Users users={users.data} /> : !users.failure && <p class="muted">Checking…</p>}
            <FailureNotice failure={users.failure} />
          </Panel>
        </div>
        {canWrite && <Saving key={saved} name={name} drafting={drafting} />}
      </div>
    </>
  );
}

function Saving({ name, drafting }: { name: string; drafting: FragmentDrafting }): JSX.Element {
  const { base, saved, file, users, isChanged, hold } = drafting;
  const { saving, field, forget } = useKeptSaving(`fragment:${name}`);
  const action = useAction();
  const save = async (): Promise<void> => {
    const result = await editing.writeFragment(name, { text: file, ifText: base, ...saving });
    forget();
    hold();
    const versions = result.saved.length;
    toastWrite(
      versions > 0 ? `Saved ${name}, and ${count(versions, "new version")}` : savedText(name, result),
    );
  };
  const canSave = isChanged && users.data !== undefined && base === saved && saving.message !== "";
  const status = users.failure
    ? "It cannot be saved like this"
    : isChanged
      ? outcomeOf(users.data)
      : "No changes yet";
  return (
    <SaveBar
      status={<h3>{status}</h3>}
      field={field}
      label={saveLabel(saving, undefined)}
      action={action}
      onSave={canSave ? () => action.run(save) : undefined}
    />
  );
}

function outcomeOf(users: readonly FragmentUser[] | undefined): string {
  if (!users) return "Checking…";
  const bumped = users.filter(({ next }) => next !== null);
  const majors = bumped.filter(({ bump }) => bump === "major").length;
  if (bumped.length === 0) return "No prompt gets a new version";
  return `A new version for ${count(bumped.length, "prompt")}${majors > 0 ? `; callers of ${majors} may break` : ""}`;
}

function Delete({ name, onDeleted }: { name: string; onDeleted: () => void }): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const commitOnly = !useWorkspace().releases;
  const run = async (): Promise<string> => {
    await editing.deleteFragment(name, commitOnly);
    onDeleted();
    go("/fragments");
    return `Deleted ${name}`;
  };
  return (
    <>
      <Button look="quiet" icon="trash" onClick={() => setAsking(true)}>
        Delete
      </Button>
      {isAsking && (
        <Dialog
          title={`Delete ${name}?`}
          confirm={{ label: "Delete", danger: true, run }}
          onClose={() => setAsking(false)}
        >
          <p>No prompt includes it. Versions that once did keep their whole text.</p>
        </Dialog>
      )}
    </>
  );
}
