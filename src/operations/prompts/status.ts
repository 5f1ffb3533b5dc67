import type { Problem } from "../../base/errors.js";
import type { Change } from "../../core/diff/changes.js";
import type { Bump } from "../../core/version/bump.js";
import type { Repo } from "../../store/repo/repo.js";
import { openWithHistory, transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { warnIfOutOfSync } from "../read/open-store.js";
import { describeActivity, unpublishedActivity } from "../sync/activity.js";
import type { Finding, State } from "./assess.js";
import type { NameChange } from "./name-changes.js";
import { survey } from "./survey.js";

export interface PromptStatus {
  name: string;
  path: string;
  state: State;
  /** The newest version, and the one that saving would give. */
  version: string | null;
  next: string | null;
  bump: Bump;
  changes: Change[];
  /** The file differs from the last commit's. */
  uncommitted: boolean;
  problems: Problem[];
  advice: { message: string; hint: string } | null;
}

export interface Status {
  branch: string | null;
  /** Whether a save here makes versions, or only commits. */
  releases: boolean;
  prompts: PromptStatus[];
  /** Renames and deletions that are committed, and that a save on the release branch records. */
  retirements: NameChange[];
  /** What `push` would publish, in words. Empty with no remote. */
  unpushed: string[];
}

export function status(repo: Repo): Promise<Status> {
  return transactOn(repo, { dryRun: true }, openWithHistory, async (tx) => {
    warnIfOutOfSync(tx.store);
    const checkout = await Checkout.of(tx.store);
    const { findings, retirements } = await survey(tx, checkout);
    return {
      branch: checkout.branch ?? null,
      releases: await checkout.releases(),
      prompts: findings.map(statusOf),
      retirements,
      unpushed: repo.remote === undefined ? [] : describeActivity(await unpublishedActivity(tx.store)),
    };
  });
}

export function statusOf({
  name,
  path,
  state,
  current,
  edit,
  dirty,
  problems,
  advice,
}: Finding): PromptStatus {
  const next = state === "invalid" || advice ? undefined : edit;
  return {
    name,
    path,
    state,
    version: current?.version ?? null,
    next: next?.version ?? null,
    bump: next?.bump ?? "none",
    changes: next?.changes ?? [],
    uncommitted: dirty,
    problems,
    advice: advice ?? null,
  };
}
