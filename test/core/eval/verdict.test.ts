import { expect, test } from "vitest";
import { chanceOfSplit, passRate, rateDifference } from "../../../src/core/eval/statistics.js";
import { compareCases, outcomeOf, type Pair } from "../../../src/core/eval/verdict.js";

const KINDS = {
  solid: { before: "passed", after: "passed" },
  broke: { before: "passed", after: "failed", change: "broke" },
  fixed: { before: "failed", after: "passed", change: "fixed" },
  slipped: { before: "passed", after: "failed", change: "flaky" },
  lucky: { before: "failed", after: "passed", change: "flaky" },
  stale: { before: "passed", after: "failed", change: "flaky", isStale: true },
  unsettled: { before: "passed", after: "failed" },
  baselineError: { before: "error", after: "passed" },
} satisfies Record<string, Omit<Pair, "name">>;

type Amounts = Partial<Record<keyof typeof KINDS, number>>;

function pairs(amounts: Amounts): Pair[] {
  return Object.entries(amounts).flatMap(([kind, amount]) =>
    Array(amount).fill({ name: kind, ...KINDS[kind as keyof Amounts] }),
  );
}

test.each<[Amounts, number, string]>([
  [{ solid: 5 }, 0, "same"],
  [{ solid: 5, broke: 1 }, 0, "worse"],
  [{ broke: 1, fixed: 9 }, 0, "worse"],
  [{ solid: 5, broke: 1 }, 1, "same"],
  [{ broke: 1, fixed: 1 }, 1, "same"],
  [{ solid: 5, fixed: 1 }, 0, "better"],
  [{ slipped: 5 }, 0, "same"],
  [{ slipped: 6 }, 0, "worse"],
  [{ broke: 6 }, 10, "worse"],
  [{ lucky: 6 }, 0, "better"],
  [{ stale: 30 }, 0, "same"],
  [{ stale: 30, lucky: 30 }, 0, "same"],
  [{ solid: 5, unsettled: 1 }, 0, "incomplete"],
  [{ broke: 1, baselineError: 1 }, 0, "incomplete"],
  [{}, 0, "incomplete"],
])("%o with maxBroken %i is %s", (amounts, maxBroken, verdict) => {
  expect(compareCases(pairs(amounts), maxBroken).verdict).toBe(verdict);
});

test.each([
  [{ total: 10, passed: 9, errors: 0 }, undefined, undefined, "failed"],
  [{ total: 10, passed: 9, errors: 0 }, 0.9, undefined, "passed"],
  [{ total: 10, passed: 1, errors: 0 }, undefined, "same", "passed"],
  [{ total: 10, passed: 0, errors: 0 }, undefined, "same", "failed"],
  [{ total: 10, passed: 8, errors: 0 }, 0.9, "better", "failed"],
  [{ total: 10, passed: 9, errors: 0 }, 0.5, "worse", "failed"],
  [{ total: 10, passed: 9, errors: 1 }, 0.5, undefined, "incomplete"],
  [{ total: 10, passed: 10, errors: 0 }, 0.5, "incomplete", "incomplete"],
  [{ total: 0, passed: 0, errors: 0 }, 0, undefined, "incomplete"],
] as const)("%o with minPassRate %s and the verdict %s has %s", (counts, minPassRate, verdict, outcome) => {
  expect(outcomeOf(counts, minPassRate, verdict)).toBe(outcome);
});

test("five passes of five show only that the rate is above a half", () => {
  expect(passRate(5, 5)).toEqual({ mean: 1, low: expect.closeTo(0.5655, 4), high: 1 });
  expect(passRate(50, 100)).toEqual({
    mean: 0.5,
    low: expect.closeTo(0.4038, 4),
    high: expect.closeTo(0.5962, 4),
  });
});

test("the interval of a difference holds it, and is never a point", () => {
  for (const total of [1, 5, 40]) {
    for (let lost = 0; lost <= total; lost++) {
      for (let gained = 0; lost + gained <= total; gained++) {
        const { mean, low, high } = rateDifference(lost, gained, total);
        expect(-1 <= low && low <= mean && mean <= high && high <= 1 && low < high).toBe(true);
      }
    }
  }
});

test("the paired test is exact, also for thousands of cases", () => {
  expect(chanceOfSplit(8, 2)).toBeCloseTo(56 / 1024, 12);
  expect(chanceOfSplit(0, 0)).toBe(1);
  expect(chanceOfSplit(2501, 2500)).toBeCloseTo(0.5, 6);
});
