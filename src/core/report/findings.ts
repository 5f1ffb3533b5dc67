import type { Json, JsonObject } from "../../base/json.js";
import type { CaseStatus, CheckResult } from "../eval/result.js";
import type { Tally } from "../eval/retest.js";
import type { CaseRun, Difference, SuiteRun } from "../eval/run.js";
import { columnsOf, type Section } from "./sections.js";

/** What one side made of a case. */
export interface Shown {
  label: string;
  status: CaseStatus;
  /** With its tool calls. Null where there is none to show. */
  text: string | null;
  failedChecks: CheckResult[];
  /** Where it was asked more than once. */
  tally: Tally | undefined;
}

/** In the order of the report. A case is `lost` if it is flaky by itself, but part of a drop over many. */
const KINDS = ["broke", "lost", "differs", "failed"] as const;

/** A case that is worth showing whole. */
export interface Finding {
  kind: (typeof KINDS)[number];
  name: string;
  /** Its place in the suite, from 1. */
  number: number;
  values: JsonObject;
  expected: Json | undefined;
  /** The baseline's first, if there is one. */
  answers: Shown[];
}

/** Cases that have something in common, and need no more than their names. */
export interface Listed {
  label: string;
  names: string[];
}

export function isBelowPassRate({ passed, errors, total, minPassRate }: SuiteRun): boolean {
  return (passed + errors) / total < (minPassRate ?? 0);
}

export function findingsOf({ baseline, sides }: Section): Finding[] {
  const tested = sides.map((side) => ({
    ...side,
    differences: new Map(side.run.against?.differences.map((one) => [one.name, one])),
  }));
  const findings = (sides[0]?.run.cases ?? []).flatMap(({ name, values, expected }, index): Finding[] => {
    const results = tested.flatMap(({ label, run, differences }) => {
      const difference = differences.get(name);
      const one = difference?.candidate ?? run.cases[index];
      return one ? { label, one, difference, kind: kindOf(run, index, one, difference) } : [];
    });
    const kind = KINDS.find((wanted) => results.some((result) => result.kind === wanted));
    if (!kind) return [];
    const before =
      results.find(({ difference }) => difference)?.difference?.baseline ?? baseline?.run.cases[index];
    const answers = results.map(({ label, one }) => shown(label, one));
    if (baseline && before) answers.unshift(shown(baseline.label, before));
    const differs = kind === "failed" && results.some(({ one }) => one.status === "passed");
    return [{ kind: differs ? "differs" : kind, name, number: index + 1, values, expected, answers }];
  });
  return KINDS.flatMap((kind) => findings.filter((finding) => finding.kind === kind));
}

function kindOf(
  run: SuiteRun,
  index: number,
  { status }: CaseRun,
  difference?: Difference,
): Finding["kind"] | undefined {
  if (status !== "failed") return undefined;
  if (difference?.change === "broke") return "broke";
  if (difference && run.against?.trend === "drop") return "lost";
  const isCompared = run.against && run.against.baseline.cases[index]?.status !== "error";
  const isOwnBaseline = run.against?.baseline.digest === run.digest && run.isOwnModel;
  return !isCompared || isOwnBaseline || run.passed === 0 || isBelowPassRate(run) ? "failed" : undefined;
}

function shown(label: string, { status, answer, checks, tally }: CaseRun & { tally?: Tally }): Shown {
  const calls = answer?.toolCalls.map((call) => `${call.name}(${JSON.stringify(call.arguments)})`) ?? [];
  return {
    label,
    status,
    text: answer && [answer.text, ...calls].filter(Boolean).join("\n"),
    failedChecks: checks.filter(({ passed }) => !passed),
    tally: tally && tally.asked > 1 ? tally : undefined,
  };
}

function failedChecksOf({ answers }: Finding): string[] {
  return [...new Set(answers.flatMap(({ failedChecks }) => failedChecks.map(({ name }) => name)))];
}

/** A few findings, among which each way of failing comes up before any comes up twice. */
export function sample(findings: readonly Finding[], most: number): Finding[] {
  const seen = new Map<string, number>();
  const ranked = findings.map((finding) => {
    const way = JSON.stringify([finding.kind, failedChecksOf(finding)]);
    const turn = seen.get(way) ?? 0;
    seen.set(way, turn + 1);
    return { finding, rank: KINDS.indexOf(finding.kind) * findings.length + turn };
  });
  const chosen = new Set(
    ranked
      .sort((a, b) => a.rank - b.rank)
      .slice(0, most)
      .map(({ finding }) => finding),
  );
  return findings.filter((finding) => chosen.has(finding));
}

/** The findings by the check that they failed, the commonest first. */
export function byCheck(findings: readonly Finding[]): Listed[] {
  return grouped(findings.flatMap((one) => failedChecksOf(one).map((label) => [label, one.name] as const)));
}

/** The cases with no result, by their cause. `except` is why the run stopped, which the report tells once. */
export function errorsOf(section: Section, except?: string): Listed[] {
  const ofCases = columnsOf(section).flatMap(({ run }) =>
    run.cases.flatMap((one) => (one.status === "error" ? [[causeOf(one), one.name] as const] : [])),
  );
  const ofRetests = section.sides.flatMap(({ run }) =>
    (run.against?.differences ?? []).flatMap(({ name, error }) => (error ? [[error, name] as const] : [])),
  );
  return grouped([...ofCases, ...ofRetests]).filter(
    ({ label }) => except === undefined || !label.endsWith(except),
  );
}

export function causeOf({ checks }: CaseRun): string {
  const unmet = checks.filter(({ passed }) => !passed);
  return unmet.map(({ name, reason }) => (name === "call" ? reason : `${name}: ${reason}`)).join("\n");
}

/** What a comparison found beside its findings. */
export function othersOf({ sides }: Section, findings: readonly Finding[]): Listed[] {
  const found = new Set(findings.map(({ name }) => name));
  return sides.flatMap(({ label, run: { against, cases } }) => {
    if (!against) return [];
    const onBoth = cases.filter(
      ({ status }, index) => status === "failed" && against.baseline.cases[index]?.status === "failed",
    );
    const lists = {
      fixed: against.fixed,
      flaky: against.flaky.filter((name) => !found.has(name)),
      "still failing": onBoth.map(({ name }) => name).filter((name) => !found.has(name)),
    };
    return Object.entries(lists)
      .filter(([, names]) => names.length > 0)
      .map(([kind, names]) => ({ label: sides.length > 1 ? `${kind} in ${label}` : kind, names }));
  });
}

function grouped(pairs: readonly (readonly [label: string, name: string])[]): Listed[] {
  const groups = new Map<string, Set<string>>();
  for (const [label, name] of pairs) groups.set(label, (groups.get(label) ?? new Set<string>()).add(name));
  return Array.from(groups, ([label, names]) => ({ label, names: [...names] })).sort(
    (a, b) => b.names.length - a.names.length,
  );
}

/** A value of a case, as its writer would know it. */
export function valueText(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
