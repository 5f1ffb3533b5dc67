import type { Problem } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import type { FilePlan } from "../../core/plan/files.js";
import type { FragmentChange } from "./changes.js";

export interface FragmentStatus {
  name: string;
  path: string;
  /** Beside the last commit. */
  state: "committed" | FragmentChange["state"];
  /** The prompts that include it, directly or not. */
  users: string[];
  /** Its faults, where it has no user to tell of them. They harm nothing yet, so they are only warnings. */
  problems: Problem[];
}

/** By name: those among `only`, or else all. */
export async function fragmentStatuses(
  {
    fragments,
    fragmentChanges,
  }: { fragments: Fragments; fragmentChanges: ReadonlyMap<string, FragmentChange> },
  files: readonly FilePlan[],
  only?: readonly string[],
): Promise<FragmentStatus[]> {
  const names = only ?? [...new Set([...fragments.files.keys(), ...fragmentChanges.keys()])].sort();
  const usersByName = new Map<string, string[]>(names.map((name) => [name, []]));
  for (const file of files)
    for (const name of file.fragments?.used ?? []) usersByName.get(name)?.push(file.name);

  const statuses: FragmentStatus[] = [];
  for (const [name, users] of usersByName) {
    const isIdle = users.length === 0 && fragments.files.has(name);
    const problems = isIdle ? (await import("./alone.js")).examineFragment(name, fragments).errors : [];
    const state = fragmentChanges.get(name)?.state ?? "committed";
    statuses.push({ name, path: fragments.pathOf(name), state, users, problems });
  }
  return statuses;
}
