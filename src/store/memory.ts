import type { Git } from "../git/types.js";
import { ownPath, readNote, writeNote } from "./local-files.js";

/** What this clone remembers of its user's last steps. */
export interface Memory {
  /** The prompts of the last save, for commands whose name is left out. */
  lastSave: string[];
  /** Names that `prompts new` took back into use: their files are no stale leftovers. */
  revived: string[];
}

export function recall(git: Git): Memory {
  return { lastSave: [], revived: [], ...readNote<Memory>(ownPath(git, "memory.json")) };
}

export function remember(git: Git, update: Partial<Memory>): void {
  writeNote(ownPath(git, "memory.json"), { ...recall(git), ...update });
}
