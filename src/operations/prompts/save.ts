import {
  ConflictError,
  describeProblem,
  NotFoundError,
  type Problem,
  UsageError,
} from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import type { Change } from "../../core/diff/changes.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { type FilePlan, planFiles, type Versioned } from "../../core/plan/files.js";
import { type Accepted, passedOverProblem, planSave } from "../../core/plan/save.js";
import type { Input } from "../../core/prompt/types.js";
import type { TagMove } from "../../core/version/placement.js";
import { newest, type Version } from "../../core/version/version.js";
import { lastChanges } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { addVersion } from "../../store/ledger/new-version.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import { noteRecentSteps, readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Repo } from "../../store/repo/repo.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Transaction, WriteOptions } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { TRAILERS, withoutTrailers } from "../../store/worktree/trailers.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { latestChange } from "../fragments/causes.js";
import type { FragmentChange } from "../fragments/changes.js";
import { type FragmentRequest, fragmentsToCommit, unsavedFile, withCompany } from "../fragments/saving.js";
import type { EVAL_OPTIONS, SAVE_OPTIONS, Values } from "../options/table.js";
import { localPrompt, nearby } from "../read/lookup.js";
import { describeUnder, type Resolved } from "../read/resolve.js";
import { refuseIfForeign } from "../read/sources.js";
import { noteStrayFiles, strayFiles, strayHint } from "../read/stray-files.js";
import { filesToCommit, planSuites } from "../suites/uncommitted.js";
import { transactTagging } from "../tags/deploy.js";
import { assignIn } from "../tags/moves.js";
import { type GatherOptions, gatherFacts } from "./gather.js";
import { type NameChange, tidyTags } from "./name-changes.js";
import { type PromptStatus, statusOf } from "./status.js";

export interface SaveOptions
  extends Omit<GatherOptions, "bump" | "source" | "joined">,
    FragmentRequest,
    WriteOptions,
    Values<typeof SAVE_OPTIONS & typeof EVAL_OPTIONS> {
  message?: string;
  /** Make versions even off the release branch. */
  release?: boolean;
  /** Take warnings as errors. */
  strict?: boolean;
  /** False skips the pre-commit and commit-msg hooks. */
  verify?: boolean;
}

export interface SaveResult {
  saved: (Version & { changes: Change[]; inputs: Input[] } & Pick<PromptStatus, "editedFragments">)[];
  /** The commit on the user's branch, if the save made one or versioned one. */
  commit: Oid | null;
  /** The prompts whose files went into a new commit. */
  committed: string[];
  /** The suites and data files that went into it. They make no version. */
  suiteFiles: string[];
  /** The fragments that went into it. */
  fragments: string[];
  /** False off the release branch, where a save only commits. */
  releases: boolean;
  /** Off the release branch: the versions that merging will bring. */
  pending: PromptStatus[];
  retirements: NameChange[];
  tagged: TagMove[];
  /** Changes that got no version and need a person. Only a save of all files has any. */
  passedOver: Problem[];
}

/** The message is missing, and the save needs one. A terminal can ask for it. */
export class MessageNeededError extends UsageError {
  constructor(
    repo: Repo,
    readonly prompts: readonly PromptStatus[],
    readonly otherFiles: readonly string[] = [],
  ) {
    super(`a message is needed to commit ${listOf([...prompts.map(({ name }) => name), ...otherFiles])}`, {
      hint: `add ${repo.face === "cli" ? '-m "what changed, and why"' : repo.option("message", "what changed, and why")}`,
    });
  }
}

/** Stands in for the commit that a dry run does not make. */
export const NO_COMMIT = "0".repeat(40);

export function save(repo: Repo, options: SaveOptions): Promise<SaveResult> {
  return transactTagging(repo, options, (tx) => saveIn(tx, { ...options, withSuites: true }));
}

