import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describePlacement } from "../../../core/version/placement.js";
import type { Detail } from "../../../server/page/shapes.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Options, Select } from "../../parts/fields.js";
import { Notice } from "../../parts/states.js";
import { type Pointer, VersionDifference } from "../../parts/versions.js";
import { api } from "../../state/api.js";
import { useWorkspace } from "../../state/workspace.js";
import { useMove } from "./use-move.js";

export interface MoveProps extends Closable {
  detail: Detail;
  tag: string;
}

interface StepProps {
  name: string;
  tag: string;
  from: Pointer | null | undefined;
  to: Pointer | null | undefined;
}

/** What the callers of a tag will notice. */
export function Step({ name, tag, from, to }: StepProps): JSX.Element {
  if (!to)
    return <Notice tone="warn" title={`Callers that ask for ${name} under ${tag} will get an error`} />;
  if (!from) return <Notice tone="info" title={`${to.version} will be the first version under ${tag}`} />;
  if (from.id === to.id) return <Notice tone="info" title={`${tag} has ${to.version} already`} />;
  return <VersionDifference name={name} from={from} to={to} />;
}

/** The tag to offer first. */
export function likeliest(tags: readonly string[]): string | undefined {
  return tags.includes("production") ? "production" : tags[0];
}

/** The tag to promote to, and the control that picks it. */
export function useTarget(source: string): [target: string, picker: JSX.Element] {
  const others = useWorkspace().tags.flatMap(({ name }) => (name === source ? [] : [name]));
  const [target, setTarget] = useState(likeliest(others) ?? "");
  const picker = (
    <Select label="Promote to" value={target} onChange={setTarget}>
      <Options values={others} />
    </Select>
  );
  return [target, picker];
}

export function Promote({ detail: { name }, tag, onClose }: MoveProps): JSX.Element {
  const [target, picker] = useTarget(tag);
  const { moves, blocked, show, run } = useMove(target, "", (moving) =>
    api.promote(tag, target, [name], moving),
  );
  const [move] = moves;
  return (
    <Dialog
      wide
      title={`Promote ${name} from ${tag}`}
      confirm={{ label: `Promote ${move?.to?.version ?? ""}`, disabled: blocked || !move?.moved, run }}
      onClose={onClose}
    >
      {picker}
      {show(({ from, to }) => (
        <>
          {from?.candidate && <Notice tone="info" title={`This ends the canary under ${target}`} />}
          <Step name={name} tag={target} from={from} to={to} />
        </>
      ))}
    </Dialog>
  );
}

export function RollBack({ detail: { name }, tag, onClose }: MoveProps): JSX.Element {
  const { moves, blocked, show, run } = useMove(tag, "", (moving) => api.rollback(tag, name, moving));
  const [move] = moves;
  const confirm = move && { label: `Roll back to ${describePlacement(move.to)}`, disabled: blocked, run };
  return (
    <Dialog wide title={`Roll back ${name} under ${tag}`} confirm={confirm} onClose={onClose}>
      {show(({ from, to }) => (
        <>
          {from?.candidate && <p>This drops the canary {from.candidate.version}.</p>}
          <Step name={name} tag={tag} from={from?.candidate ?? from} to={to} />
        </>
      ))}
    </Dialog>
  );
}

export function Unassign({ detail: { name }, tag, onClose }: MoveProps): JSX.Element {
  const { blocked, show, run } = useMove(tag, "", ({ allowBreaking: _, ...moving }) =>
    api.unassign(tag, name, moving),
  );
  return (
    <Dialog
      title={`Take ${name} off ${tag}`}
      confirm={{ label: "Take it off", danger: true, disabled: blocked, run }}
      onClose={onClose}
    >
      {show(({ from }) => (
        <>
          <Step name={name} tag={tag} from={from} to={null} />
          <p>It is at {describePlacement(from)}. Its versions stay, and so does the tag.</p>
        </>
      ))}
    </Dialog>
  );
}
