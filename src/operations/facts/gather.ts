import { type Problem, StorageError } from "../../base/errors.js";
import type { Facts, FileFacts, PromptWithoutFile } from "../../core/plan/facts.js";
import type { PlanOptions } from "../../core/plan/files.js";
import type { Bump } from "../../core/version/bump.js";
import { writtenDigest } from "../../core/version/records.js";
import { newest } from "../../core/version/version.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import { FEW, newestVersions } from "../../store/newest-versions.js";
import { readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Store } from "../../store/store.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles, unskipHint } from "../../store/worktree/checkout-files.js";
import type { StoredFragments } from "../../store/worktree/fragment-files.js";
import type { SavedFiles } from "../../store/worktree/saved-files.js";
import { pathFor, usualPaths, type WorkingFile } from "../../store/worktree/working-files.js";
import { type FragmentChange, fragmentChanges } from "../fragments/changes.js";
import { sourceOf } from "../read/sources.js";
import { factsOf } from "./file-facts.js";
import { blobIn, hasVersion } from "./file-history.js";
import type { Gathering } from "./gathering.js";
import { applyMergedNameChanges, type NameChange } from "./name-changes.js";

export interface GatherOptions extends PlanOptions {
  /** Only these prompts. Naming one also takes a deleted name back into use. */
  names?: readonly string[];
  bump?: Bump;
  /** Content to take as a prompt's file, where a dry run must not write it. */
  proposed?: WorkingFile & { content: Buffer };
  /** The same for a fragment's file. */
  proposedFragment?: FileChange;
  /** The files to go by, where the caller has chosen them. */
  source?: CheckoutFiles;
  /** Files that are known to be saved are not read, and get no facts. */
  saved?: SavedFiles;
}

export interface Gathered extends Facts {
  /** Renames and deletions that commits on this branch ask for. The facts take them as done. */
  nameChanges: NameChange[];
  /** The files that `saved` vouched for. */
  unread: { name: string; path: string; version: string }[];
  fragments: StoredFragments;
  /** By name, whichever prompts were asked about. */
  fragmentChanges: ReadonlyMap<string, FragmentChange>;
}

/**
 * Reads what the planner needs from the working files, the last commit and the ledger. `earlier` are the
 * name changes that this transaction has applied already.
 */
export async function gatherFacts(
  tx: Transaction,
  checkout: Checkout,
  options: GatherOptions = {},
  earlier: readonly NameChange[] = [],
): Promise<Gathered> {
  const { store, repo } = tx;
  const { names, proposed, proposedFragment } = options;
  const source = options.source ?? (await CheckoutFiles.of(repo));
  const present = (only?: readonly string[]): WorkingFile[] =>
    proposed
      ? [...source.prompts(only).filter(({ name }) => name !== proposed.name), proposed]
      : source.prompts(only);
  const again = (applied: NameChange[]): Promise<Gathered> =>
    gatherFacts(tx, checkout, { ...options, source, saved: undefined }, [...earlier, ...applied]);
  const asked = present(names);

  // A file with no record may be the new name of a prompt that was not asked about.
  let isEveryFileKnown = names !== undefined;
  for (const { name, fault } of names ? asked : [])
    isEveryFileKnown &&= !!fault || !!(await store.ledger.record(name));
  const fileless = isEveryFileKnown ? [] : await promptsWithout(store, names ? present() : asked);
  const applied = await applyMergedNameChanges(tx, checkout, source, fileless, earlier);
  if (applied.length > 0) return again(applied);

  const stored = await source.fragments();
  const fragments = stored.with(proposedFragment);
  const shared = { fragments, fragmentChanges: await fragmentChanges(checkout, fragments) };
  const unread: Gathered["unread"] = [];
  const toRead = asked.filter((file) => {
    const version = !file.fault && source.isOnDisk(file.path) && options.saved?.versionOf(file);
    if (version) unread.push({ name: file.name, path: file.path, version });
    return !version;
  });
  const files = await readFiles(tx, checkout, toRead, { ...options, ...shared, source }, earlier);
  const doubted = options.base === undefined ? await maybeReplaced(store, checkout, source, files) : [];
  const reused = await applyMergedNameChanges(tx, checkout, source, doubted, earlier);
  if (reused.length > 0) return again(reused);
  for (const path of await source.withUnseenEdits([
    ...asked.map((file) => file.path),
    ...stored.byPath.keys(),
  ]))
    repo.note(`${path} has an edit that git is told not to look at, so it is left out`, unskipHint(path));
  const hasNewFile = files.some((file) => file.kind === "read" && !file.current);
  return {
    files,
    withoutFile: await describeWithoutFile(store, checkout, fileless, hasNewFile),
    isPartial: names !== undefined,
    ignored: await ignoredAmong(store, checkout, files),
    nameChanges: [...earlier],
    unread,
    ...shared,
  };
}

