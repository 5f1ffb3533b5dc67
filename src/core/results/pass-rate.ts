import type { Run } from "./run.js";

/** It rounds down, so that 100% means every case. */
export function describePassRate(rate: Pick<Run, "passed" | "total"> & { isCurrentSuite: boolean }): string {
  const { passed, total, isCurrentSuite } = rate;
  return `${Math.floor((100 * passed) / total)}% (${passed}/${total})${isCurrentSuite ? "" : " on another suite"}`;
}
