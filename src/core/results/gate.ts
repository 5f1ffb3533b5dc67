// Whether recorded runs let a version under a gated tag.

import { outcomeOf, requiredPassRate } from "../eval/verdict.js";
import { providerOf } from "../provider/models.js";
import type { Pairing, Run } from "./run.js";

/**
 * - `no-run`: the version has none.
 * - `not-compared`: its run cannot be set beside one of the stable version, or cases differ that may be flaky.
 * - `worse`: than the stable version.
 * - `below`: the pass rate that it must reach.
 */
export const GATE_CAUSES = ["no-run", "not-compared", "worse", "below"] as const;

export interface Objection {
  cause: (typeof GATE_CAUSES)[number];
  /** The cases that broke, that fail, or that passed in the stable version's run and failed in this one's. */
  cases: string[];
  /** Of the version's run, if it has one. */
  passed: number | null;
  total: number | null;
  minPassRate: number | null;
  /** The host that found this, where the latest run was answered by another. */
  otherHost?: string;
}

/** Why one version may not go under a tag, as every face gives it. */
export interface GateRefusal extends Objection {
  tag: string;
  name: string;
  version: string;
  /** The stable version that it must be no worse than. */
  against: string | null;
  /** The eval that supplies the missing run. Null where none is missing, or the text is neither saved nor in a file. */
  missing: MissingRun | null;
}

export interface MissingRun {
  reference: string;
  against: string | null;
  /** The suite in the working tree is not the gate's, so the eval must be told to use the gate's. */
  gateSuite: boolean;
  command: string;
}

/** The runs of a text on the gate's suite with its own model, newest first. */
export type Runs = () => AsyncIterable<Run>;

export function lacksRun({ cause }: Objection): boolean {
  return cause === "no-run" || cause === "not-compared";
}

/** A sentence that the cases, if there are any, can follow after a colon. */
export function describeRefusal(refusal: Omit<GateRefusal, "tag" | "missing">): string {
  const { name, version, against, cause, cases, passed, total, minPassRate, otherHost } = refusal;
  const subject = `${name} ${version}`;
  const at = otherHost === undefined ? "" : ` at ${otherHost}`;
  switch (cause) {
    case "no-run":
      return `${subject} has no recorded run on the current suite with its own model`;
    case "not-compared":
      return cases.length > 0
        ? `${subject} failed cases that ${against} passed in another run, and only a comparison tells if they broke`
        : `${subject} has a run, but ${against} has none by the same host to compare it with`;
    case "worse":
      return cases.length > 0
        ? `${subject} is worse than ${against}${at}; what broke`
        : `${subject} is worse than ${against}${at}, by a drop that is spread over many cases`;
    case "below":
      if (minPassRate === null)
        return `${subject} passed no case${at}, so the comparison shows nothing; what failed`;
      return `${subject} passed ${passed} of ${total} cases${at}, short of ${Number(((minPassRate ?? 1) * 100).toFixed(2))}%; what failed`;
  }
}

export async function objectionTo(
  runs: Runs,
  baseline: { digest: string; runs: Runs } | undefined,
  minPassRate: number | undefined,
): Promise<Objection | undefined> {
  const run = await first(runs, () => true);
  const objection = (cause: Objection["cause"], cases: string[] = [], found = run): Objection => ({
    cause,
    cases,
    passed: found?.passed ?? null,
    total: found?.total ?? null,
    minPassRate: requiredPassRate(minPassRate, baseline !== undefined),
    ...(found !== run && { otherHost: found?.host }),
  });
  if (!run) return objection("no-run");

  const pairing = baseline && (await pairingWith(baseline.digest, run, runs));
  if (pairing?.verdict === "worse") return objection("worse", pairing.broke);
  const compared = await latestElsewhere(
    run,
    runs,
    ({ against }) => !!against && against.digest === baseline?.digest,
  );
  const worse = compared.find(({ against }) => against?.verdict === "worse");
  if (worse) return objection("worse", worse.against?.broke, worse);
  const below = [run, ...(await latestElsewhere(run, runs, ({ model }) => model === run.model))].find(
    (one) => outcomeOf({ ...one, errors: 0 }, minPassRate, baseline && "same") !== "passed",
  );
  if (below) return objection("below", namesOf(below, "failed"), below);
  if (!baseline || pairing) return undefined;

  const before = await first(baseline.runs, (other) => areComparable(run, other));
  if (!before) return objection("not-compared");
  const passedBefore = new Set(namesOf(before, "passed"));
  const lost = namesOf(run, "failed").filter((name) => passedBefore.has(name));
  return lost.length > 0 ? objection("not-compared", lost) : undefined;
}

/** A later run that came out just the same, as one from the cache does, leaves a comparison standing. */
export async function pairingWith(digest: string, latest: Run, runs: Runs): Promise<Pairing | undefined> {
  const outcome = (run: Run): string => JSON.stringify([run.host, namesOf(run, "failed")]);
  for await (const run of runs()) {
    if (outcome(run) !== outcome(latest)) break;
    const { against } = run;
    if (against?.digest === digest && areComparable(run, against)) return against;
  }
  return undefined;
}

/**
 * Each other host's latest run that fits. A server can answer to any model's name, so what one host has found
 * stands until that host says otherwise. One on the user's own machine is taken for a trial.
 */
async function latestElsewhere(latest: Run, runs: Runs, fits: (run: Run) => boolean): Promise<Run[]> {
  const byHost = new Map<string, Run>();
  for await (const run of runs())
    if (run.host !== latest.host && !isLocal(run) && !byHost.has(run.host) && fits(run))
      byHost.set(run.host, run);
  return [...byHost.values()];
}

function isLocal({ host }: Run): boolean {
  return /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])(:\d+)?$/.test(host);
}

/** One provider's models must have been asked at one host, or a mock could stand in for either. */
function areComparable(one: Pick<Run, "model" | "host">, other: Pick<Run, "model" | "host">): boolean {
  const [ours, theirs] = [one, other].map(({ model }) => providerOf(model) ?? "openai");
  return ours !== theirs || one.host === other.host;
}

function namesOf({ cases }: Run, status: "passed" | "failed"): string[] {
  return cases.filter((one) => one.status === status).map(({ name }) => name);
}

async function first(runs: Runs, fits: (run: Run) => boolean): Promise<Run | undefined> {
  for await (const run of runs()) if (fits(run)) return run;
  return undefined;
}
