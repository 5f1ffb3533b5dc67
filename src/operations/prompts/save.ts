import { ConflictError, describeProblem, type Problem, UsageError } from "../../base/errors.js";
import { hasOption } from "../../base/faces.js";
import { listOf } from "../../base/text.js";
import type { Change } from "../../core/diff/changes.js";
import { passedOverProblem } from "../../core/plan/save.js";
import type { Input } from "../../core/prompt/types.js";
import type { TagMove } from "../../core/version/placement.js";
import type { Version } from "../../core/version/version.js";
import type { Oid } from "../../git/model/types.js";
import { noteRecentSteps, readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Transaction } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { type NameChange, tidyTags } from "../facts/name-changes.js";
import { describeUnder, type Resolved } from "../read/resolve.js";
import { noteStrayFiles } from "../read/stray-files.js";
import { transactTagging } from "../tags/deploy.js";
import { assignIn } from "../tags/moves.js";
import { commitFiles } from "./save-commit.js";
import { planOrRefuse, type SaveOptions } from "./save-plan.js";
import { addVersions, versionsToTag } from "./save-versions.js";
import { type PromptStatus, statusOf } from "./status.js";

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
      `leave out ${tx.repo.option("tags")}`,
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

/** `instead` is what a caller can do whose face cannot make a version from here. */
export function offReleaseBranch(
  repo: Repo,
  consequence: string,
  instead = commitAlone(repo),
): ConflictError {
  const { releaseBranch } = repo.config;
  const release = `add ${repo.option("release", true)} to make the version from here`;
  return new ConflictError(`this is not the release branch ${releaseBranch}: ${consequence}`, {
    hint: `do it on ${releaseBranch}, or ${hasOption(repo.face, "release") ? release : (instead ?? release)}`,
  });
}

function commitAlone(repo: Repo): string | undefined {
  if (!hasOption(repo.face, "commitOnly")) return undefined;
  return `add ${repo.option("commitOnly", true)} to commit without a version`;
}

function pathsOf(files: readonly FileChange[]): string[] {
  return files.map(({ path }) => path);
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
