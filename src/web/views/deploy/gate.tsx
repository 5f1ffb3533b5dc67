import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { listOf } from "../../../base/text.js";
import type { SuiteRun } from "../../../core/eval/run.js";
import { describeRefusal, type GateRefusal } from "../../../core/results/gate.js";
import type { TagMove } from "../../../core/version/placement.js";
import { majorOf } from "../../../core/version/version.js";
import { Button } from "../../parts/button.js";
import { TextField } from "../../parts/fields.js";
import { usePaged } from "../../parts/paged.js";
import { Notice } from "../../parts/states.js";
import { type EvalRequest, evalsApi } from "../../state/evals.js";
import { useLoad } from "../../state/live.js";
import { promptPath } from "../../state/router.js";
import { useEvaluation } from "../evals/use-evaluation.js";
import { Incomplete, RecordedVerdict, standingIn } from "../evals/verdict.js";

interface GateProps {
  refusals: readonly GateRefusal[];
  onSkip: (reason: string) => void;
  /** The missing runs have been made, so the gate can be asked again. */
  onRan: () => void;
}

/** Why a gated tag does not take these versions, with the ways past it. */
export function GateNotice({ refusals, onSkip, onRan }: GateProps): JSX.Element {
  const wanted = refusals.flatMap(({ missing }): EvalRequest[] =>
    missing
      ? [
          {
            references: [missing.reference],
            against: missing.against ?? undefined,
            gateSuite: missing.gateSuite,
          },
        ]
      : [],
  );
  const { button, status } = useRuns("Run what is missing", wanted, onRan);
  const offeredAt = refusals.findIndex(({ missing }) => missing);
  return (
    <>
      {refusals.map((refusal, at) => {
        const { name, version, against, cases, missing } = refusal;
        const title = describeRefusal(refusal) + (cases.length > 0 ? `: ${listOf(cases)}` : "");
        const action = missing ? (
          at === offeredAt && button
        ) : (
          <CasesLink name={name} version={version} against={against} />
        );
        return (
          <Notice key={`${name} ${version}`} tone={missing ? "warn" : "bad"} title={title} action={action} />
        );
      })}
      {status}
      <TextField label="Skip the evals, because" placeholder="Kept in the audit trail" onInput={onSkip} />
    </>
  );
}

/** A version that comes under a tag, and the stable one that it can be compared with. */
interface Arrival {
  name: string;
  version: string;
  against: string | null;
}

/** What the evals say of each version that these moves bring, but for those that the gate speaks of itself. */
export function Verdicts(props: {
  moves: readonly TagMove[];
  refusals: readonly GateRefusal[];
}): JSX.Element {
  const arrivals = props.moves.flatMap(({ name, from, to }) =>
    [to?.version, to?.candidate?.version].flatMap((version): Arrival[] => {
      const isRefused = props.refusals.some((one) => one.name === name && one.version === version);
      if (!version || version === from?.version || isRefused) return [];
      return [
        { name, version, against: from && majorOf(from.version) === majorOf(version) ? from.version : null },
      ];
    }),
  );
  const [shown, more] = usePaged(arrivals, 10);
  return (
    <>
      {shown.map((arrival) => (
        <Verdict key={JSON.stringify(arrival)} {...arrival} />
      ))}
      {more}
    </>
  );
}

function Verdict(arrival: Arrival): JSX.Element | null {
  const { name, version } = arrival;
  const against = arrival.against ?? undefined;
  const { data } = useLoad(name, async () => {
    const runsOf = async (one: string | undefined) =>
      one ? (await evalsApi.runs(name, { version: one }))[0] : undefined;
    const standing = await standingIn(...(await Promise.all([runsOf(version), runsOf(against)])));
    return { standing, hasSuite: !!standing || (await evalsApi.cases(name, 0)).digest !== null };
  });
  const { button, status } = useRuns("Run the evals", [{ references: [`${name}@${version}`], against }]);
  if (!data?.hasSuite) return null;
  const { standing } = data;
  const subject = `${name} ${version}`;
  return (
    <>
      {standing ? (
        <RecordedVerdict
          subject={subject}
          against={against}
          standing={standing}
          action={against && !standing.pairing ? button : <CasesLink {...arrival} />}
        />
      ) : (
        <Notice tone="info" title={`${subject} has not been run on its cases`} action={button} />
      )}
      {status}
    </>
  );
}

function CasesLink({ name, version, against }: Arrival): JSX.Element {
  return (
    <a class="button" href={promptPath(name, "evals", { version, against: against ?? "none" })}>
      See the cases
    </a>
  );
}

/** A button that makes these runs in turn, and stops at one that does not finish. */
function useRuns(
  label: string,
  wanted: readonly EvalRequest[],
  onRan?: () => void,
): { button: JSX.Element; status: JSX.Element | null } {
  const evaluation = useEvaluation();
  const [unfinished, setUnfinished] = useState<SuiteRun>();
  const run = async (): Promise<void> => {
    setUnfinished(undefined);
    for (const asked of wanted) {
      const report = await evaluation.run(asked);
      const incomplete = report?.runs.find(({ outcome }) => outcome === "incomplete");
      if (!report || incomplete) return setUnfinished(incomplete);
    }
    onRan?.();
  };
  return {
    button: (
      <Button icon="play" disabled={evaluation.isBusy} onClick={run}>
        {label}
      </Button>
    ),
    status: unfinished ? <Incomplete run={unfinished} /> : evaluation.status,
  };
}
