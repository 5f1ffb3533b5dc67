import type { Comparison } from "../../core/diff/comparison.js";

export interface Sides {
  name: string;
  from: string;
  to: string;
}

/** What a comparison means for the code that calls a prompt. Its `breaks` follow. */
export function verdictOf({ bump, breaks }: Comparison): string {
  if (bump === "none") return "no changes";
  if (bump === "major") return "what changes for callers";
  return `same inputs and outputs, ${breaks.length > 0 ? "but" : "so nothing breaks"}`;
}
