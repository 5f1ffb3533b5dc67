import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { figure } from "../../../base/limits.js";
import type { Progress, SuiteRun } from "../../../core/eval/run.js";
import { dollars } from "../../../core/report/amounts.js";
import { Button } from "../../parts/button.js";
import { FailureNotice } from "../../parts/states.js";
import { Cell } from "../../state/cell.js";
import { type EvalRequest, type Evaluated, evalsApi } from "../../state/evals.js";
import { Failure } from "../../state/http.js";
import { reload } from "../../state/live.js";

/** The runs that this tab has made, newest first. Unlike recorded ones, they have every answer. */
export const freshRuns = new Cell<SuiteRun[]>([]);

const MOST_FRESH = 20;

export interface Evaluating {
  isBusy: boolean;
  hasFailed: boolean;
  /** Gives nothing where the run was refused or stopped. */
  run(asked: EvalRequest): Promise<Evaluated | undefined>;
  /** The progress with a way to stop, or what went wrong. */
  status: JSX.Element | null;
}

type State = { progress?: Progress; isBusy?: true; failure?: Failure; isStopped?: true };

/** A run ends with the view that began it. */
export function useEvaluation(): Evaluating {
  const [{ progress, isBusy = false, failure, isStopped }, setState] = useState<State>({});
  const call = useRef<AbortController>(undefined);
  const stop = (): void => call.current?.abort();
  useEffect(() => stop, []);

  const run: Evaluating["run"] = async (asked) => {
    stop();
    call.current = new AbortController();
    const { signal } = call.current;
    setState({ isBusy: true });
    try {
      const report = await evalsApi.evaluate(asked, signal, (now) =>
        setState({ isBusy: true, progress: now }),
      );
      freshRuns.set([...report.runs, ...freshRuns.value].slice(0, MOST_FRESH));
      setState({});
      reload();
      return report;
    } catch (error) {
      setState(signal.aborted ? { isStopped: true } : { failure: Failure.from(error) });
      return undefined;
    }
  };
  let status = failure ? <FailureNotice failure={failure} /> : null;
  if (isStopped)
    status = <p class="muted">Stopped. The next run pays only for the answers that are missing.</p>;
  return {
    isBusy,
    hasFailed: failure !== undefined,
    run,
    status: isBusy ? <Running progress={progress} onStop={stop} /> : status,
  };
}

function Running({ progress, onStop }: { progress: Progress | undefined; onStop: () => void }): JSX.Element {
  return (
    <div class="card padded running">
      <p class="number">{progress ? <Counts {...progress} /> : "Starting…"}</p>
      <Button icon="stop" onClick={onStop}>
        Stop
      </Button>
      <progress aria-label="Progress of the run" max={progress?.total || 1} value={progress?.done ?? 0} />
    </div>
  );
}

function Counts({ phase, done, total, passed, failed, errors, cost }: Progress): JSX.Element {
  const parts = [
    `${figure(passed)} passed`,
    `${figure(failed)} failed`,
    errors > 0 && `${figure(errors)} with no result`,
    !!cost && dollars(cost),
  ];
  return (
    <>
      <strong>
        {figure(done)} of {figure(total)} {phase === "cases" ? "answers" : "differences asked again"}
      </strong>{" "}
      <span class="muted">{parts.filter(Boolean).join(" · ")}</span>
    </>
  );
}
