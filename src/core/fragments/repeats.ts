import type { Problem } from "../../base/errors.js";

const MOST_REPEATS = 3;

/** A fault in a fragment is found once for each prompt that uses it. A few of those tell all there is to know. */
export function withFewRepeats(problems: readonly Problem[]): Problem[] {
  const seen = new Map<string, number>();
  return problems.filter(({ file, line, column, message, includedFrom }) => {
    if (!includedFrom) return true;
    const fault = JSON.stringify([file, line, column, message]);
    const times = (seen.get(fault) ?? 0) + 1;
    seen.set(fault, times);
    return times <= MOST_REPEATS;
  });
}
