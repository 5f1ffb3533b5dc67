import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { Dialog } from "../../parts/dialog.js";
import { Checkbox, Select } from "../../parts/fields.js";
import { Notice } from "../../parts/states.js";
import { VersionOptions } from "../../parts/versions.js";
import { api } from "../../state/api.js";
import { crossesMajor } from "./consent.js";
import { type MoveProps, Step } from "./moves.js";
import { useMove } from "./use-move.js";

const FIRST_WEIGHT = 10;

/** Puts a version under a tag, for all of its traffic or as a canary for a share. */
export function Assign({ detail, tag, version, onClose }: MoveProps & { version?: string }): JSX.Element {
  const { name, versions, placed } = detail;
  const place = placed.find((one) => one.tag === tag);
  const canary = place?.candidate;
  // A version that may break callers is only ever picked by hand.
  const safe = versions.find((to) => !crossesMajor({ from: place, to }));
  const [picked, setPicked] = useState(version ?? (canary ?? safe)?.version ?? "");
  const [share, setShare] = useState(canary?.weight);
  const isUngated = picked === canary?.version && share !== undefined && share <= canary.weight;
  const move = useMove(tag, picked, (moving) => api.assign(tag, name, picked, moving), { isUngated });
  const { from, to } = move.moves[0] ?? {};

  const canSplit = !!from && from.id !== to?.id && !crossesMajor({ from, to });
  const weight = canSplit ? share : undefined;
  const endsCanary = from?.candidate && weight === undefined;
  const isNoMove =
    weight === undefined
      ? from?.id === to?.id && !endsCanary
      : from?.candidate?.id === to?.id && from?.candidate?.weight === weight;
  const label = weight === undefined ? `Deploy ${picked}` : `Send ${weight}% to ${picked}`;
  return (
    <Dialog
      wide
      title={`Deploy ${name} to ${tag}`}
      confirm={{ label, disabled: move.blocked || isNoMove, run: () => move.run(weight) }}
      onClose={onClose}
    >
      <Select label="Version" value={picked} onChange={setPicked}>
        <VersionOptions versions={versions} />
      </Select>
      {canSplit && (
        <Checkbox
          checked={weight !== undefined}
          onChange={(checked) => setShare(checked ? FIRST_WEIGHT : undefined)}
        >
          As a canary: the rest of the traffic stays on {from.version}
        </Checkbox>
      )}
      {weight !== undefined && <Weight value={weight} onChange={setShare} />}
      {endsCanary && <Notice tone="info" title={`This ends the canary: all traffic gets ${picked}`} />}
      {move.show(() => (
        <Step name={name} tag={tag} from={from} to={to} />
      ))}
    </Dialog>
  );
}

function Weight({ value, onChange }: { value: number; onChange: (weight: number) => void }): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>Share of traffic</label>
      <div class="weight">
        <input
          id={id}
          type="range"
          min="0"
          max="100"
          value={value}
          onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
        />
        <strong class="number">{value}%</strong>
      </div>
      <small class="muted">
        Callers pass a key, such as a user's id, and keep their side. Those with none get the stable version.
      </small>
    </div>
  );
}
