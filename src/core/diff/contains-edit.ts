import { diffArrays } from "diff";
import { canonicalJson } from "../prompt/canonical-json.js";
import type { Prompt } from "../prompt/types.js";

/** Past this many changed words we stop looking, and the answer is no. */
const MOST_EDITS = 4000;

/** Words `start` up to `end` of the old text became `words`. */
interface Hunk {
  start: number;
  end: number;
  words: string;
}

/** Whether merging an edit into `prompt` would alter nothing, because the prompt makes that very edit too. */
export function containsEdit(prompt: Prompt, edit: { from: Prompt; to: Prompt }): boolean {
  const base = wordsOf(edit.from);
  const [theirs, ours] = [hunks(base, wordsOf(edit.to)), hunks(base, wordsOf(prompt))];
  if (!theirs || !ours) return false;
  return theirs.every((their) =>
    ours.some((our) => our.start <= their.start && their.end <= our.end && our.words.includes(their.words)),
  );
}

function wordsOf(prompt: Prompt): string[] {
  return canonicalJson(prompt).match(/\\.|[\p{L}\p{N}_]+|\S/gu) ?? [];
}

function hunks(before: string[], after: string[]): Hunk[] | undefined {
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS });
  if (!parts) return undefined;
  const found: Hunk[] = [];
  let open: Hunk | undefined;
  let position = 0;
  for (const { added, removed, value } of parts) {
    if (!added && !removed) open = undefined;
    else if (!open) {
      open = { start: position, end: position, words: " " };
      found.push(open);
    }
    if (!added) position += value.length;
    if (open) open.end = position;
    if (open && added) open.words += `${value.join(" ")} `;
  }
  return found;
}
