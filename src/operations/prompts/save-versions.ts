import { listOf } from "../../base/text.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import type { Versioned } from "../../core/plan/files.js";
import { newest } from "../../core/version/version.js";
import { lastChanges } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { addVersion } from "../../store/ledger/new-version.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { withoutTrailers } from "../../store/worktree/trailers.js";
import { latestChange } from "../fragments/causes.js";
import { localPrompt } from "../read/lookup.js";
import type { Resolved } from "../read/resolve.js";
import type { Plan, SaveOptions } from "./save-plan.js";

/** Stands in for the commit that a dry run does not make. */
export const NO_COMMIT = "0".repeat(40);

type Provenance = Pick<VersionRecord, "message" | "author" | "createdAt" | "commit">;

/** A file that plain git committed is credited to that commit's author and message. */
export async function addVersions(
  tx: Transaction,
  checkout: Checkout,
  files: Versioned[],
  fragments: Fragments,
  options: SaveOptions & { commit?: Oid },
): Promise<Resolved[]> {
  if (files.length === 0) return [];
  const { store, repo } = tx;
  const partsOf = (file: Versioned): string[] =>
    file.uncommitted
      ? []
      : [file.path, ...(file.fragments?.used ?? []).map((name) => fragments.pathOf(name))];
  const committed = [...new Set(files.flatMap(partsOf))];
  if (committed.length > 0) await deepenIfShallow(repo);
  const origins =
    committed.length > 0 && checkout.commit
      ? await lastChanges(store.draft, checkout.commit, repo.config.dir, committed)
      : undefined;
  const message = options.message?.trim() ?? "";

  const provenanceOf = async (file: Versioned): Promise<Provenance> => {
    const changes = partsOf(file).map((path) => origins?.get(path));
    const change = await latestChange(store.draft, changes);
    if (!change) {
      const { author, at } = await tx.stamp();
      return { message, author, createdAt: at, commit: options.commit ?? NO_COMMIT };
    }
    const { arrival } = change;
    // A merge may have brought the file last, but a file that is as it was saved is not what changed.
    const [, ...ofFragments] = changes;
    const isAsSaved = file.edit.parent?.source?.digest === sha256(file.content);
    const { origin } = (isAsSaved && (await latestChange(store.draft, ofFragments))) || change;
    return {
      message: message && !options.commit ? message : withoutTrailers(origin.message),
      author: origin.author,
      createdAt: new Date(arrival.committer.seconds * 1000).toISOString(),
      commit: arrival.oid,
    };
  };

  const versions: Resolved[] = [];
  for (const file of files) {
    const { name, content, edit } = file;
    const { base } = options;
    const isOlderLine =
      base !== undefined && edit.parent !== newest((await store.ledger.record(name))?.versions ?? []);
    const added = await addVersion(store.ledger, tx.writer, {
      name,
      file: content,
      ...edit,
      ...(await provenanceOf(file)),
      line: isOlderLine ? base : undefined,
    });
    versions.push({ ...localPrompt(store, added.record), version: added.version });
  }
  return versions;
}

/** What was saved, and the prompts named. With neither, only versions of this very commit: a repeated job deploys nothing more. */
export async function versionsToTag(
  tx: Transaction,
  checkout: Checkout,
  { files, joined }: Plan,
  saved: Resolved[],
  { names }: SaveOptions,
): Promise<Resolved[]> {
  if (saved.length > 0 && !names) return saved;
  const targets = saved.filter(({ name }) => !joined.has(name));
  const untagged = saved.filter(({ name }) => joined.has(name)).map(({ name }) => name);
  if (untagged.length > 0)
    tx.note(
      `no tag moves to ${listOf(untagged)}, which came along for a fragment`,
      "name the fragment to tag all its users",
    );
  for (const file of files.filter(({ name }) => !joined.has(name))) {
    const { name, current } = file;
    const record = await tx.store.ledger.record(name);
    if (record && current && !("edit" in file) && (names || current.commit === checkout.commit))
      targets.push({ ...localPrompt(tx.store, record), version: current });
  }
  return targets;
}
