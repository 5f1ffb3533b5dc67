import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { caseWithValues } from "../../../core/suite/fit.js";
import { answerAsCase, hasPlaceForAnswer, whyNoCase } from "../../../formats/providers/answer-as-case.js";
import { Button } from "../../parts/button.js";
import { reviewText } from "../../parts/saving.js";
import { FailureNotice } from "../../parts/states.js";
import { toast, toastWrite } from "../../parts/toast.js";
import { type Answer, type CasesSaved, evalsApi } from "../../state/evals.js";
import { Failure } from "../../state/http.js";
import { useAction } from "../../state/live.js";
import { promptPath } from "../../state/router.js";
import type { Speaker } from "./conversation.js";

/** Adds the run's values to the suite, with its answer as the one to expect. */
export function KeepCase(props: { name: string; speaker: Speaker; answer: Answer }): JSX.Element | null {
  const { name, speaker, answer } = props;
  const [saved, setSaved] = useState<CasesSaved>();
  const action = useAction();
  if (whyNoCase(answer) || !hasPlaceForAnswer(speaker.prompt)) return null;
  if (saved?.review) return <small class="muted">The case awaits review</small>;
  if (saved) {
    return (
      <small>
        <a href={promptPath(name, "evals", { show: "cases" })}>Kept as case {saved.total}</a>
      </small>
    );
  }
  const keep = async (): Promise<void> => {
    const twin = caseWithValues(
      (await evalsApi.cases(name)).rows,
      speaker.request.values,
      speaker.prompt.inputs,
    );
    if (twin)
      throw new Failure(`case ${twin} has these values already`, "to expect another answer, edit that case");
    const edits = [{ after: answerAsCase(speaker.prompt, speaker.request.values, answer) }];
    // A draft or an old version may have other inputs, and one case that does not fit stops the whole suite.
    const [misfit] = (await evalsApi.editCases(name, { edits, dryRun: true })).errors;
    if (misfit) throw new Failure(`the case would not run on ${name} as it is saved`, misfit.message);
    const result = await evalsApi.editCases(name, { edits, message: `Add a case to ${name}` });
    setSaved(result);
    if (result.review) toast(reviewText("The case", result.review));
    else toastWrite("Kept the case, with this answer as the one to expect");
  };
  return (
    <>
      <Button look="quiet" icon="plus" onClick={() => action.run(keep)}>
        Keep as a case
      </Button>
      <FailureNotice failure={action.failure} />
    </>
  );
}
