import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isEmpty, type JsonObject, objectIn } from "../../../../base/json.js";
import { listOf } from "../../../../base/text.js";
import { same } from "../../../../core/prompt/canonical-json.js";
import type { Prompt } from "../../../../core/prompt/types.js";
import { counted } from "../../../../core/report/amounts.js";
import { type CaseEdit, type EditedRow, placeEdits } from "../../../../core/suite/case-edits.js";
import { columnsOf, withExpectedTyped } from "../../../../core/suite/cells.js";
import { EXPECTED } from "../../../../core/suite/columns.js";
import { answerOf } from "../../../../formats/providers/answer.js";
import { outputShapeOf } from "../../../../formats/providers/answer-as-case.js";
import type { CaseListing } from "../../../../operations/suites/list-cases.js";
import type { Detail } from "../../../../server/page/shapes.js";
import { Button } from "../../../parts/button.js";
import { Dialog } from "../../../parts/dialog.js";
import { reviewText } from "../../../parts/saving.js";
import { Empty, FailureNotice, Notice } from "../../../parts/states.js";
import { toast, toastWrite } from "../../../parts/toast.js";
import { api } from "../../../state/api.js";
import { evalsApi } from "../../../state/evals.js";
import { useAction, useLoad } from "../../../state/live.js";
import { go, promptPath } from "../../../state/router.js";
import { useCanWrite } from "../../../state/workspace.js";
import { useImport } from "./import.js";
import { CaseTable } from "./table.js";

interface CaseEditorProps {
  detail: Detail;
  listing: CaseListing;
  /** Those that are not saved yet. */
  edits: readonly CaseEdit[];
  onEdits: (edits: CaseEdit[]) => void;
}

export function CaseEditor({ detail, listing, edits, onEdits }: CaseEditorProps): JSX.Element {
  const { name, versions } = detail;
  const canWrite = useCanWrite();
  const id = versions[0]?.id ?? "";
  const { data: prompt } = useLoad(id, () => api.prompt(name, id));
  const action = useAction();
  const [isDiscarding, setDiscarding] = useState(false);
  const element = useRef<HTMLDivElement>(null);

  const placed = placeEdits(listing.rows, edits);
  const wanted = [...(prompt ? columnsFor(prompt) : []), ...listing.columns];
  const columns = columnsOf(
    [...listing.rows, ...edits.flatMap(({ after }) => (after ? [after] : []))],
    wanted,
  );
  const toSave = placed.flatMap(editToSave);
  const overtaken = placed.filter(({ isOvertaken, edit }) => isOvertaken && edit?.after).length;

  const change = ({ stored, edit }: EditedRow, after: JsonObject | undefined): void => {
    const next = { ...(stored ? { before: stored.row, at: stored.at } : edit), after };
    const kept = (stored ? same(stored.row, after) : !after) ? [] : [next];
    if (!stored && !after) element.current?.querySelector<HTMLElement>(".case-bar .button")?.focus();
    onEdits(edit ? edits.flatMap((one) => (one === edit ? kept : one)) : [...edits, ...kept]);
  };
  const add = (): void => {
    onEdits([...edits, { after: {} }]);
    requestAnimationFrame(() =>
      element.current?.querySelector<HTMLElement>("tr:last-child td textarea")?.focus(),
    );
  };
  const importing = useImport(name, listing.total, (rows, replaces) => {
    const earlier = replaces ? listing.rows.map((before, at) => ({ before, at })) : edits;
    onEdits([...earlier, ...rows.map((after) => ({ after }))]);
  });
  const save = async (): Promise<void> => {
    const shape = outputShapeOf(prompt ?? (await api.prompt(name, id)));
    const typed = toSave.map((edit) => ({
      ...edit,
      after: edit.after && withExpectedTyped(edit.after, edit.before ?? {}, shape),
    }));
    const { review, total } = await evalsApi.editCases(name, { edits: typed });
    onEdits([]);
    go(promptPath(name, "evals", { show: "cases" }), { replace: true });
    if (review) toast(reviewText("The edit of the cases", review));
    else toastWrite(`Saved the ${counted(total, "case")} of ${name}`);
  };
  const discard = async (): Promise<string> => {
    onEdits([]);
    return "Discarded the edits";
  };
  const adders = canWrite && (
    <>
      <Button icon="plus" disabled={action.busy} onClick={add}>
        Add a case
      </Button>
      {importing.button}
    </>
  );

  return (
    <div
      ref={element}
      class={`stack case-editor ${importing.isOver ? "over" : ""}`}
      {...(canWrite && importing.zone)}
    >
      {overtaken > 0 && !action.busy && (
        <Notice tone="warn" title={`Someone else changed ${counted(overtaken, "case")} that you are editing`}>
          Theirs is in its place, and yours is at the end as a new case. Remove the one that you do not want.
        </Notice>
      )}
      {placed.length === 0 ? (
        <div class="card">
          <Empty icon="evals" title={`${name} has no cases yet`}>
            <p>
              A case has values for the prompt, and says what a good answer is. Type some, drop a CSV file
              here, or keep a run from the editor.
            </p>
            <div class="row">{adders}</div>
          </Empty>
        </div>
      ) : (
        <>
          {listing.evaluators.length > 0 && (
            <p class="muted">Every answer is also checked for: {listOf(listing.evaluators)}</p>
          )}
          <CaseTable
            rows={placed}
            columns={columns}
            prompt={prompt}
            hasJudge={listing.judge !== null}
            readOnly={!canWrite || action.busy}
            onChange={change}
          />
        </>
      )}
      {canWrite && placed.length > 0 && (
        <div class="case-bar row">
          <FailureNotice failure={action.failure} />
          {adders}
          {edits.length > 0 && (
            <div class="row end">
              <Button look="quiet" icon="undo" onClick={() => setDiscarding(true)}>
                Discard
              </Button>
              <Button look="primary" disabled={toSave.length === 0} onClick={() => action.run(save)}>
                {action.busy ? "Working…" : `Save ${counted(toSave.length, "change")}`}
              </Button>
            </div>
          )}
        </div>
      )}
      {importing.view}
      {isDiscarding && (
        <Dialog
          title="Discard these edits?"
          isLocal
          confirm={{ label: "Discard", danger: true, run: discard }}
          onClose={() => setDiscarding(false)}
        >
          <p>They have not been saved, and cannot be brought back.</p>
        </Dialog>
      )}
    </div>
  );
}

/** Its inputs, and what can be expected of its answer: each field, or the whole. */
function columnsFor(prompt: Prompt): string[] {
  const { schema, output } = answerOf(prompt);
  const fields = output === undefined ? Object.keys(objectIn(schema?.properties)) : schema ? [output] : [];
  const expected = fields.length > 0 ? fields.map((field) => `${EXPECTED}.${field}`) : [EXPECTED];
  return [...prompt.inputs.map(({ identifier }) => identifier), ...expected];
}

/** An edit of a row that has gone becomes a new row, as the table shows it. A new row that is empty is none. */
function editToSave({ stored, edit }: EditedRow): CaseEdit[] {
  if (!edit || stored) return edit ? [edit] : [];
  return edit.after && !isEmpty(edit.after) ? [{ after: edit.after }] : [];
}
