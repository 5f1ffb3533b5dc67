import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { type Change, changesBetween, describeChange, whatBreaks } from "../../../core/diff/changes.js";
import { providerChange, unlistedProvider } from "../../../core/diff/provider-change.js";
import { type Bump, highestBump } from "../../../core/version/bump.js";
import { bumped, isInLine } from "../../../core/version/version.js";
import { Button } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";
import { Difference } from "../../parts/difference.js";
import { Faults } from "../../parts/fields.js";
import { Icon } from "../../parts/icon.js";
import { BumpBadge } from "../../parts/labels.js";
import { savedText, saveLabel } from "../../parts/saving.js";
import { Notice } from "../../parts/states.js";
import { toastWrite } from "../../parts/toast.js";
import { api, type Saved } from "../../state/api.js";
import type { Base } from "../../state/draft.js";
import { editing } from "../../state/editing/requests.js";
import type { Drafting } from "../../state/editing/use-draft.js";
import { asFaults } from "../../state/faults.js";
import { useAction, useLoad } from "../../state/live.js";
import { go, promptPath } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";
import { SaveBar, useKeptSaving } from "./save-bar.js";

const MOST_REASONS = 3;

export interface OutcomeProps {
  drafting: Drafting;
  /** Empty until a new prompt has one that it can use. */
  name: string;
  /** The newest text of all, whichever line the draft is on. */
  latest: Base;
  /** The version that a prompt with none will start at. */
  first?: string;
  isNew?: boolean;
  isOvertaken?: boolean;
  onSaved?: () => void;
}

/** The version that saving will give and why, and the way to save. */
export function Outcome({
  drafting,
  name,
  latest,
  first,
  isNew,
  isOvertaken,
  onSaved,
}: OutcomeProps): JSX.Element {
  const { draft, text, prompt, isChanged, replace } = drafting;
  const { version: parent, line } = draft.base;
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

  const { saving, field, forget } = useKeptSaving(isNew ? "" : name);
  const action = useAction();
  const [dialog, setDialog] = useState<"changes" | "no model">();
  const leavesLine = line !== undefined && next !== undefined && !isInLine(next, line);
  const hasWork = isNew || (line === undefined ? isChanged : bump !== "none" && !leavesLine);
  const canSave = !!prompt && !unlisted && hasWork && name !== "" && !isOvertaken && saving.message !== "";
  const write = (file: string): Promise<Saved> => {
    if (isNew) return api.create(name, file, saving);
    if (!parent || line === undefined) return api.update(name, file, draft.base, saving);
    return editing.fixLine(name, parent.id, { base: line, text: file, message: saving.message });
  };
  const save = async (): Promise<string> => {
    const result = await write(text ?? "");
    replace();
    forget();
    onSaved?.();
    go(promptPath(name, "history", { version: line && result.saved[0]?.version }));
    return savedText(name, result);
  };
  const submit = (): void => {
    if (isNew && !prompt?.model) setDialog("no model");
    else action.run(async () => toastWrite(await save()));
  };

  const errors = faults.filter(({ level }) => level === "error");
  const status =
    errors.length > 0 ? (
      <>
        <h3>{count(errors.length, "error")} to fix</h3>
        <Button look="quiet" onClick={focusFirstError}>
          Show
        </Button>
      </>
    ) : (
      <>
        <Headline from={parent?.version} next={next} bump={bump} isChanged={isChanged} />
        {changes.length > 0 && (
          <Button look="quiet" icon="compare" onClick={() => setDialog("changes")}>
            Review {count(changes.length, "change")}
          </Button>
        )}
      </>
    );
  const onTop = (
    <Button onClick={() => replace({ ...draft, base: latest, from: draft.from ?? parent?.version })}>
      Put it on top of {latest.version?.version}
    </Button>
  );
  return (
    <SaveBar
      status={status}
      field={field}
      label={saveLabel(saving, next === parent?.version || leavesLine ? undefined : next)}
      action={action}
      onSave={canSave ? submit : undefined}
    >
      {isOvertaken && <p class="caution">First settle the other change, at the top of the page.</p>}
      {leavesLine && (
        <Notice tone="warn" title={`A ${bump} change cannot be a fix to ${line}.x`} action={onTop}>
          Take it back, or make this text the newest version.
        </Notice>
      )}
      <Faults faults={(errors.length > 0 ? errors : faults).slice(0, 1)} />
      {changes.length > 0 && !isOvertaken && !leavesLine && <Reasons changes={changes} breaks={breaks} />}
      {dialog === "changes" && before && prompt && (
        <Dialog wide title="Your changes" onClose={() => setDialog(undefined)}>
          <Difference
            from={{ label: parent?.version ?? "", prompt: before }}
            to={{ label: "Draft", prompt }}
          />
        </Dialog>
      )}
      {dialog === "no model" && (
        <Dialog
          title="No model is set"
          confirm={{ label: "Save without a model", run: save }}
          onClose={() => setDialog(undefined)}
        >
          <p>
            Every application that uses this prompt must then choose one. To name it here, go back and fill in
            Model, such as <code>openai/gpt-4o-mini</code>.
          </p>
        </Dialog>
      )}
    </SaveBar>
  );
}

function focusFirstError(): void {
  const field = document.querySelector<HTMLElement>('.workbench [aria-invalid="true"]');
  field?.focus({ preventScroll: true });
  (field?.querySelector(".cm-lintRange-error") ?? field)?.scrollIntoView({ block: "center" });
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

function Reasons({
  changes,
  breaks,
}: {
  changes: readonly Change[];
  breaks: readonly string[];
}): JSX.Element {
  const more = changes.length - MOST_REASONS;
  return (
    <div class="row">
      <ul class="reasons">
        {changes.slice(0, MOST_REASONS).map((change, at) => (
          <li key={at}>
            <BumpBadge bump={change.bump} /> {describeChange(change)}
          </li>
        ))}
        {more > 0 && <li>and {more} more</li>}
      </ul>
      {breaks.length > 0 && (
        <p class="caution">
          <strong>Callers may break</strong> · {breaks.join("; ")}
        </p>
      )}
    </div>
  );
}
