import { basename } from "node:path";
import { NotFoundError, UsageError } from "../../base/errors.js";
import { count, listOf, nearest } from "../../base/text.js";
import { unlistedProvider } from "../../core/diff/provider-change.js";
import { checkedName } from "../../core/version/prompt-name.js";
import { windowsWarning } from "../../core/version/windows-name.js";
import { VENDOR_NAMES, type Vendor } from "../../formats/dumps.js";
import type { Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Transaction } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { transactTagging } from "../tags/deploy.js";
import { checkForClash, warnOfGaps, warnOfOtherContent } from "./clashes.js";
import { promptsInDump } from "./convert.js";
import { type FileOptions, readPaths } from "./files.js";
import { admitFragments } from "./fragments.js";
import type { ImportBatch, IncomingPrompt } from "./incoming.js";
import { distinctNames, promptNameFor } from "./names.js";
import { type Admitted, type Imported, type RecordOptions, recordVersions } from "./record.js";
import { download, type ServiceOptions } from "./services.js";
import { assignableTags, warnOfMovedTags } from "./tags.js";

export interface ImportOptions extends RecordOptions {
  /** The name for the one prompt that is imported. */
  name?: string;
  /** A folder below the prompts folder, for all of them. */
  into?: string;
  only?: readonly string[];
  keepIds?: boolean;
  /** Of the commit that adds the files. */
  message?: string;
  /** False skips the pre-commit and commit-msg hooks. */
  verify?: boolean;
}

export function importFiles(
  repo: Repo,
  paths: readonly string[],
  options: ImportOptions & FileOptions,
): Promise<Imported> {
  const names = paths.map((path) => basename(path));
  return bringIn(repo, { incoming: readPaths(repo, paths, options), source: listOf(names, 3) }, options);
}

/** Reads all that the service holds before it writes anything, so a failed download leaves nothing behind. */
export async function importService(
  repo: Repo,
  vendor: Vendor,
  url: string,
  options: ImportOptions & ServiceOptions,
): Promise<Imported> {
  const dump = await download(vendor, url, options);
  for (const { message, hint } of dump.warnings ?? []) repo.warn(message, hint);
  const batch = {
    incoming: promptsInDump(vendor, dump, options),
    tags: dump.tags,
    source: VENDOR_NAMES[vendor],
  };
  return bringIn(repo, batch, options);
}

function bringIn(repo: Repo, batch: ImportBatch, options: ImportOptions): Promise<Imported> {
  const incoming = named(repo, chosen(batch, options.only), options);
  const tags = assignableTags(repo, incoming, batch.tags);
  return transactTagging(repo, { ...options, tags }, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    await checkout.refuseIfBusy();
    const releases = options.release || (await checkout.releases());
    const { admitted, ...others } = await sort(tx, checkout, incoming);
    warnOfChanges(repo, admitted);

    const fragmentFiles = await admitFragments(tx.store, checkout, admitted);
    const files = admitted.map(({ path, fresh }) => ({ path, content: fresh.at(-1)?.file }));
    const message = options.message?.trim() || `Import ${count(files.length, "prompt")} from ${batch.source}`;
    const commit = await commitFiles(tx, checkout, [...files, ...fragmentFiles], { ...options, message });
    const recorded = await recordVersions(tx, releases ? admitted : [], {
      ...options,
      tags,
      commit: commit ?? checkout.commit,
    });
    const pending = releases ? [] : admitted.map(({ arrival }) => arrival.name);
    return { ...recorded, ...others, commit: commit ?? null, releases, pending };
  });
}

function chosen({ incoming, source }: ImportBatch, only: readonly string[] | undefined): IncomingPrompt[] {
  const isCalled = ({ name, from }: IncomingPrompt, word: string): boolean => word === name || word === from;
  const absent = only?.find((word) => !incoming.some((arrival) => isCalled(arrival, word)));
  if (absent === undefined)
    return incoming.filter((arrival) => only?.some((word) => isCalled(arrival, word)) ?? true);
  const meant = nearest(
    absent,
    incoming.map(({ name }) => name),
  );
  throw new NotFoundError(`${source} has no prompt ${absent}`, {
    hint: meant ? `did you mean ${meant}?` : "--dry-run without --only lists them",
  });
}

