import { posix } from "node:path";
import { InvalidError, PromptsError } from "../../base/errors.js";
import { CHANGES_FOLDER, type ChangeFile, parseChangeFile } from "../../core/plan/change-files.js";
import type { SuiteOutline } from "../../core/suite/suite.js";
import { Draft } from "../../git/model/draft.js";
import { firstParents } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import type { PromptRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { filesNotIn } from "../../store/sync/changed-files.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { refreshedPolicy } from "../../store/sync/policy.js";
import { commitFiles, workingTree } from "../suites/files.js";
import { findSuite, promptFileOf } from "../suites/find.js";
import { type SuitePlace, suitePlaceFor } from "../suites/older-major.js";

export interface GateSuite extends SuitePlace {
  suite: SuiteOutline;
}

export interface Checkout {
  /** The commit that a save is about to make. */
  head?: Oid;
  /** A save's dry run makes no commit, so a first suite is in the working tree alone. */
  isSaving?: boolean;
}

/**
 * The suite that the gate judges a version by: the one on the remote's release branch, else the one in `head`.
 * So a side branch can give a prompt its first suite, but cannot loosen or remove one.
 */
export async function gateSuiteFor(
  store: Store,
  name: string,
  version: string,
  { head, isSaving }: Checkout = {},
): Promise<GateSuite | undefined> {
  const { repo } = store;
  const record = await store.ledger.record(name);
  const { releaseTip, releaseDir } = await refreshedPolicy(repo);
  const local = head ?? (await repo.git.readRef("HEAD"));
  const places: SuitePlace[] = [];
  if (releaseTip) {
    const names = [name, ...(await formerNames(store, record))];
    places.push(...(await placesIn(store, releaseTip, releaseDir, names, record?.id)));
  }
  if (local) places.push(...(await placesIn(store, local, repo.config.dir, [name], record?.id)));
  if (isSaving) places.push({ name, files: workingTree(repo) });

  for (const current of places) {
    const found =
      record && version !== "working" && (await suitePlaceFor(store, record, version, current.files));
    const place = found && found.files !== current.files ? found : current;
    const suite = await findSuite(repo, place.name, place.files);
    if (suite) return { ...place, suite };
  }
  return undefined;
}

/**
 * Where a commit may have a prompt's suite. A rename or deletion is merged before a save tells the ledger of it;
 * until then the suite is under the new name, or else in the last commit that has the prompt.
 */
async function placesIn(
  store: Store,
  tip: Oid,
  dir: string,
  names: readonly string[],
  promptId: string | undefined,
): Promise<SuitePlace[]> {
  const { repo, draft } = store;
  const placesAt = async (commit: Oid, wanted: readonly string[]): Promise<SuitePlace[]> => {
    const files = commitFiles(repo, commit, dir);
    const found: SuitePlace[] = [];
    for (const name of wanted) if (await promptFileOf(files, name)) found.push({ name, files });
    return found;
  };
  const plain = names.map((name) => ({ name, files: commitFiles(repo, tip, dir) }));
  if ((await placesAt(tip, names)).length > 0) return plain;
  const changes = (await changeFilesIn(store, tip, dir)).filter((change) => change.promptId === promptId);
  if (changes.length === 0) return plain;

  const allNames = [...names, ...changes.flatMap(({ movedTo }) => movedTo ?? [])];
  await deepenIfShallow(repo);
  for await (const { oid } of firstParents(draft, tip)) {
    const found = await placesAt(oid, allNames);
    if (found.length > 0) return found;
  }
  return plain;
}

async function changeFilesIn({ repo }: Store, commit: Oid, dir: string): Promise<ChangeFile[]> {
  const draft = new Draft(repo.git);
  const { tree } = await draft.commit(commit);
  const changes: ChangeFile[] = [];
  for (const [path, blob] of await filesNotIn(draft, tree, undefined, posix.join(dir, CHANGES_FOLDER))) {
    try {
      changes.push(parseChangeFile(path, (await draft.blob(blob)).toString()));
    } catch (error) {
      // `save` and `check` name such a file.
      if (!(error instanceof InvalidError)) throw error;
    }
  }
  return changes;
}

/** The suite that a plain eval here judges a version by. One that is being edited and cannot be read is none. */
export async function workingSuiteFor(
  store: Store,
  name: string,
  version: string,
): Promise<SuiteOutline | undefined> {
  try {
    const record = await store.ledger.record(name);
    const place = record && (await suitePlaceFor(store, record, version));
    return place && (await findSuite(store.repo, place.name, place.files));
  } catch (error) {
    if (error instanceof PromptsError) return undefined;
    throw error;
  }
}

/** The release branch has a prompt under its old name until the rename is merged. */
async function formerNames({ ledger }: Store, record: PromptRecord | undefined): Promise<string[]> {
  const names: string[] = [];
  for (const name of record ? await ledger.names() : []) {
    const other = await ledger.record(name);
    if (other?.gone && other.id === record?.id) names.push(name);
  }
  return names;
}
