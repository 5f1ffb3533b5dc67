// What only a changed file needs, in one module that loads on first use.

import type { Files } from "../../core/parse/read-prompt.js";
import { type Meaning, meaningOf } from "../../core/plan/edit.js";
import type { PromptFile } from "../../core/plan/facts.js";
import type { Bump } from "../../core/version/bump.js";
import { startingPoint } from "../../store/ledger/new-version.js";
import type { VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { readPromptFile } from "../read/prompt-file.js";

export { historyOf } from "./history-facts.js";

export async function meaningOfFile(
  store: Store,
  file: PromptFile,
  files: Files,
  current: VersionRecord | undefined,
  atLeast?: Bump,
): Promise<Meaning> {
  const reading = await readPromptFile(store, file, files);
  const start = await startingPoint(store.ledger, file.name, current);
  return meaningOf(file.path, reading, start, { atLeast, providers: store.repo.config.providers });
}
