import { pairingWith } from "./gate.js";
import type { Pairing, Run } from "./run.js";

/** What is on record of a version, as the gate would read it. */
export interface Standing {
  run: Run;
  /** With the baseline, if the two have been compared. */
  pairing: Pairing | undefined;
}

/** `runs` are those of one version on one suite with its own model, newest first. */
export async function standingOf(
  runs: readonly Run[],
  baselineDigest?: string,
): Promise<Standing | undefined> {
  const [run] = runs;
  if (!run) return undefined;
  const inTurn = async function* (): AsyncIterable<Run> {
    yield* runs;
  };
  return { run, pairing: baselineDigest ? await pairingWith(baselineDigest, run, inTurn) : undefined };
}
