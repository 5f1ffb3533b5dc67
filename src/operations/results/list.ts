import type { Run } from "../../core/results/run.js";
import { majorOf } from "../../core/version/version.js";
import { fetchResultsOnce } from "../../store/results/fetch.js";
import { Results } from "../../store/results/results.js";
import { hasFetched } from "../../store/sync/fetch.js";
import type { Resolved } from "../read/resolve.js";

/** A run, and whether it is on the suite that judges its version in this checkout. */
export type ListedRun = Omit<Run, "cases"> & Partial<Pick<Run, "cases">> & { isCurrentSuite: boolean };

export type PassRate = Pick<ListedRun, "passed" | "total" | "model" | "at" | "isCurrentSuite">;

export interface VersionRuns {
  version: string;
  id: string;
  passRate: PassRate | null;
  /** With any model and on any suite, newest first. */
  runs: ListedRun[];
}

/** Versions of one prompt, each with its `limit` newest runs. Their cases are left out unless asked for. */
export async function listRuns(
  versions: readonly Resolved[],
  { limit = 10, cases: withCases = false } = {},
): Promise<VersionRuns[]> {
  const reader = await RunReader.of(versions);
  const listed: VersionRuns[] = [];
  for (const resolved of versions) {
    const runs: ListedRun[] = [];
    for await (const { cases, ...run } of reader?.runs(resolved) ?? []) {
      if (runs.length === limit) break;
      runs.push(withCases ? { ...run, cases } : run);
    }
    const { version, id } = resolved.version;
    listed.push({ version, id, passRate: (await reader?.passRate(resolved)) ?? null, runs });
  }
  return listed;
}

/** By version id, for those versions of one prompt that have a run. */
export async function passRatesOf(versions: readonly Resolved[]): Promise<Map<string, PassRate>> {
  const reader = await RunReader.of(versions);
  const rates = new Map<string, PassRate>();
  for (const resolved of versions) {
    const rate = await reader?.passRate(resolved);
    if (rate) rates.set(resolved.version.id, rate);
  }
  return rates;
}

/** Reads the runs of one prompt's versions. */
class RunReader {
  private readonly suiteByMajor = new Map<number, Promise<string | undefined>>();

  private constructor(private readonly results: Results) {}

  /** Results are as fresh as the versions beside them: they are fetched where those were. */
  static async of([first]: readonly Resolved[]): Promise<RunReader | undefined> {
    if (!first) return undefined;
    const { repo } = first.store;
    const isCheckout = repo.git.location.root !== undefined;
    if (isCheckout && hasFetched(repo)) await fetchResultsOnce(repo);
    const results = await Results.open(repo);
    return results.branch.tip ? new RunReader(results) : undefined;
  }

  async *runs(resolved: Resolved, suiteDigest?: string): AsyncGenerator<ListedRun> {
    for await (const run of this.results.runs(resolved.version.digest, suiteDigest)) {
      const isCurrentSuite = run.suiteDigest === (await this.suiteOf(resolved));
      if (isCurrentSuite || !(await isOfAnother(run.name, resolved))) yield { ...run, isCurrentSuite };
    }
  }

  /** Of the newest run with the version's own model: on the current suite if there is one, else on any. */
  async passRate(resolved: Resolved): Promise<PassRate | undefined> {
    if ((await this.results.files(resolved.version.digest)).length === 0) return undefined;
    for (const suiteDigest of new Set([await this.suiteOf(resolved), undefined])) {
      for await (const { isOwnModel, passed, total, model, at, isCurrentSuite } of this.runs(
        resolved,
        suiteDigest,
      ))
        if (isOwnModel) return { passed, total, model, at, isCurrentSuite };
    }
    return undefined;
  }

  private suiteOf(resolved: Resolved): Promise<string | undefined> {
    const major = majorOf(resolved.version.version);
    const digest = this.suiteByMajor.get(major) ?? suiteDigestOf(resolved);
    this.suiteByMajor.set(major, digest);
    return digest;
  }
}

/** A copy of a prompt has the same digest, but what the original's suite found says nothing of it. */
async function isOfAnother(name: string, { store, record }: Resolved): Promise<boolean> {
  const named = await store.ledger.record(name);
  return named !== undefined && !named.gone && named.id !== record.id;
}

/** Loaded late, so that the log of a prompt without runs needs no YAML parser. */
async function suiteDigestOf({ store, record, version }: Resolved): Promise<string | undefined> {
  const { workingSuiteFor } = await import("./gate-suite.js");
  return (await workingSuiteFor(store, record.name, version.version))?.digest;
}
