import type { FileFacts, PromptFile, ReadFile } from "../../core/plan/facts.js";
import { newest } from "../../core/version/version.js";
import { sha256 } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Gathering } from "./gathering.js";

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
  const digest = sha256(content);
  const used = current?.fileDigest === digest ? undefined : current?.source?.fragments.map((one) => one.name);
  const file: ReadFile = {
    name,
    path,
    content,
    digest,
    uncommitted,
    current,
    fragments: used && { used, edited: [] },
  };
  if (current && isFileOf(current, digest, gathering.fragments))
    return { ...file, kind: "read", meaning: { kind: "same", warnings: [] } };

  const record = await ledger.record(name);
  if (record?.gone && !gathering.revived.has(name)) {
    const leftover = await (await import("./leftovers.js")).leftoverOf(store, checkout, file, record.gone);
    if (leftover) return { ...file, ...leftover, kind: "leftover" };
  }

  // Only now is the parser needed, which a status of unchanged files never loads.
  const { historyOf, withMeaning } = await import("./changed-file.js");
  const read = { ...(await withMeaning(file, gathering)), kind: "read" } as const;
  const { meaning } = read;
  if (meaning.kind !== "edited") return read;
  if (!record || !current) return { ...read, caseTwin: await gathering.caseTwinOf(name) };
  const { prompt } = meaning.edit;
  const fragmentPaths = read.fragments?.used.map((one) => gathering.fragments.pathOf(one)) ?? [];
  const edited = {
    record,
    parent: current,
    path,
    fragmentPaths,
    prompt,
    uncommitted: read.uncommitted,
    mayFetch: !gathering.force,
  };
  return { ...read, history: await historyOf(store, checkout, edited) };
}
