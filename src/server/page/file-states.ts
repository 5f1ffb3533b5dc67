import type { Git } from "../../git/model/types.js";
import { status } from "../../operations/prompts/status.js";
import type { Store } from "../../store/store.js";
import { fingerprintOf, hasFiles } from "./fingerprint.js";
import type { FileState } from "./shapes.js";

const latest = new WeakMap<Git, { fingerprint: string; states: Promise<FileState[]> }>();

/** The files that are not simply their prompt's newest version. They are compared once for each state of the repo. */
export async function fileStatesOf(store: Store): Promise<FileState[]> {
  if (!hasFiles(store)) return [];
  const { repo } = store;
  const fingerprint = await fingerprintOf(store);
  const known = latest.get(repo.git);
  if (known?.fingerprint === fingerprint) return known.states;

  const states = status(repo).then(({ prompts }) =>
    prompts.flatMap(({ name, state }) => (state === "saved" ? [] : [{ name, state }])),
  );
  latest.set(repo.git, { fingerprint, states });
  states.catch(() => latest.delete(repo.git));
  return states;
}
