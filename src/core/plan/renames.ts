import type { Prompt } from "../prompt/types.js";
import { writtenDigest } from "../version/records.js";
import type { PromptWithoutFile } from "./facts.js";

/** A file that would be a new prompt. */
export interface Newcomer {
  digest: string;
  prompt: Prompt;
}

/** The share of words that two texts must have in common. Git asks the same of a renamed file's bytes. */
const LEAST_LIKENESS = 0.5;

/** Pairs new files with the prompts whose files went: the same bytes first, and then the most alike. */
export function findRenames<File extends Newcomer>(
  gone: readonly PromptWithoutFile[],
  newcomers: readonly File[],
): Map<File, PromptWithoutFile> {
  const renames = new Map<File, PromptWithoutFile>();
  const byDigest = new Map<string | undefined, File>(newcomers.map((file) => [file.digest, file]));
  const unpaired = new Set<PromptWithoutFile>();
  for (const from of gone) {
    const file =
      byDigest.get(from.current && writtenDigest(from.current)) ?? byDigest.get(from.committedDigest);
    if (file && !renames.has(file)) renames.set(file, from);
    else unpaired.add(from);
  }

  const others = newcomers.filter((file) => !renames.has(file));
  for (const { from, file } of alikePairs([...unpaired], others))
    if (!renames.has(file) && unpaired.delete(from)) renames.set(file, from);
  return renames;
}

/** Only the messages count, since the rest of any two prompt files is much the same. */
function alikePairs<File extends Newcomer>(
  gone: readonly PromptWithoutFile[],
  files: readonly File[],
): { from: PromptWithoutFile; file: File }[] {
  const earlier = gone.flatMap((from) => (from.prompt ? { from, words: wordsOf(from.prompt) } : []));
  return (earlier.length > 0 ? files : [])
    .flatMap((file) => {
      const words = wordsOf(file.prompt);
      return earlier
        .map(({ from, words: before }) => ({ from, file, likeness: likenessOf(before, words) }))
        .filter(({ likeness }) => likeness >= LEAST_LIKENESS);
    })
    .sort((a, b) => b.likeness - a.likeness);
}

function wordsOf({ messages }: Prompt): Set<string> {
  const texts = messages.flatMap((message) => {
    if (!("content" in message)) return [];
    return typeof message.content === "string" ? message.content : message.content.map(({ text }) => text);
  });
  // Scripts that put no space between words count by the character.
  const word = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu;
  return new Set(texts.join(" ").toLowerCase().match(word));
}

function likenessOf(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}
