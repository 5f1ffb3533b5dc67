import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { describePlacement, type TagMove } from "../../../core/version/placement.js";
import type { Detail } from "../../../server/page/shapes.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Options, Select } from "../../parts/fields.js";
import { Await, FailureNotice, Notice } from "../../parts/states.js";
import { type Pointer, VersionDifference } from "../../parts/versions.js";
import { api } from "../../state/api.js";
import { useLoad } from "../../state/live.js";
import { useWorkspace } from "../../state/workspace.js";
import { useConsent } from "./consent.js";

export interface MoveProps extends Closable {
  detail: Detail;
  tag: string;
}

export function movedText(moves: readonly TagMove[]): string {
  const [first, ...others] = moves.filter(({ moved }) => moved);
  if (!first) return "Nothing had to move";
  if (others.length > 0) return `Moved ${count(others.length + 1, "prompt")} under ${first.tag}`;
  const { tag, name, to } = first;
  return to ? `${tag} now serves ${name} ${describePlacement(to)}` : `Took ${name} off ${tag}`;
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

export function Promote({ detail: { name, placed }, tag, onClose }: MoveProps): JSX.Element {
  const [target, picker] = useTarget(tag);
  const [from, to] = [target, tag].map((wanted) => placed.find((one) => one.tag === wanted));
  const { allowBreaking, missing, box } = useConsent(target, [{ from, to }]);
  const run = async (): Promise<string> =>
    movedText(await api.promote(tag, target, [name], { allowBreaking }));
  const disabled = missing || (from?.id === to?.id && !from?.candidate);
  return (
    <Dialog
      wide
      title={`Promote ${name} from ${tag}`}
      confirm={{ label: `Promote ${to?.version ?? ""}`, disabled, run }}
      onClose={onClose}
    >
      {picker}
      {from?.candidate && <Notice tone="info" title={`This ends the canary under ${target}`} />}
      {box}
      <Step name={name} tag={target} from={from} to={to} />
    </Dialog>
  );
}

export function RollBack({ detail: { name }, tag, onClose }: MoveProps): JSX.Element {
  const plan = useLoad(tag, () => api.rollback(tag, name, { dryRun: true, allowBreaking: true }));
  const { allowBreaking, missing, box } = useConsent(tag, plan.data ?? []);
  const run = async (): Promise<string> => movedText(await api.rollback(tag, name, { allowBreaking }));
  const [move] = plan.data ?? [];
  const confirm = move && { label: `Roll back to ${describePlacement(move.to)}`, disabled: missing, run };
  return (
    <Dialog wide title={`Roll back ${name} under ${tag}`} confirm={confirm} onClose={onClose}>
      {plan.failure ? (
        <FailureNotice failure={plan.failure} />
      ) : (
        <Await loaded={{ data: move }}>
          {({ from, to }) => (
            <>
              {from?.candidate && <p>This drops the canary {from.candidate.version}.</p>}
              {box}
              <Step name={name} tag={tag} from={from?.candidate ?? from} to={to} />
            </>
          )}
        </Await>
      )}
    </Dialog>
  );
}

export function Unassign({ detail: { name }, tag, onClose }: MoveProps): JSX.Element {
  const run = async (): Promise<string> => movedText(await api.unassign(tag, name));
  return (
    <Dialog
      title={`Take ${name} off ${tag}`}
      confirm={{ label: "Take it off", danger: true, run }}
      onClose={onClose}
    >
      <Step name={name} tag={tag} from={null} to={null} />
      <p>Its versions stay, and so does the tag.</p>
    </Dialog>
  );
}
