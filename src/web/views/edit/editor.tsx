import type { JSX } from "preact";
import { checkedName } from "../../../core/version/prompt-name.js";
import type { Detail } from "../../../server/page/shapes.js";
import { TextField } from "../../parts/fields.js";
import { Await } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { isSameBase } from "../../state/draft.js";
import { type KnownFragments, useFragments } from "../../state/editing/requests.js";
import { useDraft } from "../../state/editing/use-draft.js";
import { attempt, type Fault } from "../../state/faults.js";
import { useLoad } from "../../state/live.js";
import { go, useQuery, useTitle, withQuery } from "../../state/router.js";
import { useStored } from "../../state/stored.js";
import { useWorkspace } from "../../state/workspace.js";
import { Overtaken } from "./overtaken.js";
import { StartingPoint } from "./starting-point.js";
import { Workbench } from "./workbench.js";

const STARTER = `messages:
  - role: system
    content: You are a helpful assistant.
  - role: user
    content: "{{ question }}"
`;

/** Without `detail`, for a new prompt. */
export function Editor({ detail }: { detail?: Detail }): JSX.Element {
  return (
    <Await loaded={useFragments()}>
      {(fragments) =>
        detail ? <Existing detail={detail} fragments={fragments} /> : <New fragments={fragments} />
      }
    </Await>
  );
}

function Existing({ detail, fragments }: { detail: Detail; fragments: KnownFragments }): JSX.Element {
  const { name, text, versions, unsaved } = detail;
  const [newest] = versions;
  const latest = { text: text ?? "", version: newest && { id: newest.id, version: newest.version } };
  const drafting = useDraft(name, latest, versions, fragments);
  const isOvertaken = !isSameBase(drafting.draft.base, drafting.saved);
  // A save would be refused, and the notice above the editor has the two ways on.
  const awaitsVersion = useWorkspace().releases && unsaved?.state === "committed";
  return (
    <>
      <h2 class="unseen">Editor</h2>
      {isOvertaken && <Overtaken drafting={drafting} versions={versions} />}
      <Workbench
        drafting={drafting}
        name={name}
        latest={latest}
        first={unsaved?.next ?? undefined}
        isOvertaken={isOvertaken || awaitsVersion}
      >
        <StartingPoint name={name} versions={versions} latest={latest} drafting={drafting} />
        {unsaved?.uncommitted && unsaved.text !== null && (
          <p class="muted">
            The edits in the file are not shown here, and never overwritten: save or undo them first.
          </p>
        )}
      </Workbench>
    </>
  );
}

function New({ fragments }: { fragments: KnownFragments }): JSX.Element {
  useTitle("New prompt");
  const latest = { text: STARTER };
  const drafting = useDraft("", latest, [], fragments);
  const [kept = "", keep] = useStored<string>("new name");
  const { name: typed = kept } = useQuery();
  const { name, first, faults } = useNewName(typed.trim());
  const rename = (text: string): void => {
    keep(text);
    go(withQuery("/new", { name: text }), { replace: true });
  };
  return (
    <>
      <div class="page-head">
        <h1>New prompt</h1>
      </div>
      <h2 class="unseen">Editor</h2>
      <Workbench
        drafting={drafting}
        name={name}
        latest={latest}
        first={first}
        isNew
        onSaved={() => keep(undefined)}
      >
        <TextField
          mono
          label="Name"
          initial={typed}
          placeholder="A name, such as support/triage"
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