async function readFiles(
  tx: Transaction,
  checkout: Checkout,
  asked: readonly WorkingFile[],
  options: GatherOptions & Pick<Gathering, "fragments" | "fragmentChanges"> & { source: CheckoutFiles },
  nameChanges: readonly NameChange[],
): Promise<FileFacts[]> {
  const { store, repo } = tx;
  const { names, proposed, base, source } = options;
  const contents = await source.read(asked.filter(({ fault }) => !fault).map(({ path }) => path));
  if (proposed) contents.set(proposed.path, proposed.content);
  const isMostOfLedger = asked.length > FEW && !names && base === undefined && !tx.writer.hasChanges;
  const newestOfAll = isMostOfLedger ? await newestVersions(store) : [];
  const gathering: Gathering = {
    ...options,
    store,
    checkout,
    contents,
    revived: new Set([
      ...(names ?? []),
      ...readRecentSteps(repo.git).revived,
      ...nameChanges.map(({ name }) => name),
    ]),
    newestByName: new Map(newestOfAll.map(({ name, version }) => [name, version])),
    caseTwinOf: caseTwinFinder(store),
  };

  const files: FileFacts[] = [];
  for (const file of asked) {
    const { name, path, isLink } = file;
    const content = contents.get(path);
    const fault = file.fault ?? sourceClash(store, file);
    // A prompt whose stored versions are damaged is named and left out, and holds up no other.
    const damaged = (error: unknown): FileFacts => {
      if (names || !(error instanceof StorageError)) throw error;
      return { name, path, kind: "unusable", fault: error };
    };
    if (fault) files.push({ name, path, kind: isLink ? "unusable" : "misnamed", fault });
    else if (content) files.push(await factsOf(file, content, gathering).catch(damaged));
  }
  return files;
}

function caseTwinFinder({ ledger }: Store): Gathering["caseTwinOf"] {
  let byFolded: Map<string, string> | undefined;
  return async (name) => {
    byFolded ??= new Map((await ledger.names()).map((known) => [known.toLowerCase(), known]));
    const twin = byFolded.get(name.toLowerCase());
    return twin === undefined || twin === name || (await ledger.record(twin))?.gone ? undefined : twin;
  };
}

function sourceClash({ repo }: Store, { name, path }: WorkingFile): Problem | undefined {
  const source = sourceOf(repo, name)?.source;
  if (source === undefined) return undefined;
  return {
    file: path,
    message: `its folder conflicts with the source ${source}`,
    hint: "rename the folder or the source",
  };
}

async function promptsWithout(
  { ledger, repo }: Store,
  files: readonly WorkingFile[],
): Promise<PromptRecord[]> {
  const present = new Set(files.map(({ name }) => name));
  const records: PromptRecord[] = [];
  const named = (error: unknown): undefined => {
    if (!(error instanceof StorageError)) throw error;
    repo.warn(error.message, error.hint);
  };
  for (const name of (await ledger.names()).filter((name) => !present.has(name))) {
    const record = await ledger.record(name).catch(named);
    if (record && !record.gone) records.push(record);
  }
  return records;
}

/** The prompts whose file may be another prompt's by now: commits have changed it, and no version had its text. */
async function maybeReplaced(
  { ledger }: Store,
  checkout: Checkout,
  source: CheckoutFiles,
  files: readonly FileFacts[],
): Promise<PromptRecord[]> {
  // A squash merge that is not committed yet has changed files too.
  let isMerging = false;
  for (const path of source.changeFilePaths()) isMerging ||= !(await checkout.blobAt(path));
  const records: PromptRecord[] = [];
  for (const file of files) {
    if (file.kind !== "read" || !file.history || (file.history.committedAs && !isMerging)) continue;
    const record = await ledger.record(file.name);
    if (record && !record.versions.some((version) => writtenDigest(version) === file.digest))
      records.push(record);
  }
  return records;
}

async function describeWithoutFile(
  store: Store,
  checkout: Checkout,
  records: readonly PromptRecord[],
  hasNewFile: boolean,
): Promise<PromptWithoutFile[]> {
  const { draft, ledger, repo } = store;
  const prompts: PromptWithoutFile[] = [];
  for (const record of records) {
    const { name } = record;
    const current = newest(record.versions);
    const blob = checkout.commit && (await blobIn(store, checkout.commit, usualPaths(repo, name)));
    const committedDigest = blob && sha256(await draft.blob(blob));
    const isMerged = !!current && (await hasVersion(store, checkout, record, current));
    const prompt =
      hasNewFile && current && (isMerged || blob) ? await ledger.prompt(name, current) : undefined;
    prompts.push({ name, path: pathFor(repo, name), current, committedDigest, isMerged, prompt });
  }
  return prompts;
}

async function ignoredAmong(
  { repo }: Store,
  checkout: Checkout,
  files: readonly FileFacts[],
): Promise<Set<string>> {
  const untracked: string[] = [];
  for (const file of files) {
    const mayBeUntracked = "uncommitted" in file ? file.uncommitted : file.kind === "misnamed";
    if (mayBeUntracked && !(await checkout.blobAt(file.path))) untracked.push(file.path);
  }
  return new Set(untracked.length > 0 ? await repo.git.ignored(untracked) : []);
}
