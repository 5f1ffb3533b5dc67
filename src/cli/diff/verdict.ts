import type { Bump } from "../../core/version/bump.js";

export interface Sides {
  name: string;
  from: string;
  to: string;
}

/** What each bump means for the code that calls a prompt. */
export const VERDICTS: Record<Bump, string> = {
  none: "no changes",
  patch: "same inputs and outputs, so nothing breaks",
  minor: "same inputs and outputs, so nothing breaks",
  major: "what changes for callers",
};
