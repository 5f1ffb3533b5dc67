import { NotFoundError } from "../../base/errors.js";
import { byText } from "../../base/text.js";
import { Fragments } from "../../core/fragments/fragments.js";
import { majorOf } from "../../core/version/version.js";
import { firstParents } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import { deepen } from "../../store/sync/fetch.js";
import { commitFiles, type SuiteFiles, workingTree } from "./files.js";
import { promptFileOf } from "./find.js";

/** Where a suite is to be read, and what the prompt is called there. */
export interface SuitePlace {
  name: string;
  files: SuiteFiles;
}

const NOWHERE: SuiteFiles = {
  dir: "",
  where: "",
  read: async () => undefined,
  isTracked: async () => false,
  fragments: async () => new Fragments(""),
};

/** The suite that judges a version: `current` for the newest major, else the one just before the next major came. */
export async function suitePlaceFor(
  store: Store,
  record: PromptRecord,
  version: string,
  current: SuiteFiles = workingTree(store.repo),
): Promise<SuitePlace> {
  const next = record.versions.find((later) => majorOf(later.version) > majorOf(version));
  if (!next) return { name: record.name, files: current };

  const { draft, repo } = store;
  const name = await nameAtTheTime(store, record, next);
  const parentOf = async (): Promise<Oid | null | undefined> => {
    const commit = await draft.findCommit(next.commit);
    const parent = commit && (commit.parents[0] ?? null);
    return parent && ((await draft.findCommit(parent)) ? parent : undefined);
  };
  let before = await parentOf();
  if (before === undefined && (await deepen(repo))) before = await parentOf();
  if (before === null) return { name, files: NOWHERE };
  before ??= await lastCommitWith(store, record, name, majorOf(version));
  if (before) return { name, files: commitFiles(repo, before, current.dir) };
  throw new NotFoundError(
    `${record.name} ${version} is judged by its suite from before ${next.version}, and this clone lacks that commit`,
    { hint: "fetch the whole history, with `git fetch --unshallow`" },
  );
}

async function nameAtTheTime({ ledger }: Store, record: PromptRecord, next: VersionRecord): Promise<string> {
  const left: { name: string; at: string }[] = [];
  for (const name of await ledger.names()) {
    const { id, gone } = (await ledger.record(name)) ?? {};
    if (id === record.id && gone && gone.at >= next.createdAt) left.push({ name, at: gone.at });
  }
  return left.sort((a, b) => byText(a.at, b.at))[0]?.name ?? record.name;
}

/** After a rebase or a squash, a version's commit is gone but its text is still in the history. */
async function lastCommitWith(
  { draft, repo }: Store,
  { versions }: PromptRecord,
  name: string,
  major: number,
): Promise<Oid | undefined> {
  const ofMajor = versions.filter(({ version }) => majorOf(version) === major);
  for await (const { oid } of firstParents(draft, await repo.git.readRef("HEAD"))) {
    const files = commitFiles(repo, oid);
    const file = await promptFileOf(files, name);
    if (!file) continue;
    const [digest, fragments] = [sha256(file.content), await files.fragments()];
    if (ofMajor.some((version) => isFileOf(version, digest, fragments))) return oid;
  }
  return undefined;
}
