import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { State } from "../../../core/plan/files.js";
import type { Version } from "../../../core/version/version.js";
import type { Unsaved } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Difference } from "../../parts/difference.js";
import { Faults } from "../../parts/fields.js";
import { STATES } from "../../parts/labels.js";
import { Lines } from "../../parts/lines.js";
import { PromptView } from "../../parts/prompt-view.js";
import { savedText, saveLabel, useSaving } from "../../parts/saving.js";
import { Await, Hint, Notice } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { asFaults } from "../../state/faults.js";
import { useLoad } from "../../state/live.js";
import { promptPath, WORKING } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";
import { UpdateButton } from "../publish/notices.js";

const SAVEABLE = new Set<State>(["new", "modified", "committed", "reformatted"]);
const OUTDATED = new Set<State>(["behind", "superseded", "missing", "stale"]);

/** Says that the file on disk is not the newest version, and offers the next step. */
export function UnsavedNotice({
  unsaved,
  latest,
}: {
  unsaved: Unsaved;
  latest: Version | undefined;
}): JSX.Element | null {
  const { readOnly, releases, sharing } = useWorkspace();
  const [dialog, setDialog] = useState<"save" | "discard">();
  const close = (): void => setDialog(undefined);
  const { name, path, state, next, version, prompt, advice, problems, uncommitted } = unsaved;
  if (state === "saved") return null;
  if (sharing?.branch?.isBehind && OUTDATED.has(state)) {
    return (
      <Notice tone="info" title="A teammate has changed this prompt" action={<UpdateButton />}>
        Update before you edit it.
      </Notice>
    );
  }
  const actions = (
    <div class="row">
      {prompt && version && state !== "reformatted" && (
        <a class="button" href={promptPath(name, "compare", { from: "latest", to: WORKING })}>
          Review
        </a>
      )}
      {!readOnly && SAVEABLE.has(state) && (releases || uncommitted) && (
        <Button onClick={() => setDialog("save")}>Save the file</Button>
      )}
      {!readOnly && releases && state === "committed" && latest && (
        <Button onClick={() => setDialog("discard")}>Discard the edit</Button>
      )}
    </div>
  );
  return (
    <>
      <Notice tone={STATES[state].tone} title={STATES[state].meaning} action={actions}>
        {advice ? <Hint text={advice.hint} /> : <code>{path}</code>}
        {next && ` would become ${next}.`}
        {state === "invalid" && <Faults faults={asFaults(problems, "error")} />}
      </Notice>
      {dialog === "save" && <SaveFile unsaved={unsaved} onClose={close} />}
      {dialog === "discard" && latest && <DiscardEdit unsaved={unsaved} latest={latest} onClose={close} />}
    </>
  );
}

function SaveFile({ unsaved, onClose }: Closable & { unsaved: Unsaved }): JSX.Element {
  const { name, path, next } = unsaved;
  const { saving, field } = useSaving();
  const run = async (): Promise<string> => savedText(name, await api.saveFile(name, saving));
  const label = saveLabel(saving, next);
  return (
    <Dialog title={`Save ${name}`} confirm={{ label, disabled: !saving.message, run }} onClose={onClose}>
      <p>
        This saves <code>{path}</code> as it is on disk.
      </p>
      {field}
    </Dialog>
  );
}

/** Only for a committed edit, which git keeps. */
function DiscardEdit({
  unsaved: { name, prompt },
  latest,
  onClose,
}: Closable & { unsaved: Unsaved; latest: Version }): JSX.Element {
  const loaded = useLoad(latest.id, () => api.comparable(name, latest.id));
  const run = async (): Promise<string> => {
    const result = await api.restore(name, latest.id, {
      message: `Return to ${name} ${latest.version}`,
      commitOnly: false,
    });
    return result.review || result.saved.length > 0 ? savedText(name, result) : "Discarded the edit";
  };
  return (
    <Dialog
      wide
      title="Discard the file's edit?"
      confirm={{ label: "Discard", danger: true, run }}
      onClose={onClose}
    >
      <p>The file gets the text of {latest.version} again.</p>
      <Await loaded={loaded}>
        {(saved) =>
          prompt && (
            <Difference from={{ label: "The file", prompt }} to={{ label: latest.version, prompt: saved }} />
          )
        }
      </Await>
    </Dialog>
  );
}

/** A prompt that has a file, and no version to show. */
export function FileOnly({ unsaved }: { unsaved: Unsaved | null }): JSX.Element {
  return (
    <div class="stack loose">
      <h2 class="unseen">The file</h2>
      {unsaved?.prompt ? (
        <PromptView prompt={unsaved.prompt} />
      ) : (
        unsaved?.text && (
          <div class="card text numbered source">
            <Lines text={unsaved.text} faults={asFaults(unsaved.problems, "error")} />
          </div>
        )
      )}
    </div>
  );
}
