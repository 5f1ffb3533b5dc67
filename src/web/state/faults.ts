import { InvalidError, type Problem, PromptsError } from "../../base/errors.js";

export interface Fault extends Problem {
  level: "error" | "warning";
}

export function asFaults(problems: readonly Problem[], level: Fault["level"]): Fault[] {
  return problems.map((problem) => ({ ...problem, level }));
}

/** Runs one of the CLI's own checks, and gives its result or what it refused. */
export function attempt<T>(check: () => T): { result?: T; faults: Fault[] } {
  try {
    return { result: check(), faults: [] };
  } catch (error) {
    if (!(error instanceof PromptsError)) throw error;
    const problems =
      error instanceof InvalidError ? error.problems : [{ message: error.message, hint: error.hint }];
    return { faults: asFaults(problems, "error") };
  }
}

/** The faults of one field, and of what lies within it. */
export function faultsAt(faults: readonly Fault[], path: string): Fault[] {
  return faults.filter(({ field }) => `${field}.`.startsWith(`${path}.`) || field?.startsWith(`${path}[`));
}