function named(
  repo: Repo,
  incoming: readonly IncomingPrompt[],
  { name, into }: ImportOptions,
): IncomingPrompt[] {
  if (name !== undefined && incoming.length !== 1) {
    throw new UsageError(`--name is for one prompt, and there are ${incoming.length}`, {
      hint: "pick one with --only, or put them all in a folder with --into",
    });
  }
  const folder = into === undefined ? "" : `${checkedName(into.replace(/\/$/, ""))}/`;
  const wanted = incoming.map((arrival) => (name === undefined ? arrival.name : checkedName(name)));
  const names = distinctNames(wanted, promptNameFor);
  return incoming.map((arrival, index) => {
    const ours = folder + names[index];
    if (names[index] !== wanted[index]?.normalize())
      repo.warn(
        `${JSON.stringify(wanted[index])} is called ${ours} here, as its own name is not allowed or not free`,
      );
    return { ...arrival, name: ours };
  });
}

type Sorted = Pick<Imported, "unchanged" | "refused"> & { admitted: (Admitted & { path: string })[] };

async function sort(
  { store, repo }: Transaction,
  checkout: Checkout,
  incoming: readonly IncomingPrompt[],
): Promise<Sorted> {
  const sorted: Sorted = { admitted: [], unchanged: [], refused: [] };
  const files = new Map(workingFiles(repo).map((file) => [file.name.toLowerCase(), file]));
  for (const arrival of incoming) {
    const { name, skipped } = arrival;
    for (const { label, reason } of skipped) repo.warn(`${name}: skipped ${label || "a version"}: ${reason}`);
    const verdict = await checkForClash(store, checkout, arrival, files.get(name.toLowerCase()));
    if (!("reason" in verdict)) {
      warnOfGaps(repo, verdict);
      warnOfOtherContent(repo, verdict);
    }
    const last = "reason" in verdict ? undefined : verdict.fresh.at(-1);
    const unlisted = last && unlistedProvider(last.prompt, repo.config.providers);
    if (unlisted)
      sorted.refused.push({ name, code: "invalid", reason: `${unlisted.message}; ${unlisted.hint}` });
    else if ("reason" in verdict) sorted.refused.push({ name, ...verdict });
    else if (verdict.fresh.length > 0) sorted.admitted.push(verdict);
    else {
      sorted.unchanged.push(name);
      await warnOfMovedTags(store, verdict);
    }
  }
  const checkoutFiles = await CheckoutFiles.of(repo);
  for (const { arrival, path } of sorted.admitted) {
    await checkoutFiles.refuseIfSkipped(path);
    const warning = windowsWarning(arrival.name);
    if (warning) repo.warn(warning.message, warning.hint);
  }
  const ignored = new Set(
    sorted.admitted.length > 0 ? await repo.git.ignored(sorted.admitted.map(({ path }) => path)) : [],
  );
  for (const { arrival, path } of sorted.admitted)
    if (ignored.has(path))
      sorted.refused.push({ name: arrival.name, code: "invalid", reason: `git ignores ${path}` });
  return { ...sorted, admitted: sorted.admitted.filter(({ path }) => !ignored.has(path)) };
}

/** A warning that many versions or prompts share is given once, with all their names. */
function warnOfChanges(repo: Repo, admitted: readonly Admitted[]): void {
  const all = new Map<string, { names: string[]; hint: string | undefined }>();
  for (const { arrival, fresh } of admitted) {
    const hints = new Map(fresh.flatMap(({ warnings }) => warnings.map((one) => [one.message, one.hint])));
    for (const [message, hint] of hints) {
      const affected = fresh.filter(({ warnings }) => warnings.some((one) => one.message === message));
      const labels = affected.map(({ label }) => label);
      const name = arrival.name + (affected.length < fresh.length ? ` (${listOf(labels, 3)})` : "");
      if (!all.get(message)?.names.push(name)) all.set(message, { names: [name], hint });
    }
  }
  for (const [message, { names, hint }] of all) repo.warn(`${listOf(names, Infinity)}: ${message}`, hint);
}

async function commitFiles(
  tx: Transaction,
  checkout: Checkout,
  files: readonly FileChange[],
  { message, verify = true }: { message: string; verify?: boolean },
): Promise<Oid | undefined> {
  if (files.length === 0 || tx.options.dryRun) return undefined;
  await tx.stamp();
  const present = await tx.repo.git.readFiles(files.map(({ path }) => path));
  const changed: FileChange[] = [];
  for (const file of files) {
    const { path, content } = file;
    if (!content || !present.get(path)?.equals(content)) changeFileIn(tx, path, content);
    if (!(await checkout.holds(file))) changed.push(file);
  }
  if (changed.length === 0) return undefined;
  // A formatter in the hook may have rewritten them, and the commit should leave the tree clean.
  const hooked = verify && (await checkout.runPreCommit(tx, changed));
  const rewritten = hooked ? await tx.repo.git.readFiles(changed.map(({ path }) => path)) : undefined;
  const final = changed.map(({ path, content }) => ({ path, content: rewritten?.get(path) ?? content }));
  return checkout.commitFiles(tx, final, { message, trailers: [], verify });
}
