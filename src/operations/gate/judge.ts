import type { Prompt } from "../../core/prompt/types.js";
import { type Objection, objectionTo, type Runs } from "../../core/results/gate.js";
import type { GatePass, Target } from "../../store/ledger/records.js";
import type { Results } from "../../store/results/results.js";
import type { Store } from "../../store/store.js";
import { type Checkout, type GateSuite, gateSuiteFor } from "../results/gate-suite.js";
import { openResults } from "../results/record.js";
import type { Arrival } from "./arrivals.js";
import { type Destination, formerStable, type Holder, holdersOf } from "./former-stable.js";

export interface Refused {
  arrival: Arrival;
  objection: Objection;
  place: GateSuite;
}

export interface Judged {
  passes: GatePass[];
  refused: Refused[];
  /** Those that pass because their prompts have no suite. */
  withoutSuite: Arrival[];
}

/** Holds each arrival to its recorded runs. It calls no model. */
export async function judge(
  store: Store,
  arrivals: readonly Arrival[],
  { onto, ...checkout }: Checkout & { onto?: Destination } = {},
): Promise<Judged> {
  const judged: Judged = { passes: [], refused: [], withoutSuite: [] };
  let results: Results | undefined;
  let holders: Holder[] | undefined;
  for (const arrival of arrivals) {
    const { promptId, name, target, baseline } = arrival;
    const place = await gateSuiteFor(store, name, target.version, checkout);
    if (!place) {
      judged.passes.push({ promptId, digest: target.digest });
      judged.withoutSuite.push(arrival);
      continue;
    }
    results ??= await openResults(store.repo);
    if (results.obstacle) throw results.obstacle;
    const { digest: suiteDigest, minPassRate } = place.suite;
    const runsOf = ownRuns(store, results, name, suiteDigest);
    const refusalBeside = async (stable: Target | undefined): Promise<Refused | undefined> => {
      const before = stable && { digest: stable.digest, runs: runsOf(stable) };
      const objection = await objectionTo(runsOf(target), before, minPassRate);
      return objection && { arrival: { ...arrival, baseline: stable }, objection, place };
    };
    let former: Target | undefined;
    // Where every case must pass, a version with nothing to replace cannot be worse than any.
    if (onto && !baseline && (minPassRate ?? 1) < 1) {
      holders ??= await holdersOf(store, onto);
      former = await formerStable(store, onto.tag.name, holders, arrival);
    }
    const refused = (former && (await refusalBeside(former))) || (await refusalBeside(baseline));
    if (refused) judged.refused.push(refused);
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
