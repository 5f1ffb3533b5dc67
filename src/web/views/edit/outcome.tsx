import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { highestBump } from "../../../versioning/bump.js";
import { type Change, changesBetween, describeChange, whatBreaks } from "../../../versioning/changes.js";
import { bumped } from "../../../versioning/version.js";
import { count } from "../../../wording.js";
import { api } from "../../api.js";
import { useAction, useLoad } from "../../live.js";
import { Button } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { Breaks, Difference } from "../../parts/difference.js";
import { Faults } from "../../parts/fields.js";
import { Icon } from "../../parts/icon.js";
import { BumpBadge } from "../../parts/labels.js";
import { FailureNotice } from "../../parts/states.js";
import { toast } from "../../parts/toast.js";
import { go, promptPath } from "../../router.js";
import { savedText, useSaving } from "../saving.js";
import type { Drafting } from "./use-draft.js";

const MOST_REASONS = 8;

interface OutcomeProps {
  drafting: Drafting;
  name: string;
  isBlocked: boolean;
}

/** The version that saving will give and why, and the way to save. */
export function Outcome({ drafting, name, isBlocked }: OutcomeProps): JSX.Element {
  const { draft, text, prompt, faults, isChanged, replace } = drafting;
  const parent = draft.base.version;
  const before = useLoad(parent?.id ?? "", async () => parent && api.prompt(name, parent.id)).data;
  const changes = useMemo(() => (before && prompt ? changesBetween(before, prompt) : []), [before, prompt]);
  const bump = highestBump(changes.map((change) => change.bump));
  const next = parent && bumped(parent.version, bump);

  const { saving, field } = useSaving();
  const action = useAction();
  const [reviewing, setReviewing] = useState(false);
  const canSave = !!prompt && (isChanged || !parent) && !isBlocked && saving.message !== "";
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!canSave || text === undefined) return;
    action.run(async () => {
      const result = await (parent
        ? api.update(name, text, parent.id, saving)
        : api.create(name, text, saving));
      replace();
      toast(savedText(name, result));
      go(promptPath(name));
    });
  };
  const label = saving.commitOnly ? "Commit" : bump === "none" ? "Save" : `Save ${next}`;
  const errors = faults.filter(({ level }) => level === "error");
  return (
    <section class="card outcome stack" aria-label="Saving">
      <div class="stack tight" role="status">
        {errors.length > 0 ? (
          <h3>{count(errors.length, "error")} to fix</h3>
        ) : (
          <Headline from={parent?.version} next={next} changes={changes} isChanged={isChanged} />
        )}
      </div>
      <Faults faults={faults} />
      {changes.length > 0 && <Reasons changes={changes} onReview={() => setReviewing(true)} />}
      <form class="stack" onSubmit={submit}>
        {field}
        <FailureNotice failure={action.failure} />
        <Button look="primary" disabled={!canSave}>
          {action.busy ? "Saving…" : label}
        </Button>
      </form>
      {reviewing && before && prompt && (
        <Dialog wide title="Your changes" onClose={() => setReviewing(false)}>
          <Difference
            from={{ label: parent?.version ?? "", prompt: before }}
            to={{ label: "Draft", prompt }}
          />
        </Dialog>
      )}
    </section>
  );
}

interface HeadlineProps {
  from: string | undefined;
  next: string | undefined;
  changes: readonly Change[];
  isChanged: boolean;
}

function Headline({ from, next, changes, isChanged }: HeadlineProps): JSX.Element {
  if (from === undefined || changes.length === 0) {
    const [title, note] =
      from === undefined
        ? ["A first version", "It needs a name, and a line for its history."]
        : isChanged
          ? ["No new version", `Only comments or layout differ from ${from}.`]
          : ["No changes yet", `You are editing ${from}.`];
    return (
      <>
        <h3>{title}</h3>
        <p class="muted">{note}</p>
      </>
    );
  }
  return (
    <h3 class="row next number">
      <span class="muted">{from}</span>
      <Icon name="arrow" />
      <span class="unseen">becomes</span>
      <span>{next}</span>
      <BumpBadge bump={highestBump(changes.map((change) => change.bump))} />
    </h3>
  );
}

function Reasons({ changes, onReview }: { changes: readonly Change[]; onReview: () => void }): JSX.Element {
  const breaks = whatBreaks(changes);
  return (
    <>
      <ul class="reasons">
        {changes.slice(0, MOST_REASONS).map((change, at) => (
          <li key={at}>
            <BumpBadge bump={change.bump} />
            {describeChange(change)}
          </li>
        ))}
      </ul>
      {breaks.length > 0 && <Breaks lines={breaks} />}
      <Button icon="compare" onClick={onReview}>
        Review {count(changes.length, "change")}
      </Button>
    </>
  );
}
