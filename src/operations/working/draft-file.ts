import { checkedName } from "../../core/version/prompt-name.js";
import type { Repo } from "../../store/repo/repo.js";
import { pathFor, type WorkingFile } from "../../store/worktree/working-files.js";
import { workingFile } from "../read/files.js";
import { refuseIfForeign } from "../read/sources.js";

/** Text from an editor, taken as a prompt's file without being written. */
export interface DraftFile extends WorkingFile {
  content: Buffer;
}

/** The prompt need not exist yet. */
export function draftFile(repo: Repo, typed: string, text: string): DraftFile {
  const name = checkedName(typed);
  refuseIfForeign(repo, name);
  return { name, path: workingFile(repo, name)?.path ?? pathFor(repo, name), content: Buffer.from(text) };
}
