import type { SuiteRun, VersionRun } from "../eval/run.js";

/** A version with one model, as a column of the report. */
export interface Side {
  /** Its version, its model, or both: whatever tells it from the others. */
  label: string;
  run: VersionRun;
}

/** Runs of one prompt that had the same cases and the same baseline, so that they can stand side by side. */
export interface Section {
  name: string;
  baseline: Side | undefined;
  sides: (Side & { run: SuiteRun })[];
}

export function sectionsOf(runs: readonly SuiteRun[]): Section[] {
  const groups = new Map<string, [SuiteRun, ...SuiteRun[]]>();
  for (const run of runs) {
    const key = JSON.stringify([run.name, run.suite.digest, run.against?.baseline.version]);
    if (!groups.get(key)?.push(run)) groups.set(key, [run]);
  }
  return Array.from(groups.values(), (group) => {
    const [{ name, against }] = group;
    const all = against ? [against.baseline, ...group] : group;
    const differs = (key: "version" | "model"): boolean => new Set(all.map((run) => run[key])).size > 1;
    const labelOf = ({ version, model }: VersionRun): string => {
      if (group.every((run) => run.isOwnModel) || !differs("model")) return version;
      return differs("version") ? `${version} ${model}` : model;
    };
    return {
      name,
      baseline: against ? { label: labelOf(against.baseline), run: against.baseline } : undefined,
      sides: group.map((run) => ({ label: labelOf(run), run })),
    };
  });
}

export function columnsOf({ baseline, sides }: Section): Side[] {
  return baseline ? [baseline, ...sides] : sides;
}