/** A write of one prompt's text leaves the suites alone, since their edits are no part of it. */
export async function saveIn(
  tx: Transaction,
  options: SaveOptions & { withSuites?: boolean },
): Promise<SaveResult> {
  const { tags = [], verify = true } = options;
  const checkout = await Checkout.of(tx.store);
  await checkout.refuseIfBusy();
  const releases = options.release || options.base !== undefined || (await checkout.releases());
  if (!releases && tags.length > 0)
    throw offReleaseBranch(
      tx.repo,
      `${tx.repo.option("tags")} needs a version, and a save here only commits`,
    );

  let plan = await planOrRefuse(tx, checkout, { ...options, releases });
  if (plan.changes.length > 0 && !tx.options.dryRun) {
    // A missing identity shows before anyone types a message, or waits for a hook.
    await tx.stamp();
    if (!options.message?.trim())
      throw new MessageNeededError(
        tx.repo,
        plan.toCommit.map(statusOf),
        pathsOf([...plan.fragmentFiles, ...plan.suiteFiles]),
      );
    if (verify && (await checkout.runPreCommit(tx, plan.changes)))
      plan = await planOrRefuse(tx, checkout, { ...options, releases }, plan.nameChanges);
  }
  const { nameChanges } = plan;
  for (const { message, hint } of plan.warnings) tx.afterwards.push(() => tx.repo.warn(message, hint));
  for (const note of plan.notes) tx.note(describeProblem(note), note.hint);
  if (plan.edited.length + plan.toCommit.length === 0 && !options.names) await noteStrayFiles(tx.repo);

  const toVersion = releases ? plan.edited : [];
  const commit = await commitFiles(tx, checkout, plan, toVersion, options);
  const versions = await addVersions(tx, checkout, toVersion, plan.fragments, { ...options, commit });
  if (releases && (versions.length > 0 || nameChanges.length > 0)) {
    await tx.commitLedger();
    await tidyTags(tx, nameChanges);
  }

  const tagged: TagMove[] = [];
  const toTag = tags.length === 0 ? [] : await versionsToTag(tx, checkout, plan, versions, options);
  for (const tag of tags) tagged.push(...(await assignIn(tx, tag, toTag, { ...options, action: "save" })));
  rememberSave(tx, versions);

  const saved = versions.map((version, index) => {
    const file = toVersion[index];
    const described = describeUnder(version, plan.joined.has(version.name) ? [] : [...new Set(tags)].sort());
    const { changes = [], editedFragments } = file ? statusOf(file) : {};
    return {
      ...described,
      changes,
      inputs: file?.edit.prompt.inputs ?? [],
      ...(editedFragments && { editedFragments }),
    };
  });
  return {
    saved,
    commit: commit ?? (versions.length > 0 && !tx.options.dryRun ? (checkout.commit ?? null) : null),
    committed: plan.toCommit.map(({ name }) => name),
    suiteFiles: pathsOf(plan.suiteFiles),
    fragments: plan.fragmentFiles.map(({ name }) => name),
    releases,
    pending: releases ? [] : plan.edited.map(statusOf),
    retirements: nameChanges,
    tagged,
    passedOver: plan.passedOver.map(passedOverProblem),
  };
}

export function offReleaseBranch(repo: Repo, consequence: string): ConflictError {
  const { config } = repo;
  return new ConflictError(`this is not the release branch ${config.releaseBranch}: ${consequence}`, {
    hint: `do it on ${config.releaseBranch}, or add ${repo.option("release", true)} to make the version from here`,
  });
}

interface Plan extends Accepted {
  files: FilePlan[];
  nameChanges: NameChange[];
  suiteFiles: FileChange[];
  fragments: Fragments;
  fragmentFiles: FragmentChange[];
  /** The prompts that came along for a fragment's sake. */
  joined: ReadonlySet<string>;
  /** All that goes into the commit. */
  changes: FileChange[];
}

function pathsOf(files: readonly FileChange[]): string[] {
  return files.map(({ path }) => path);
}

