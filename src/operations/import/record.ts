import type { ErrorCode } from "../../base/errors.js";
import { nextVersion } from "../../core/plan/next-version.js";
import type { Input } from "../../core/prompt/types.js";
import type { TagMove } from "../../core/version/placement.js";
import { newest, type Version } from "../../core/version/version.js";
import type { Oid } from "../../git/model/types.js";
import { addVersion, startingPoint } from "../../store/ledger/new-version.js";
import type { VersionRecord } from "../../store/ledger/records.js";
import type { Transaction, WriteOptions } from "../../store/transaction.js";
import type { GateOptions } from "../gate/guard.js";
import { NO_COMMIT } from "../prompts/save-versions.js";
import { localPrompt } from "../read/lookup.js";
import { describe, type Resolved } from "../read/resolve.js";
import { assignIn } from "../tags/moves.js";
import { createTagIn } from "../tags/tags.js";
import type { IncomingPrompt, Revision } from "./incoming.js";

export interface RecordOptions extends WriteOptions, GateOptions {
  /** Make versions even off the release branch. */
  release?: boolean;
  allowBreaking?: boolean;
}

/** With what it was called there. */
type NewVersion = Version & { was: string };

export interface Imported {
  imported: {
    name: string;
    from: string;
    /** The new ones, oldest first. */
    versions: NewVersion[];
    inputs: Input[];
    skipped: IncomingPrompt["skipped"];
  }[];
  /** The prompts that have nothing more to take. */
  unchanged: string[];
  refused: { name: string; code: ErrorCode; reason: string }[];
  tagged: TagMove[];
  /** The commit on the user's branch that adds the files. */
  commit: Oid | null;
  /** False off the release branch, where an import only commits the files of the `pending` prompts. */
  releases: boolean;
  pending: string[];
}

/** A prompt that may come in: the revisions that an earlier import brought, and those that follow them. */
export interface Admitted {
  arrival: IncomingPrompt;
  known: { revision: Revision; version: VersionRecord }[];
  fresh: Revision[];
}

/** Adds the versions as one ledger commit, and then moves their tags. */
export async function recordVersions(
  tx: Transaction,
  admitted: readonly Admitted[],
  options: RecordOptions & { commit?: Oid; tags?: readonly string[] },
): Promise<Pick<Imported, "imported" | "tagged">> {
  if (admitted.length === 0) return { imported: [], tagged: [] };
  const byTag = new Map<string, Resolved[]>(options.tags?.map((tag) => [tag, []]));
  const added = new Map<Revision, Resolved>();
  for (const { arrival, known, fresh } of admitted) {
    for (const revision of fresh)
      added.set(revision, await addRevision(tx, arrival.name, revision, options.commit));
    const record = await tx.store.ledger.record(arrival.name);
    for (const revision of arrival.revisions) {
      const version = added.get(revision)?.version ?? known.find((one) => one.revision === revision)?.version;
      if (!record || !version) continue;
      const target = { ...localPrompt(tx.store, record), version };
      for (const tag of revision.tags) if (!byTag.get(tag)?.push(target)) byTag.set(tag, [target]);
    }
  }
  await tx.commitLedger();

  const { allowBreaking, skipEvals } = options;
  const tagged: TagMove[] = [];
  for (const [tag, versions] of byTag) {
    // The name is the vendor's, so `assignIn` must not take it for a slip for one of ours.
    if (!(await tx.store.findTag(tag))) await createTagIn(tx, tag);
    tagged.push(
      ...(await assignIn(tx, tag, versions, {
        allowBreaking,
        skipEvals,
        eval: options.eval,
        action: "assign",
      })),
    );
  }

  const imported: Imported["imported"] = [];
  for (const { arrival, fresh } of admitted) {
    const versions: NewVersion[] = [];
    for (const revision of fresh) {
      const resolved = added.get(revision);
      if (resolved) versions.push({ ...(await describe(resolved)), was: revision.label });
    }
    const { name, from, skipped } = arrival;
    imported.push({ name, from, versions, inputs: fresh.at(-1)?.prompt.inputs ?? [], skipped });
  }
  return { imported, tagged: tagged.filter(({ moved }) => moved) };
}

async function addRevision(
  tx: Transaction,
  name: string,
  revision: Revision,
  commit = NO_COMMIT,
): Promise<Resolved> {
  const { store, repo } = tx;
  const { ledger } = store;
  const parent = newest((await ledger.record(name))?.versions ?? []);
  const stamp = await tx.stamp();
  const { record, version } = await addVersion(ledger, tx.writer, {
    ...revision,
    // Apps pin the vendor's numbers, so a version that repeats the one before is kept.
    ...nextVersion(await startingPoint(ledger, name, parent), revision.prompt, "patch"),
    name,
    author: revision.author ?? stamp.author,
    createdAt: revision.createdAt ?? stamp.at,
    commit: revision.commit ?? commit,
  });
  if (version.number !== (revision.number ?? version.number))
    repo.warn(`${name}: ${revision.label} is number ${version.number} here, as its own is not free`);
  return { ...localPrompt(store, record), version };
}
