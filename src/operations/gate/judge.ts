import type { Prompt } from "../../core/prompt/types.js";
import { type Objection, objectionTo, type Runs } from "../../core/results/gate.js";
import type { Oid } from "../../git/model/types.js";
import type { GatePass, Target } from "../../store/ledger/records.js";
import type { Results } from "../../store/results/results.js";
import type { Store } from "../../store/store.js";
import { type GateSuite, gateSuiteFor } from "../results/gate-suite.js";
import { openResults } from "../results/record.js";
import type { Arrival } from "./arrivals.js";

export interface Refused {
  arrival: Arrival;
  objection: Objection;
  place: GateSuite;
}

export interface Judged {
  passes: GatePass[];
  refused: Refused[];
  /** The prompts that pass because they have no suite. */
  withoutSuite: string[];
}

/** Holds each arrival to its recorded runs. It calls no model. `head` is the commit that a save is about to make. */
export async function judge(store: Store, arrivals: readonly Arrival[], head?: Oid): Promise<Judged> {
  const judged: Judged = { passes: [], refused: [], withoutSuite: [] };
  let results: Results | undefined;
  for (const arrival of arrivals) {
    const { promptId, name, target, baseline } = arrival;
    const place = await gateSuiteFor(store, name, target.version, head);
    if (!place) {
      judged.passes.push({ promptId, digest: target.digest });
      judged.withoutSuite.push(name);
      continue;
    }
    results ??= await openResults(store.repo);
    if (results.obstacle) throw results.obstacle;
    const { digest: suiteDigest, minPassRate } = place.suite;
    const runsOf = ownRuns(store, results, name, suiteDigest);
    const before = baseline && { digest: baseline.digest, runs: runsOf(baseline) };
    const objection = await objectionTo(runsOf(target), before, minPassRate);
    if (objection) judged.refused.push({ arrival, objection, place });
    else judged.passes.push({ promptId, digest: target.digest, suiteDigest, against: baseline?.digest });
  }
  return judged;
}

/** A prompt that leaves the model to its callers has none of its own, so a run with any model counts. */
function ownRuns(
  store: Store,
  results: Results,
  name: string,
  suiteDigest: string,
): (target: Target) => Runs {
  return (target) =>
    async function* () {
      for await (const run of results.runs(target.digest, suiteDigest))
        if (run.isOwnModel || !(await promptAt(store, name, target)).model) yield run;
    };
}

export async function promptAt({ ledger }: Store, name: string, { id, version }: Target): Promise<Prompt> {
  const found = (await ledger.record(name))?.versions.find((one) => one.id === id);
  if (!found) throw new TypeError(`${name} ${version} is judged, and is no version`);
  return ledger.prompt(name, found);
}
