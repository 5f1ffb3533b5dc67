import type { JSX } from "preact";
import { listOf } from "../../../base/text.js";
import { describeRefusal, type GateRefusal } from "../../../core/results/gate.js";
import { TextField } from "../../parts/fields.js";
import { Notice } from "../../parts/states.js";

interface GateProps {
  refusals: readonly GateRefusal[];
  onSkip: (reason: string) => void;
}

/** Why a gated tag does not take these versions, with the way round it. */
export function GateNotice({ refusals, onSkip }: GateProps): JSX.Element {
  return (
    <>
      {refusals.map((refusal) => {
        const { name, version, cases, missing } = refusal;
        const title = describeRefusal(refusal) + (cases.length > 0 ? `: ${listOf(cases)}` : "");
        return (
          <Notice key={`${name} ${version}`} tone="bad" title={title}>
            {missing && (
              <>
                To supply what is missing, run <code>{missing.command}</code>
              </>
            )}
          </Notice>
        );
      })}
      <TextField label="Skip the evals, because" placeholder="Kept in the audit trail" onInput={onSkip} />
    </>
  );
}
