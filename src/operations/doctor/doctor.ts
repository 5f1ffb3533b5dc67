import type { Git } from "../../git/model/types.js";
import { openGit } from "../../git/open.js";
import { LEDGER_BRANCH } from "../../store/ledger/branch.js";
import { type Config, DEFAULT_DIR, loadConfig } from "../../store/repo/config.js";
import { Repo, type RepoOptions } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchIfDue } from "../../store/sync/fetch.js";
import { LEDGER_MARK, LOCAL, readRefs } from "../../store/sync/refs.js";
import { openWithHistory } from "../../store/transaction.js";
import {
  checkGitLocks,
  checkIdentity,
  checkInterrupted,
  checkSettings,
  checkSharing,
  checkSourcesAndPins,
  fromProblem,
  invalidAsFaults,
} from "./clone.js";
import { catchingFaults, type Finding, warning } from "./finding.js";
import { checkGate } from "./gate.js";
import { LedgerAudit } from "./ledger.js";
import { checkContracts, checkSuccession } from "./promises.js";
import { repair, sitesOf } from "./repair.js";
import { checkResults } from "./results.js";
import { checkLeftovers, checkOrphans, checkTag } from "./tags.js";

export interface Diagnosis {
  ok: boolean;
  engine: Awaited<ReturnType<Git["describeEngine"]>>;
  checked: { prompts: number; versions: number; tags: number };
  /** In the order in which to mend them. */
  findings: Finding[];
}

const NO_CONFIG: Config = { dir: DEFAULT_DIR, protectedTags: [], sources: {}, pins: {}, warnings: [] };

/** Takes a folder, not a `Repo`, since it must also run where a repo cannot be opened. It moves no branch. */
export async function doctor(dir: string, options: RepoOptions = {}): Promise<Diagnosis> {
  const git = await openGit(dir);
  try {
    const findings: Finding[] = [];
    const config = await loadConfig(git).catch((error) => {
      findings.push(...invalidAsFaults(error));
      return NO_CONFIG;
    });
    findings.push(...config.warnings.map((problem) => fromProblem("warning", problem)));
    const repo = await Repo.around(git, { ...options, onRemark: undefined }, config);

    for (const check of [checkIdentity, checkInterrupted, checkGitLocks, checkFetch])
      findings.push(...(await catchingFaults(() => check(repo))));
    const checked = { prompts: 0, versions: 0, tags: 0 };
    const stored = await catchingFaults(() => checkStored(repo, checked));
    // What else fails while the branches are damaged is the same fault over again.
    const inUse = await catchingFaults(() => checkInUse(repo)).then((found) =>
      stored.some(isFault) ? found.filter(({ commands }) => commands.length > 0) : found,
    );
    findings.push(...stored, ...inUse);

    const distinct = [...new Map(findings.map((finding) => [finding.message, finding])).values()];
    return { ok: !distinct.some(isFault), engine: await git.describeEngine(), checked, findings: distinct };
  } finally {
    git.close();
  }
}

function isFault({ level }: Finding): boolean {
  return level === "fault";
}

async function checkFetch(repo: Repo): Promise<Finding[]> {
  await fetchIfDue(repo);
  const failure = repo.fetchFailure;
  return failure ? [warning(failure.message, failure.hint ?? "--offline skips the fetch")] : [];
}

/** Reads the branches one by one, as a store of all of them together may not open. */
async function checkStored(repo: Repo, checked: Diagnosis["checked"]): Promise<Finding[]> {
  const refs = await readRefs(repo);
  const isLedger = (ref: string): boolean => ref === LEDGER_MARK || ref.endsWith(`/${LEDGER_BRANCH}`);
  const store = await Store.open(repo, new Map([...refs].filter(([ref]) => !isLedger(ref))));
  const { draft, tracking } = store;
  const [local, published] = [LOCAL, tracking].map((place) => refs.get(place + LEDGER_BRANCH));

  const findings: Finding[] = [];
  const ledgers: LedgerAudit[] = [];
  const sites = await sitesOf(draft, LEDGER_BRANCH, { local, published, mark: refs.get(LEDGER_MARK) });
  for (const site of sites) {
    const audit = await LedgerAudit.of(draft, site.tip);
    findings.push(...(await repair(repo, draft, site, audit.fixes)), ...audit.findings);
    for (const record of audit.prompts)
      findings.push(...checkSuccession(record), ...(await checkContracts(draft, audit, record)));
    ledgers.push(audit);
  }
  // With no ledger to hold them to, every tag would look wrong.
  if (ledgers.length === 0) return checkOrphans(store);
  if (ledgers.some(({ isReadable }) => !isReadable)) return findings;

  const deleted = new Set(ledgers.flatMap(({ tags }) => tags.deletedIds));
  const tags = [
    ...new Map(ledgers.flatMap((ledger) => ledger.tags.tags.map((tag) => [tag.id, tag]))).values(),
  ].filter(({ id }) => !deleted.has(id));
  for (const tag of tags) findings.push(...(await catchingFaults(() => checkTag(store, ledgers, tag))));
  // Work that is not pushed may have ended a tag, whose branch the next push removes.
  const places = sites.every(({ isPublished }) => isPublished) ? [LOCAL, tracking] : [LOCAL];
  findings.push(...(await catchingFaults(() => checkLeftovers(store, tags, places))));

  checked.prompts = new Set(ledgers.flatMap(({ prompts }) => prompts.map(({ id }) => id))).size;
  checked.versions = new Set(ledgers.flatMap(({ blobs }) => [...blobs.keys()])).size;
  checked.tags = tags.length;
  return findings;
}

async function checkInUse(repo: Repo): Promise<Finding[]> {
  const store = await openWithHistory(repo);
  const findings: Finding[] = [];
  for (const check of [checkSharing, checkSettings, checkSourcesAndPins, checkResults, checkGate])
    findings.push(...(await check(store).catch(invalidAsFaults)));
  return findings;
}
