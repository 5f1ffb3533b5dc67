import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Draft } from "../../git/model/draft.js";
import { firstParents, forkOf } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { eventsOf, LEDGER_PATHS, Ledger } from "../ledger/ledger.js";
import type { VersionEvent } from "../ledger/ledger-writer.js";
import { unlessDamaged } from "../ledger/recorded-event.js";
import { filesNotIn } from "./changed-files.js";

/** A published version that a ledger does not hold as it was published. */
export interface Breach {
  name: string;
  version: string;
  fate: "loses" | "alters";
}

/**
 * The versions of `base` that its descendant `tip` loses or alters. Where `tip` `isPublished` too, so were the
 * versions that came in between. It costs as much as the two differ, unless something is wrong.
 */
export async function breachesBetween(
  draft: Draft,
  base: Oid | undefined,
  tip: Oid | undefined,
  { isPublished }: { isPublished: boolean },
): Promise<Breach[]> {
  if (base === undefined || base === tip) return [];
  const events = await eventsOf(draft, (await forkOf(draft, tip, base)).ours);
  const deleted = new Set(events.flatMap((event) => (event.type === "delete" ? [event.promptId] : [])));
  const [before, after] = [await unlessDamaged(() => Ledger.at(draft, base)), await Ledger.at(draft, tip)];
  const { versions, touchedFiles } = await atRisk(before, after);
  const added = isPublished ? events.filter((event) => event.type === "version") : [];
  const addedIds = new Set(added.map(({ version }) => version.id));

  const fateOf = async ({ name, promptId, version }: VersionEvent): Promise<Breach["fate"] | undefined> => {
    const record = await unlessDamaged(() => after.trace(name, promptId));
    const kept = record?.versions.filter((other) => other.version === version.version) ?? [];
    if (!record || kept.length === 0) return record?.gone || deleted.has(promptId) ? undefined : "loses";
    if (!isDeepStrictEqual(kept, [version])) return "alters";
    const mayDiffer = touchedFiles.has(name) || addedIds.has(version.id);
    return !mayDiffer || (await unlessDamaged(() => after.content(record.name, version)))
      ? undefined
      : "alters";
  };

  const breaches = new Map<string, Breach>();
  let saves: Map<string, VersionEvent> | undefined;
  for (const published of [...versions, ...added]) {
    const fate = await fateOf(published);
    if (!fate) continue;
    // Where `base` was damaged itself, a repair differs from it, and agrees with the commit that saved the version.
    saves ??= await firstSaves(draft, tip);
    const { name, promptId, version } = published;
    const saved = saves.get(`${promptId} ${version.version}`)?.version;
    if (saved && !(await fateOf({ ...published, version: saved }))) continue;
    breaches.set(`${promptId} ${version.version}`, { name, version: version.version, fate });
  }
  return [...breaches.values()];
}

/** Those of the new versions whose number the published ledger has given before, and has since lost. */
export async function givenTwice(
  draft: Draft,
  published: Oid | undefined,
  fresh: readonly VersionEvent[],
): Promise<Breach[]> {
  const labelOf = ({ name, version }: VersionEvent): string => `${name}@${version.version}`;
  const byLabel = new Map(fresh.map((event) => [labelOf(event), event]));
  const ids = new Set(fresh.map(({ version }) => version.id));
  // A number is given after its parent's, and each commit's message lists what it saved.
  const unseen = new Set(
    fresh.filter(({ version }) => !ids.has(version.parent ?? "")).map(({ version }) => version.parent),
  );
  const names = new Set(fresh.map(({ name }) => name));
  const breaches: Breach[] = [];
  for await (const step of firstParents(draft, published)) {
    if (unseen.size === 0) break;
    if (!step.message.split("\n").some((line) => names.has(line.split("@", 1)[0] ?? ""))) continue;
    for (const event of await eventsOf(draft, [step])) {
      if (event.type !== "version") continue;
      const { name, promptId, version } = event;
      const again = byLabel.get(labelOf(event));
      if (again?.promptId === promptId && again.version.digest !== version.digest)
        breaches.push({ name, version: version.version, fate: "alters" });
      unseen.delete(version.id);
    }
  }
  return breaches;
}

/** The versions of every prompt whose record or files are not the same `after`. */
async function atRisk(
  before: Ledger | undefined,
  after: Ledger,
): Promise<{ versions: VersionEvent[]; touchedFiles: Set<string> }> {
  const changedIn = async (folder: string): Promise<string[]> => {
    const files = await filesNotIn(after.branch.draft, before?.branch.tree, after.branch.tree, folder);
    return Array.from(files.keys(), (path) => path.slice(folder.length + 1));
  };
  const touchedFiles = new Set((await changedIn(LEDGER_PATHS.contents)).map((path) => posix.dirname(path)));
  const touchedRecords = (await changedIn(LEDGER_PATHS.records)).map((path) => path.replace(/\.json$/, ""));
  const versions: VersionEvent[] = [];
  for (const name of new Set([...touchedRecords, ...touchedFiles])) {
    const record = await unlessDamaged(async () => before?.record(name));
    for (const version of record?.versions ?? [])
      if (record) versions.push({ type: "version", name, promptId: record.id, version });
  }
  return { versions, touchedFiles };
}

/** The oldest save of each prompt's id and version. */
async function firstSaves(draft: Draft, tip: Oid | undefined): Promise<Map<string, VersionEvent>> {
  const saves = new Map<string, VersionEvent>();
  for await (const step of firstParents(draft, tip)) {
    for (const event of await eventsOf(draft, [step]))
      if (event.type === "version") saves.set(`${event.promptId} ${event.version.version}`, event);
  }
  return saves;
}
