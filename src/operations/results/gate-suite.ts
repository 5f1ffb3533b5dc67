import { PromptsError } from "../../base/errors.js";
import type { SuiteOutline } from "../../core/suite/suite.js";
import type { Oid } from "../../git/model/types.js";
import type { PromptRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { refreshedPolicy } from "../../store/sync/policy.js";
import { commitFiles } from "../suites/files.js";
import { findSuite } from "../suites/find.js";
import { type SuitePlace, suitePlaceFor } from "../suites/older-major.js";

export interface GateSuite extends SuitePlace {
  suite: SuiteOutline;
}

/**
 * The suite that the gate judges a version by: the one on the remote's release branch, else the one in `head`.
 * So a side branch can give a prompt its first suite, but cannot loosen or remove one.
 */
export async function gateSuiteFor(
  store: Store,
  name: string,
  version: string,
  head?: Oid,
): Promise<GateSuite | undefined> {
  const { repo } = store;
  const record = await store.ledger.record(name);
  const { releaseTip, releaseDir } = await refreshedPolicy(repo);
  const local = head ?? (await repo.git.readRef("HEAD"));
  const places: SuitePlace[] = [];
  if (releaseTip) {
    const files = commitFiles(repo, releaseTip, releaseDir);
    places.push(...[name, ...(await formerNames(store, record))].map((name) => ({ name, files })));
  }
  if (local) places.push({ name, files: commitFiles(repo, local) });

  for (const current of places) {
    const found =
      record && version !== "working" && (await suitePlaceFor(store, record, version, current.files));
    const place = found && found.files !== current.files ? found : current;
    const suite = await findSuite(repo, place.name, place.files);
    if (suite) return { ...place, suite };
  }
  return undefined;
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
