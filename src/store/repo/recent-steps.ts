import type { Git } from "../../git/model/types.js";
import { readNote, statePath, writeNote } from "./local-files.js";

/** What this clone remembers of its user's last steps. */
export interface RecentSteps {
  /** The prompts of the last save, for commands whose name is left out. */
  lastSave: string[];
  /** Names that `prompts new` took back into use: their files are no stale leftovers. */
  revived: string[];
  /** The new name, while `prompts mv` runs the pre-commit hook. */
  renamingTo?: string;
}

export function readRecentSteps(git: Git): RecentSteps {
  return { lastSave: [], revived: [], ...readNote<RecentSteps>(statePath(git, "memory.json")) };
}

export function noteRecentSteps(git: Git, update: Partial<RecentSteps>): void {
  const before = readRecentSteps(git);
  const after = { ...before, ...update };
  if (JSON.stringify(after) !== JSON.stringify(before)) writeNote(statePath(git, "memory.json"), after);
}
