import { figure } from "../../base/limits.js";
import type { BaselineComparison, VersionRun } from "../eval/run.js";
import { differenceText, dollars, duration, growth, rateText } from "./amounts.js";
import type { Section } from "./sections.js";

/** Gives nothing where the figure is unknown, or has no meaning for that column. */
type Cell = (run: VersionRun, against: BaselineComparison | null) => string | false | null;

const ROWS: Record<string, Cell> = {
  passed: ({ passed, errors, total }) => errors < total && `${figure(passed)} of ${figure(total)}`,
  "no result": ({ errors }) => errors > 0 && figure(errors),
  "pass rate": ({ passRate, errors, total }) =>
    errors < total && rateText(passRate) + (errors > 0 ? ` of ${figure(total - errors)} answered` : ""),
  change: (_, against) => against && against.verdict !== "incomplete" && differenceText(against.difference),
  "tokens in": amount(({ usage }) => usage?.inputTokens, figure),
  "tokens out": amount(({ usage }) => usage?.outputTokens, figure),
  cost: amount(({ cost }) => cost, dollars),
  latency: ({ latency }) => latency && `${duration(latency.median)} (p95 ${duration(latency.p95)})`,
};

function amount(of: (run: VersionRun) => number | null | undefined, text: (amount: number) => string): Cell {
  return (run, against) => {
    const now = of(run);
    // Sums over different cases cannot be compared.
    const before = against && run.errors + against.baseline.errors === 0 ? of(against.baseline) : null;
    return typeof now === "number" && text(now) + growth(now, before);
  };
}

/** Each row is a label and then a cell for each of the section's columns. A row that nobody has is left out. */
export function figureRows({ baseline, sides }: Section): string[][] {
  return Object.entries(ROWS).flatMap(([label, cell]) => {
    const cells = [
      ...(baseline ? [cell(baseline.run, null)] : []),
      ...sides.map(({ run }) => cell(run, run.against)),
    ];
    return cells.some(Boolean) ? [[label, ...cells.map((text) => text || "–")]] : [];
  });
}
