import { changesBetween } from "../diff/changes.js";
import type { Prompt } from "../prompt/types.js";
import { type Bump, type Change, highestBump } from "../version/bump.js";
import type { VersionRecord } from "../version/records.js";
import { bumped } from "../version/version.js";

/** The version to build on, with its prompt. A first version has none, and starts above the name's earlier majors. */
export type StartingPoint = { parent: VersionRecord; prompt: Prompt } | { highestMajor: number };

export interface NextVersion {
  parent: VersionRecord | undefined;
  changes: Change[];
  bump: Bump;
  version: string;
}

export function nextVersion(start: StartingPoint, prompt: Prompt, atLeast: Bump = "none"): NextVersion {
  if (!("parent" in start))
    return { parent: undefined, changes: [], bump: "major", version: `${start.highestMajor + 1}.0.0` };
  const { parent } = start;
  const changes = changesBetween(start.prompt, prompt);
  const bump = highestBump([atLeast, ...changes.map((change) => change.bump)]);
  return { parent, changes, bump, version: bumped(parent.version, bump) };
}
