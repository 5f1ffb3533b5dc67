import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { type Change, changesBetween, describeChange, whatBreaks } from "../../../core/diff/changes.js";
import { providerChange, unlistedProvider } from "../../../core/diff/provider-change.js";
import { type Bump, highestBump } from "../../../core/version/bump.js";
import { bumped } from "../../../core/version/version.js";
import { Button } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { Breaks, Difference } from "../../parts/difference.js";
import { Faults } from "../../parts/fields.js";
import { Icon } from "../../parts/icon.js";
import { BumpBadge } from "../../parts/labels.js";
import { savedText, saveLabel, useSaving } from "../../parts/saving.js";
import { FailureNotice, Notice } from "../../parts/states.js";
import { toastWrite } from "../../parts/toast.js";
import { api } from "../../state/api.js";
import { asFaults } from "../../state/faults.js";
import { useAction, useLoad } from "../../state/live.js";
import { go, promptPath } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";
import type { Drafting } from "./use-draft.js";

const MOST_REASONS = 8;

export interface OutcomeProps {
  drafting: Drafting;
  /** Empty until a new prompt has one that it can use. */
  name: string;
  /** The version that a prompt with none will start at. */
  first?: string;
  isNew?: boolean;
  isOvertaken?: boolean;
}

/** The version that saving will give and why, and the way to save. */
export function Outcome({ drafting, name, first, isNew, isOvertaken }: OutcomeProps): JSX.Element {
  const { draft, text, prompt, isChanged, replace } = drafting;
  const parent = draft.base.version;
  const before = useLoad(parent?.id ?? "", async () => parent && api.comparable(name, parent.id)).data;
  const changes = useMemo(() => (before && prompt ? changesBetween(before, prompt) : []), [before, prompt]);
  const bump = highestBump(changes.map((change) => change.bump));
  const breaks = whatBreaks(changes).concat((before && prompt && providerChange(before, prompt)) || []);
  const next = parent ? bumped(parent.version, bump) : first;

  const { providers } = useWorkspace();
  // What is saved already stays valid, whatever the config has come to say.
  const isEdit = !parent || changes.length > 0;
  const unlisted = isEdit && prompt ? unlistedProvider(prompt, providers ?? undefined) : undefined;
  const faults = [...asFaults(unlisted ? [unlisted] : [], "error"), ...drafting.faults];

  const { saving, field } = useSaving();
  const action = useAction();
  const [reviewing, setReviewing] = useState(false);
  const canSave =
    !!prompt && !unlisted && (isChanged || isNew) && name !== "" && !isOvertaken && saving.message !== "";
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!canSave || text === undefined) return;
    action.run(async () => {
      const result = await (isNew
        ? api.create(name, text, saving)
        : api.update(name, text, draft.base, saving));
      replace();
      toastWrite(savedText(name, result));
      go(promptPath(name));
    });
  };
  const errors = faults.filter(({ level }) => level === "error");
  return (
    <section class="card outcome stack" aria-label="Saving">
      <div class="stack tight" role="status">
        {errors.length > 0 ? (
          <h3>{count(errors.length, "error")} to fix</h3>
        ) : (
          <Headline from={parent?.version} next={next} bump={bump} isChanged={isChanged} />
        )}
      </div>
      <Faults faults={faults} />
      {changes.length > 0 && (
        <Reasons changes={changes} breaks={breaks} onReview={() => setReviewing(true)} />
      )}
      <form class="stack" onSubmit={submit}>
        {field}
        {isOvertaken && <Notice tone="warn" title="First settle the other change, at the top of the page" />}
        <FailureNotice failure={action.failure} />
        <Button look="primary" disabled={!canSave}>
          {action.busy ? "Saving…" : saveLabel(saving, next === parent?.version ? undefined : next)}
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
  bump: Bump;
  isChanged: boolean;
}

function Headline({ from, next, bump, isChanged }: HeadlineProps): JSX.Element {
  const plain = (title: string, note: string): JSX.Element => (
    <>
      <h3>{title}</h3>
      <p class="muted">{note}</p>
    </>
  );
  if (!from)
    return plain(
      "A first version",
      next ? `It will be ${next}.` : "It needs a name, and a line for its history.",
    );
  if (!isChanged && bump === "none") return plain("No changes yet", `You are editing ${from}.`);
  if (bump === "none") return plain("No new version", `Only comments or layout differ from ${from}.`);
  return (
    <h3 class="row next number">
      <span class="muted">{from}</span>
      <Icon name="arrow" />
      <span class="unseen">becomes</span>
      <span>{next}</span>
      <BumpBadge bump={bump} />
    </h3>
  );
}

interface ReasonsProps {
  changes: readonly Change[];
  breaks: readonly string[];
  onReview: () => void;
}

function Reasons({ changes, breaks, onReview }: ReasonsProps): JSX.Element {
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
