import type { Json } from "../../base/json.js";

export const BUMPS = ["none", "patch", "minor", "major"] as const;
export type Bump = (typeof BUMPS)[number];

/** One difference between two prompts, and the bump that it earns. An absent side is null. */
export interface Change {
  path: string;
  kind: "added" | "removed" | "changed";
  bump: Bump;
  before: Json;
  after: Json;
}

export function highestBump(bumps: readonly Bump[]): Bump {
  return BUMPS.findLast((bump) => bumps.includes(bump)) ?? "none";
}

/** The shape of `diff --json`. */
export interface Diff {
  name: string;
  from: string | null;
  to: string | null;
  bump: Bump;
  changes: Change[];
  /** The fragments whose edits are a cause of the changes, if there are any. */
  editedFragments?: string[];
}
