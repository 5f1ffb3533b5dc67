import type { Problem } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import type { Change } from "../../core/diff/changes.js";
import { asSentence } from "../../core/plan/advice.js";
import { type FilePlan, isVersioned, planFiles, type State } from "../../core/plan/files.js";
import type { Bump } from "../../core/version/bump.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { openWithHistory, transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { SavedFiles } from "../../store/worktree/saved-files.js";
import { type Gathered, gatherFacts } from "../facts/gather.js";
import type { NameChange } from "../facts/name-changes.js";
import { type FragmentStatus, fragmentStatuses } from "../fragments/status.js";
import { warnIfOutOfSync } from "../read/open-store.js";
import { noteStrayFiles } from "../read/stray-files.js";
import { planSuites, type SuiteStatus, suiteStatusOf } from "../suites/uncommitted.js";
import { describeActivity, unpublishedActivity } from "../sync/activity.js";

export interface PromptStatus {
  name: string;
  path: string;
  state: State;
  /** The newest version, and the one that saving would give. */
  version: string | null;
  next: string | null;
  bump: Bump;
  changes: Change[];
  /** The fragments whose edits are a cause of the changes, if there are any. */
  editedFragments?: string[];
  /** The file differs from the last commit's, or has an edit through a fragment that does. */
  uncommitted: boolean;
  problems: Problem[];
  advice: { message: string; hint: string } | null;
}

export interface Status {
  branch: string | null;
  /** Whether a save here makes versions, or only commits. */
  releases: boolean;
  prompts: PromptStatus[];
  suites: SuiteStatus[];
  fragments: FragmentStatus[];
  /** Renames and deletions that are committed, and that a save on the release branch records. */
  retirements: NameChange[];
  /** What `push` would publish, in words. Empty with no remote. */
  unpushed: string[];
}

export function status(repo: Repo): Promise<Status> {
  return transactOn(repo, { dryRun: true }, openWithHistory, async (tx) => {
    warnIfOutOfSync(tx.store);
    const checkout = await Checkout.of(tx.store);
    const saved = await SavedFiles.open(tx.store, checkout);
    const source = await CheckoutFiles.of(repo);
    const facts = await gatherFacts(tx, checkout, { saved, source });
    await noteStrayFiles(repo, source.listing());
    const files = planFiles(facts);
    if (facts.nameChanges.length === 0) saved.remember(files.flatMap(plainlySaved));
    const prompts = [...facts.unread.map(savedStatus), ...files.map(statusOf)].sort(byName);
    return {
      branch: checkout.branch ?? null,
      releases: await checkout.releases(),
      prompts,
      suites: (await planSuites(repo, checkout, prompts, source.listing())).map(suiteStatusOf),
      fragments: await fragmentStatuses(facts, files),
      retirements: facts.nameChanges,
      unpushed: repo.remote === undefined ? [] : describeActivity(await unpublishedActivity(tx.store)),
    };
  });
}

/** One prompt's file as `status` sees it, and whether a save here would make a version of it. */
export function planOfFile(
  repo: Repo,
  name: string,
): Promise<{ file: FilePlan | undefined; releases: boolean }> {
  return transactOn(repo, { dryRun: true }, Store.open, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    const [file] = planFiles(await gatherFacts(tx, checkout, { names: [name] }));
    return { file, releases: await checkout.releases() };
  });
}

/** Whether a file that uses fragments is saved depends on other files too. */
function plainlySaved({ state, path, content, current }: FilePlan): { path: string; version: string } | [] {
  const isPlain =
    state === "saved" && current && !current.source && content && sha256(content) === current.fileDigest;
  return isPlain ? { path, version: current.version } : [];
}

function savedStatus({ name, path, version }: Gathered["unread"][number]): PromptStatus {
  return {
    name,
    path,
    state: "saved",
    version,
    next: null,
    bump: "none",
    changes: [],
    uncommitted: false,
    problems: [],
    advice: null,
  };
}

export function statusOf(file: FilePlan): PromptStatus {
  const { name, path, state, current, uncommitted, problems } = file;
  const edited = file.fragments?.edited ?? [];
  const next = isVersioned(file) ? file.edit : undefined;
  return {
    name,
    path,
    state,
    version: current?.version ?? null,
    next: next?.version ?? null,
    bump: next?.bump ?? "none",
    changes: next?.changes ?? [],
    ...(edited.length > 0 && { editedFragments: edited }),
    uncommitted,
    problems,
    advice: "advice" in file ? asSentence(file.advice) : null,
  };
}
