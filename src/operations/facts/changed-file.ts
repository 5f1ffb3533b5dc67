// What only a changed file needs, in one module that loads on first use.

import { includedBy } from "../../core/fragments/expand.js";
import { type Meaning, meaningOf } from "../../core/plan/edit.js";
import type { ReadFile } from "../../core/plan/facts.js";
import { startingPoint } from "../../store/ledger/new-version.js";
import { editedFragments } from "../fragments/causes.js";
import { readPromptFile } from "../read/prompt-file.js";
import type { Gathering } from "./gathering.js";

export { historyOf } from "./history-facts.js";

/** What the file says, and what its fragments have to do with that. */
export async function withMeaning(
  file: ReadFile,
  gathering: Gathering,
): Promise<ReadFile & { meaning: Meaning }> {
  const { store, checkout, contents, fragments, fragmentChanges } = gathering;
  const { repo, ledger } = store;
  const { name, path, current } = file;
  const reading = await readPromptFile({ repo, ledger, fragments }, file, contents);
  const start = await startingPoint(ledger, name, current);
  const atLeast = gathering.joined?.has(name) ? undefined : gathering.bump;
  const meaning = meaningOf(path, reading, start, { atLeast, providers: repo.config.providers });

  // A file that cannot be expanded most likely includes what its version did.
  const used =
    reading.isValid || reading.includes
      ? [...includedBy(reading.includes ?? []).keys()]
      : file.fragments?.used;
  if (!used?.length) return { ...file, meaning, fragments: undefined };
  if (meaning.kind === "same") return { ...file, meaning, fragments: { used, edited: [] } };
  const edited = current ? await editedFragments(store, checkout, { ...file, current, used }, fragments) : [];
  const uncommitted = file.uncommitted || used.some((one) => fragmentChanges.has(one));
  return { ...file, meaning, uncommitted, fragments: { used, edited } };
}
