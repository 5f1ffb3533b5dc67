import type { Files } from "../../core/parse/read-prompt.js";
import type { FileFacts, PromptFile, ReadFile } from "../../core/plan/facts.js";
import type { PlanOptions } from "../../core/plan/files.js";
import type { Bump } from "../../core/version/bump.js";
import { newest } from "../../core/version/version.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";

/** What all the files of one gathering share. */
export interface Gathering extends PlanOptions {
  store: Store;
  checkout: Checkout;
  contents: Files;
  bump?: Bump;
  /** Names that the user means to take back into use. */
  revived: ReadonlySet<string>;
  /** Highest versions by name, where they are at hand. They spare an unchanged file the reading of its record. */
  newestByName: ReadonlyMap<string, VersionRecord>;
  /** The prompt whose name differs from this one only by letter case. */
  caseTwinOf(name: string): Promise<string | undefined>;
}

export async function factsOf(
  { name, path }: PromptFile,
  content: Buffer,
  gathering: Gathering,
): Promise<FileFacts> {
  const { store, checkout, base } = gathering;
  const { ledger } = store;
  const uncommitted = !(await checkout.holds({ path, content }));
  const current =
    gathering.newestByName.get(name) ?? newest((await ledger.record(name))?.versions ?? [], base);
  const file: ReadFile = { name, path, content, digest: sha256(content), uncommitted, current };
  if (current?.fileDigest === file.digest)
    return { ...file, kind: "read", meaning: { kind: "same", warnings: [] } };

  const record = await ledger.record(name);
  if (record?.gone && !gathering.revived.has(name)) {
    const leftover = await (await import("./leftovers.js")).leftoverOf(store, checkout, file, record.gone);
    if (leftover) return { ...file, ...leftover, kind: "leftover" };
  }

  // Only now is the parser needed, which a status of unchanged files never loads.
  const { historyOf, meaningOfFile } = await import("./changed-file.js");
  const meaning = await meaningOfFile(store, { name, path }, gathering.contents, current, gathering.bump);
  const read = { ...file, kind: "read", meaning } as const;
  if (meaning.kind !== "edited") return read;
  if (!record || !current) return { ...read, caseTwin: await gathering.caseTwinOf(name) };
  const { prompt } = meaning.edit;
  const edited = { record, parent: current, path, prompt, uncommitted, mayFetch: !gathering.force };
  return { ...read, history: await historyOf(store, checkout, edited) };
}
