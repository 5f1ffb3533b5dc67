import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count, listOf } from "../../../base/text.js";
import { describePlacement } from "../../../core/version/placement.js";
import { checkedName } from "../../../core/version/prompt-name.js";
import type { Detail } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { TextField } from "../../parts/fields.js";
import { reviewText, savedText } from "../../parts/saving.js";
import { Notice } from "../../parts/states.js";
import { api, type NameChange } from "../../state/api.js";
import { attempt } from "../../state/faults.js";
import { go, promptPath } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";

type ActionProps = Closable & { detail: Detail };

const ACTIONS = [
  { label: "Duplicate", icon: "copy", Open: Duplicate },
  { label: "Rename", icon: "edit", Open: Rename },
  { label: "Delete", icon: "trash", Open: Delete },
] as const;

export function PromptActions({ detail }: { detail: Detail }): JSX.Element {
  // The dialog acts on the prompt as it was shown, whatever is saved meanwhile.
  const [open, setOpen] = useState<(typeof ACTIONS)[number] & { shown: Detail }>();
  return (
    <div class="prompt-actions">
      {ACTIONS.map((action) => (
        <Button
          key={action.label}
          look="quiet"
          icon={action.icon}
          label={`${action.label} this prompt`}
          onClick={() => setOpen({ ...action, shown: detail })}
        >
          <span>{action.label}</span>
        </Button>
      ))}
      {open && <open.Open detail={open.shown} onClose={() => setOpen(undefined)} />}
    </div>
  );
}

function useNewName(old: string, initial: string): { name: string; disabled: boolean; field: JSX.Element } {
  const [typed, setTyped] = useState(initial);
  const { result: name = "", faults } = attempt(() => typed.trim() && checkedName(typed.trim()));
  const field = (
    <>
      <TextField mono label="New name" initial={initial} faults={faults} onInput={setTyped} />
      <small class="muted">A slash puts it in a folder, as in support/reply.</small>
    </>
  );
  return { name, disabled: name === "" || name === old, field };
}

function Duplicate({ detail, onClose }: ActionProps): JSX.Element {
  const { name, disabled, field } = useNewName(detail.name, `${detail.name}-copy`);
  const commitOnly = !useWorkspace().releases;
  const run = async (): Promise<string> => {
    const result = await api.create(name, detail.text ?? "", { message: `Copy ${detail.name}`, commitOnly });
    if (!result.review) go(promptPath(name));
    return savedText(name, result);
  };
  return (
    <Dialog
      title={`Duplicate ${detail.name}`}
      confirm={{ label: "Duplicate", disabled, run }}
      onClose={onClose}
    >
      {field}
      <p>The copy starts with the newest text. It has no history, tags or evals.</p>
    </Dialog>
  );
}

function Rename({ detail, onClose }: ActionProps): JSX.Element {
  const { name, disabled, field } = useNewName(detail.name, detail.name);
  const commitOnly = !useWorkspace().releases;
  const run = async (): Promise<string> => {
    const result = await api.rename(detail, name, commitOnly);
    if (!result.review) go(promptPath(name), { replace: true });
    return changedText(`Renamed ${detail.name} to ${name}`, "rename", result);
  };
  return (
    <Dialog title={`Rename ${detail.name}`} confirm={{ label: "Rename", disabled, run }} onClose={onClose}>
      {field}
      <p>It keeps its versions, tags and evals. Applications that ask for the old name still get it.</p>
    </Dialog>
  );
}

function Delete({ detail, onClose }: ActionProps): JSX.Element {
  const { name, versions, live, placed } = detail;
  const [typed, setTyped] = useState("");
  const commitOnly = !useWorkspace().releases;
  const uses = [...live, ...placed.filter(({ tag }) => !live.some((place) => place.tag === tag))].map(
    (place) => `${place.tag} ${describePlacement(place)}`,
  );
  const run = async (): Promise<string> => {
    const result = await api.remove(detail, commitOnly);
    if (!result.review) go("/", { replace: true });
    return changedText(`Deleted ${name}`, "deletion", result);
  };
  return (
    <Dialog
      title={`Delete ${name}`}
      confirm={{ label: "Delete the prompt", danger: true, disabled: typed !== name, run }}
      onClose={onClose}
    >
      <Notice tone="warn" title="Applications that ask for it will get an error">
        {uses.length > 0 && `It is deployed: ${listOf(uses)}.`}
      </Notice>
      <p>
        Its {count(versions.length, "version")} and its evals go with it. The page cannot bring them back.
      </p>
      <TextField mono label="Type its name to delete it" onInput={setTyped} />
    </Dialog>
  );
}

function changedText(done: string, change: string, { review, recorded }: NameChange): string {
  if (review) return reviewText(`The ${change}`, review);
  return recorded ? done : `The ${change} counts once this branch is merged`;
}
