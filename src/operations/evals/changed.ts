import { InvalidError, NotFoundError } from "../../base/errors.js";
import type { EvalReport } from "../../core/eval/run.js";
import { type SuiteChanges, suiteChanges } from "../../core/suite/changes.js";
import { LATEST } from "../../core/version/reference.js";
import { newest } from "../../core/version/version.js";
import { descendsFrom, firstParents } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { readPolicy } from "../../store/sync/policy.js";
import { LOCAL } from "../../store/sync/refs.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import type { Resolved } from "../read/resolve.js";
import { commitFiles } from "../suites/files.js";
import { findSuite, promptFileOf } from "../suites/find.js";
import { loadSuite } from "../suites/load.js";
import type { SuitePlace } from "../suites/older-major.js";
import { WorkingVersions } from "../working/versions.js";
import { evaluateJobs } from "./evaluate.js";
import { JobFinder } from "./jobs.js";
import { checkOptions, type EvaluateOptions } from "./options.js";

export interface ChangedPrompts {
  /** Those with a suite, whose text or suite changed. */
  names: string[];
  /** Those that changed and have no suite, so that nothing shows how they answer. */
  withoutSuite: string[];
  /** What became of each suite that there was before. */
  suites: (SuiteChanges & { name: string })[];
}

/** `check --eval`: each changed prompt against its newest version. It records nothing. */
export async function evaluateChanged(
  repo: Repo,
  options: Omit<EvaluateOptions, "references" | "against" | "gateSuite" | "record"> = {},
): Promise<ChangedPrompts & { report: EvalReport | null }> {
  checkOptions(repo, options);
  const working = WorkingVersions.read(repo);
  const changed = await changedPrompts(repo, await working);
  if (changed.names.length === 0) return { ...changed, report: null };
  const { jobs } = await new JobFinder(repo, { against: ":latest" }, working).named(changed.names);
  return { ...changed, report: await evaluateJobs(repo, jobs, { ...options, record: false }) };
}

/**
 * A text has changed where no version holds it. A suite is compared with the one where this branch left the
 * release branch, or, where there is no such branch, with the one that the newest version was saved with.
 */
export async function changedPrompts(repo: Repo, given?: WorkingVersions): Promise<ChangedPrompts> {
  const working = given ?? (await WorkingVersions.read(repo));
  const fork = await forkFromRelease(working.store);
  const changed: ChangedPrompts = { names: [], withoutSuite: [], suites: [] };
  for (const { name } of workingFiles(repo)) {
    const file = await soundFile(working, name);
    if (!file) continue;
    const earlier = await earlierPlace(file, fork);
    const [was, is] = [earlier && (await stateOf(repo, earlier)), await stateOf(repo, { name })];
    if (!file.isWorking && was === is) continue;

    const suite = await loadSuite(repo, name);
    (suite ? changed.names : changed.withoutSuite).push(name);
    if (!earlier || was === is) continue;
    const before = await unlessInvalid(loadSuite(repo, earlier.name, earlier.files));
    if (before) changed.suites.push({ name, ...suiteChanges(before, suite) });
  }
  return changed;
}

const FAULTY = "faulty";

/** A suite's digest, if there is one. One that was faulty before and still is has not changed. */
async function stateOf(repo: Repo, { name, files }: Partial<SuitePlace> & { name: string }) {
  const found = await unlessInvalid(
    findSuite(repo, name, files).then((suite) => ({ digest: suite?.digest })),
  );
  return found ? found.digest : FAULTY;
}

async function unlessInvalid<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof InvalidError) return undefined;
    throw error;
  }
}

/** A file that cannot be saved is for `check` itself to tell of. */
async function soundFile(working: WorkingVersions, name: string): Promise<Resolved | undefined> {
  try {
    return await working.lookUp(name, LATEST);
  } catch (error) {
    if (error instanceof InvalidError || error instanceof NotFoundError) return undefined;
    throw error;
  }
}

async function earlierPlace(file: Resolved, fork: Fork | undefined): Promise<SuitePlace | undefined> {
  const { store, record, isWorking, version } = file;
  const saved = newest(record.versions.filter(({ id }) => !isWorking || id !== version.id));
  const commit = fork?.commit ?? saved?.commit;
  if (!commit || !(await store.draft.findCommit(commit))) return undefined;
  const files = commitFiles(store.repo, commit, fork?.dir);
  if (await promptFileOf(files, record.name)) return { name: record.name, files };
  for (const name of await store.ledger.names()) {
    const isFormerName = (await store.ledger.record(name))?.id === record.id;
    if (isFormerName && (await promptFileOf(files, name))) return { name, files };
  }
  return undefined;
}

interface Fork {
  commit: Oid;
  dir: string;
}

/** The last commit of the release branch that this checkout has. */
async function forkFromRelease({ repo, draft }: Store): Promise<Fork | undefined> {
  await deepenIfShallow(repo);
  const { git } = repo;
  const { releaseBranch, releaseTip, releaseDir: dir } = await readPolicy(repo);
  const local = releaseBranch === undefined ? undefined : LOCAL + releaseBranch;
  const isElsewhere = local !== undefined && local !== (await git.readSymbolicRef("HEAD"));
  const [tip, head] = [
    releaseTip ?? (isElsewhere ? await git.readRef(local) : undefined),
    await git.readRef("HEAD"),
  ];
  if (!tip || !head) return undefined;
  for await (const { oid } of firstParents(draft, tip))
    if (await descendsFrom(draft, head, oid)) return { commit: oid, dir };
  return { commit: tip, dir };
}
