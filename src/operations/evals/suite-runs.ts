import { countsOf, figuresOf, type SuiteRun, type VersionRun } from "../../core/eval/run.js";
import { compareCases, outcomeOf, type Pair, requiredPassRate } from "../../core/eval/verdict.js";
import type { Pairing, Plan, Side } from "./plan.js";
import type { Runner, Settled, Suspect } from "./runner.js";
import { standIn } from "./stand-ins.js";

/** Asks every case on every side, then the cases that differ, and gives the verdicts. */
export async function runPlan({ sides, pairings }: Plan, runner: Runner): Promise<SuiteRun[]> {
  const asked = await runner.askAll(sides.filter(({ recorded }) => !recorded));
  const runOf = (side: Side): VersionRun => {
    if (side.recorded) return standIn(side, side.recorded);
    const cases = asked.get(side) ?? [];
    return { ...side.subject, ...countsOf(cases), ...figuresOf(cases), cases };
  };
  const suspectsOf = ({ baseline, candidate }: Pairing): Suspect[] => {
    if (!baseline) return [];
    const { cases } = runOf(baseline);
    return (asked.get(candidate) ?? []).flatMap((after, index) => {
      const statuses = [cases[index]?.status, after.status];
      const differs = statuses.includes("passed") && statuses.includes("failed");
      return differs ? { index, baseline, candidate, before: asked.get(baseline)?.[index], after } : [];
    });
  };
  const settled = await runner.settleAll(pairings.map(suspectsOf));

  return pairings.map(({ candidate, baseline, notCompared = null }, index) => {
    const { cases: _, warnings: __, ...suite } = candidate.suite;
    const [run, before, differences = []] = [runOf(candidate), baseline && runOf(baseline), settled[index]];
    const against = before && {
      ...compareCases(pairsOf(before, run, differences), suite.maxBroken),
      baseline: before,
      isRecorded: baseline?.recorded !== undefined,
      differences,
    };
    return {
      ...run,
      suite,
      minPassRate: requiredPassRate(suite.minPassRate, against !== undefined),
      against: against ?? null,
      notCompared,
      outcome: outcomeOf(run, suite.minPassRate, against?.verdict),
    };
  });
}

function pairsOf(baseline: VersionRun, candidate: VersionRun, differences: readonly Settled[]): Pair[] {
  const byName = new Map(differences.map((difference) => [difference.name, difference]));
  return candidate.cases.map(({ name, status }, index) => {
    const { change, isStale } = byName.get(name) ?? {};
    const before = baseline.cases[index]?.status ?? "error";
    return { name, before, after: status, change: change ?? undefined, isStale };
  });
}
