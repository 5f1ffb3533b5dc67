import type { Change } from "./bump.js";

/** What a prompt has under a tag. */
export interface Placement {
  version: string;
  id: string;
  candidate: { version: string; id: string; weight: number } | null;
}

export interface TagMove {
  tag: string;
  name: string;
  from: Placement | null;
  to: Placement | null;
  /** False where the tag was there already. */
  moved: boolean;
  /** Across a major: what changes for callers. */
  breaking: Change[];
  /** Such as what the older version lacks, on a move down within a major. */
  warnings?: string[];
  /** Whether the remote has the move. Unset for a dry run, and in a repo with no remote. */
  published?: boolean;
}

/** As much of a dry run's move as it takes to confirm it. */
export type ExpectedMove = Pick<TagMove, "tag" | "name" | "from" | "to">;

/** `1.2.0`, or `1.2.0 + 1.3.0 for 10%`. */
export function describePlacement(placement: Placement | null): string {
  if (!placement) return "nothing";
  const { version, candidate } = placement;
  return candidate ? `${version} + ${candidate.version} for ${candidate.weight}%` : version;
}
