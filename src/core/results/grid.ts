// Cases by versions, from runs that were just made and from recorded ones.

import type { ModelAnswer } from "../eval/answer.js";
import type { Against, CaseStatus } from "../eval/result.js";
import type { CaseRun, SuiteRun } from "../eval/run.js";
import type { Run } from "./run.js";

/** What one version made of one case. */
export interface GridCell {
  status: CaseStatus;
  /** A recorded run has one only under `keepAnswers`. */
  answer?: Pick<ModelAnswer, "text" | "toolCalls">;
  failedChecks: { name: string; reason?: string }[];
}

export interface GridColumn {
  version: string;
  suiteDigest: string;
  /** By the case's name, in the suite's order. */
  cells: Map<string, GridCell>;
}

/** In the order of the grid. A case `differs` where it passed before, and no comparison tells whether it broke. */
const KINDS = ["broke", "differs", "error", "failed", "flaky", "fixed", "passed"] as const;

export interface GridRow {
  name: string;
  /** Its place in the suite, from 0. */
  at: number;
  kind: (typeof KINDS)[number];
}

export function recordedColumn(version: string, { suiteDigest, cases }: Run): GridColumn {
  const cells = cases.map(
    ({ name, status, answer, toolCalls = [], failedChecks = [] }): [string, GridCell] => {
      const isKept = answer !== undefined || toolCalls.length > 0;
      return [name, { status, failedChecks, ...(isKept && { answer: { text: answer ?? "", toolCalls } }) }];
    },
  );
  return { version, suiteDigest, cells: new Map(cells) };
}

/** The version's column, and its baseline's. A case that differs is shown as it came out when it was asked again. */
export function freshColumns(run: SuiteRun): GridColumn[] {
  const { against, suite } = run;
  const column = (version: string, cases: CaseRun[], side: "candidate" | "baseline"): GridColumn => {
    const retested = (against?.differences ?? []).map((difference) => difference[side]);
    const cells = new Map([...cases, ...retested].map((one) => [one.name, cellOf(one)]));
    return { version, suiteDigest: suite.digest, cells };
  };
  const own = column(run.version, run.cases, "candidate");
  return against ? [own, column(against.baseline.version, against.baseline.cases, "baseline")] : [own];
}

function cellOf({ status, answer, checks }: CaseRun): GridCell {
  return { status, failedChecks: checks.filter(({ passed }) => !passed), ...(answer && { answer }) };
}

export function gridRows(
  tested: GridColumn,
  baseline: GridColumn | undefined,
  comparison: Pick<Against, "broke" | "fixed" | "flaky"> | undefined,
): GridRow[] {
  const changes = new Map(
    (["broke", "fixed", "flaky"] as const).flatMap((kind) =>
      (comparison?.[kind] ?? []).map((name) => [name, kind] as const),
    ),
  );
  const rows = Array.from(tested.cells, ([name, { status }], at): GridRow => {
    const differs = status === "failed" && baseline?.cells.get(name)?.status === "passed";
    return { name, at, kind: changes.get(name) ?? (differs ? "differs" : status) };
  });
  return rows.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}
