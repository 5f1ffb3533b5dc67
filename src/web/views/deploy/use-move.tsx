import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import type { GateRefusal } from "../../../core/results/gate.js";
import { describePlacement, type ExpectedMove, type TagMove } from "../../../core/version/placement.js";
import { TextField } from "../../parts/fields.js";
import { Await, FailureNotice, Notice } from "../../parts/states.js";
import type { Moving } from "../../state/api.js";
import { Failure } from "../../state/http.js";
import { useLoad } from "../../state/live.js";
import { useConsent } from "./consent.js";
import { GateNotice, Verdicts } from "./gate.js";

export interface Move {
  /** What the server's dry run gave. Empty until it has answered. */
  moves: TagMove[];
  /** The dry run has not answered, or a consent or a reason is missing. */
  blocked: boolean;
  /** Shows the dry run's moves with the fields that go with them, or what stands in their way. */
  show(view: (first: TagMove) => JSX.Element): JSX.Element;
  /** Makes the moves that are shown, or none. */
  run(weight?: number): Promise<string>;
}

type Send = (moving: Moving) => Promise<TagMove[]>;

/**
 * A move under `tag`, shown as its dry run gives it. `key` stands for whatever else `send` depends on.
 * `isUngated` says that the real move, unlike its dry run, brings no version more callers.
 */
export function useMove(tag: string, key: string, send: Send, { isUngated = false } = {}): Move {
  const [refusals, setRefusals] = useState(0);
  const [message, setMessage] = useState("");
  // Asked once, and again only after a refusal: a move must not change under the hand that confirms it.
  const subject = JSON.stringify([tag, key, refusals]);
  const dryRun = useMemo(() => preview(send), [subject]);
  const { data, failure } = useLoad(subject, () => dryRun);
  const moves = data?.moves ?? [];
  const gate = isUngated ? undefined : data?.gate;
  const [skip, setSkip] = useState({ subject, reason: "" });
  const skipEvals = (gate && skip.subject === subject && skip.reason.trim()) || undefined;
  const { allowBreaking, missing, box } = useConsent(tag, moves);

  const run: Move["run"] = async (weight) => {
    const ifMoves = moves.map((move) => expected(move, weight));
    try {
      return movedText(await send({ ifMoves, weight, allowBreaking, message, skipEvals }));
    } catch (error) {
      setRefusals(refusals + 1);
      throw error;
    }
  };
  const show: Move["show"] = (view) =>
    failure ? (
      <FailureNotice failure={failure} />
    ) : (
      <Await loaded={{ data: moves[0] }}>
        {(first) => (
          <>
            {box}
            {gate && (
              <GateNotice
                key={subject}
                refusals={gate}
                onSkip={(reason) => setSkip({ subject, reason })}
                onRan={() => setRefusals(refusals + 1)}
              />
            )}
            <Verdicts moves={moves} refusals={gate ?? []} />
            {[...new Set(moves.flatMap(({ warnings = [] }) => warnings))].map((warning) => (
              <Notice key={warning} tone="warn" title={warning} />
            ))}
            {view(first)}
            <TextField
              label="Reason"
              initial={message}
              placeholder="Optional, for the audit trail"
              onInput={setMessage}
            />
          </>
        )}
      </Await>
    );
  return { moves, blocked: !data || missing || (!!gate && !skipEvals), show, run };
}

/** Where the gate refuses, the moves are shown all the same, beside its reasons. */
async function preview(send: Send): Promise<{ moves: TagMove[]; gate?: GateRefusal[] }> {
  const asking = { dryRun: true, allowBreaking: true } as const;
  try {
    return { moves: await send(asking) };
  } catch (error) {
    const { gate } = Failure.from(error);
    if (!gate) throw error;
    return { moves: await send({ ...asking, skipEvals: "a dry run" }), gate };
  }
}

/** With a weight, the version that would have become stable is the candidate. A slider needs no dry run per step. */
function expected({ tag, name, from, to }: TagMove, weight: number | undefined): ExpectedMove {
  if (weight === undefined || !from || !to) return { tag, name, from, to };
  return { tag, name, from, to: { ...from, candidate: { version: to.version, id: to.id, weight } } };
}

function movedText(moves: readonly TagMove[]): string {
  const [first, ...others] = moves.filter(({ moved }) => moved);
  if (!first) return "Nothing had to move";
  if (others.length > 0) return `Moved ${count(others.length + 1, "prompt")} under ${first.tag}`;
  const { tag, name, to, published = true } = first;
  if (!to) return `Took ${name} off ${tag}`;
  const placed = `${name} ${describePlacement(to)}`;
  return published ? `${tag} now serves ${placed}` : `Put ${placed} under ${tag}`;
}