async function planOrRefuse(
  tx: Transaction,
  checkout: Checkout,
  asked: SaveOptions & { releases: boolean; withSuites?: boolean },
  earlier?: readonly NameChange[],
): Promise<Plan> {
  const { repo } = tx;
  const { base } = asked;
  for (const name of asked.names ?? []) refuseIfForeign(repo, name);
  if (base !== undefined && !/^\d+(\.\d+)?$/.test(base)) {
    throw new UsageError(`${repo.option("base")} takes a major or minor line, not ${base}`, {
      hint: `such as ${repo.option("base", "1")} or ${repo.option("base", "1.4")}`,
    });
  }
  const options = await withCompany(tx.store, checkout, asked);
  const { names, joined } = options;
  const facts = await gatherFacts(tx, checkout, options, earlier);
  const absent = names?.find((name) => !facts.files.some((file) => file.name === name));
  if (absent !== undefined) {
    const known = workingFiles(repo).map(({ name }) => name);
    const stray = (await strayFiles(repo)).find(({ name }) => name === absent);
    const hint = stray ? strayHint(repo, stray) : nearby(absent, known);
    throw new NotFoundError(`there is no prompt file for ${absent}`, { hint });
  }
  // A user that is merely out of date here has no part in this edit.
  const files = planFiles(facts, options).filter(
    (file) => !joined.has(file.name) || file.uncommitted || !("advice" in file),
  );
  const plan = planSave(files, { ...options, named: names !== undefined });
  if (plan.outcome === "refused") throw plan.error;
  const suites = options.withSuites
    ? await planSuites(
        repo,
        checkout,
        files.filter(({ name }) => !joined.has(name)),
      )
    : [];
  const suiteFiles = filesToCommit(suites);
  const { fragmentFiles, warnings } = await fragmentsToCommit(facts, files, options);
  const changes: FileChange[] = [...fragmentFiles, ...suiteFiles];
  // The file of a prompt that a fragment alone has changed is committed already.
  for (const file of plan.toCommit) if (!file.fragments || !(await checkout.holds(file))) changes.push(file);
  const other = changes.find(({ path }) => path !== (options.onlyFile ?? path));
  if (other) throw unsavedFile(other.path);
  const { nameChanges, fragments } = facts;
  return {
    ...plan,
    warnings: [...plan.warnings, ...warnings],
    files,
    nameChanges,
    suiteFiles,
    fragments,
    fragmentFiles,
    joined,
    changes,
  };
}

async function commitFiles(
  tx: Transaction,
  checkout: Checkout,
  { toCommit: files, changes }: Plan,
  versions: Versioned[],
  options: SaveOptions,
): Promise<Oid | undefined> {
  if (changes.length === 0 || tx.options.dryRun) return undefined;
  const trailers = versions
    .filter(({ uncommitted }) => uncommitted)
    .map(({ name, edit }) => TRAILERS.version(name, edit.version));
  const undone = await dropUndoneChanges(tx, checkout, files);
  return checkout.commitFiles(tx, [...changes, ...undone], {
    message: options.message ?? "",
    trailers,
    verify: options.verify ?? true,
  });
}

/** A file that comes back takes back its prompt's deletion, which a squash merge would otherwise carry out. */
async function dropUndoneChanges(
  tx: Transaction,
  checkout: Checkout,
  files: readonly FilePlan[],
): Promise<FileChange[]> {
  const back = new Set<string>();
  for (const { name, path, current } of files) if (current && !(await checkout.blobAt(path))) back.add(name);
  if (back.size === 0) return [];
  const removals: FileChange[] = [];
  for (const { name, path, promptId } of await (await CheckoutFiles.of(tx.repo)).changeFiles()) {
    if (!back.has(name) || (await tx.store.ledger.record(name))?.id !== promptId) continue;
    changeFileIn(tx, path, undefined);
    removals.push({ path, content: undefined });
  }
  return removals;
}

type Provenance = Pick<VersionRecord, "message" | "author" | "createdAt" | "commit">;

/** A file that plain git committed is credited to that commit's author and message. */
async function addVersions(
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
async function versionsToTag(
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

function rememberSave(tx: Transaction, versions: readonly Resolved[]): void {
  if (versions.length === 0 || tx.options.dryRun) return;
  const { git } = tx.repo;
  const lastSave = versions.map(({ name }) => name);
  tx.afterwards.push(() =>
    noteRecentSteps(git, {
      lastSave,
      revived: readRecentSteps(git).revived.filter((name) => !lastSave.includes(name)),
    }),
  );
}
