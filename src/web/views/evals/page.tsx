import type { JSX } from "preact";
import { counted } from "../../../core/report/amounts.js";
import type { CaseEdit } from "../../../core/suite/case-edits.js";
import { majorOf } from "../../../core/version/version.js";
import type { CaseListing } from "../../../operations/suites/list-cases.js";
import type { Detail } from "../../../server/page/shapes.js";
import { Button, Switch } from "../../parts/button.js";
import { Faults } from "../../parts/fields.js";
import { Await, FailureNotice, Notice } from "../../parts/states.js";
import { toast } from "../../parts/toast.js";
import { api } from "../../state/api.js";
import { evalsApi } from "../../state/evals.js";
import { asFaults } from "../../state/faults.js";
import { useAction, useLoad } from "../../state/live.js";
import { go, promptPath, useQuery } from "../../state/router.js";
import { useStored } from "../../state/stored.js";
import { useCanWrite } from "../../state/workspace.js";
import { CaseEditor } from "./cases/editor.js";
import { Results } from "./results.js";
import { useEvaluation } from "./use-evaluation.js";

export function Evals({ detail }: { detail: Detail }): JSX.Element {
  const loaded = useLoad(detail.name, () => evalsApi.cases(detail.name));
  return <Await loaded={loaded}>{(listing) => <Suite detail={detail} listing={listing} />}</Await>;
}

function Suite({ detail, listing }: { detail: Detail; listing: CaseListing }): JSX.Element {
  const { name } = detail;
  const query = useQuery();
  const [edits = [], setEdits] = useStored<CaseEdit[]>(`cases:${name}`);
  // It belongs to this view and not to its results, so a look at the cases does not stop a run.
  const evaluation = useEvaluation();
  const view = query.show === "cases" || listing.total === 0 ? "Cases" : "Results";
  const [newest] = detail.versions;
  const shown =
    view === "Results" ? detail.versions.find(({ version }) => version === query.version) : undefined;
  const isOlder = !!shown && !!newest && majorOf(shown.version) !== majorOf(newest.version);
  // A refused run tells the suite's faults itself.
  const showsFaults = !isOlder && !(view === "Results" && evaluation.hasFailed);
  const show = (to: string): void =>
    go(promptPath(name, "evals", { ...query, show: to === "Cases" ? "cases" : undefined }));
  return (
    <div class="stack loose">
      <h2 class="unseen">Evals</h2>
      {listing.total > 0 && (
        <div class="row">
          <Switch label="Show" options={["Results", "Cases"]} value={view} onChange={show} />
          <small class="muted">
            {isOlder
              ? `${majorOf(shown.version)}.x keeps the cases that it had before the next major`
              : counted(listing.total, "case")}
            {edits.length > 0 &&
              !isOlder &&
              view === "Results" &&
              `, without your ${counted(edits.length, "unsaved edit")}`}
          </small>
        </div>
      )}
      {showsFaults && <SuiteFaults listing={listing} />}
      {listing.uncommitted.length > 0 && <Uncommitted detail={detail} />}
      {view === "Results" ? (
        <Results detail={detail} listing={listing} evaluation={evaluation} />
      ) : (
        <CaseEditor
          detail={detail}
          listing={listing}
          edits={edits}
          onEdits={(changed) => setEdits(changed.length > 0 ? changed : undefined)}
        />
      )}
    </div>
  );
}

function SuiteFaults({ listing: { errors, warnings } }: { listing: CaseListing }): JSX.Element | null {
  // The lines are those of a file that the page does not show.
  const faults = [...asFaults(errors, "error"), ...asFaults(warnings, "warning")].map(
    ({ line: _, ...fault }) => fault,
  );
  if (faults.length === 0) return null;
  return (
    <Notice
      tone="warn"
      title={errors.length > 0 ? "The cases cannot run as they are" : "The cases may have a slip"}
    >
      <Faults faults={faults} />
    </Notice>
  );
}

/** Where the prompt's file has edits too, its own notice saves both. */
function Uncommitted({ detail: { name, unsaved } }: { detail: Detail }): JSX.Element {
  const action = useAction();
  const save = async (): Promise<void> => {
    await api.saveFile(name, { message: `Update the cases of ${name}`, commitOnly: false });
    toast(`Saved the cases of ${name}`);
  };
  const button = useCanWrite() && !unsaved && (
    <Button onClick={() => action.run(save)}>Save those edits</Button>
  );
  return (
    <>
      <Notice tone="warn" title="The file with the cases has edits that are not saved" action={button}>
        They are shown here and count in a run. Further edits can be saved once they are.
      </Notice>
      <FailureNotice failure={action.failure} />
    </>
  );
}
