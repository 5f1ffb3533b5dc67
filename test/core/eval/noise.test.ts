import { describe, expect, test } from "vitest";
import type { CaseStatus } from "../../../src/core/eval/result.js";
import { MOST_RETESTS, type Retest, settle } from "../../../src/core/eval/retest.js";
import { compareCases, type Pair } from "../../../src/core/eval/verdict.js";

// Each case has a chance of passing on each side. A trial asks every case once a side, asks those that differ
// again for as long as `settle` wants, and takes the verdict. docs/evals.md quotes the figures.

type Chances = [before: number, after: number];

const TRIALS = Number(process.env.NOISE_TRIALS ?? 400);
const SIZES = [20, 50, 200, 1000];

function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return ((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** One case in ten is a coin flip, and the others always pass, but for those given. */
function suiteOf(size: number, ...changed: Chances[]): Chances[] {
  return Array.from(
    { length: size },
    (_, index) => changed[index] ?? (index >= size * 0.9 ? [0.5, 0.5] : [1, 1]),
  );
}

function simulate(label: string, suite: Chances[]) {
  const random = seeded(suite.length);
  const passes = (chance: number) => Number(random() < chance);
  const statusOf = (passed: number): CaseStatus => (passed ? "passed" : "failed");
  let [worse, extraCalls, mostRetests] = [0, 0, 0];
  const pairOf = ([before, after]: Chances): Pair => {
    const baseline = { asked: 1, passed: passes(before) };
    const candidate = { asked: 1, passed: passes(after) };
    const pair: Pair = { name: "", before: statusOf(baseline.passed), after: statusOf(candidate.passed) };
    if (pair.before === pair.after) return pair;
    const retest: Retest = {
      suspicion: baseline.passed ? "broke" : "fixed",
      baseline,
      candidate,
      retests: 0,
    };
    for (; !settle(retest, suite.length); retest.retests++) {
      Object.assign(baseline, { asked: baseline.asked + 1, passed: baseline.passed + passes(before) });
      Object.assign(candidate, { asked: candidate.asked + 1, passed: candidate.passed + passes(after) });
    }
    extraCalls += 2 * retest.retests;
    mostRetests = Math.max(mostRetests, retest.retests);
    return { ...pair, change: settle(retest, suite.length) };
  };
  for (let trial = 0; trial < TRIALS; trial++)
    worse += Number(compareCases(suite.map(pairOf), 0).verdict === "worse");
  const figures = {
    worse: worse / TRIALS,
    extraCalls: extraCalls / TRIALS / (2 * suite.length),
    mostRetests,
  };
  if (process.env.NOISE_TRIALS) console.log(label, suite.length, JSON.stringify(figures));
  return figures;
}

describe.each(SIZES)("with %i cases, one in ten a coin flip", (size) => {
  test("an unchanged prompt is rarely worse, for few extra calls", () => {
    const { worse, extraCalls, mostRetests } = simulate("unchanged", suiteOf(size));
    expect(worse).toBeLessThanOrEqual(0.05);
    expect(extraCalls).toBeLessThan(0.2);
    expect(mostRetests).toBeLessThanOrEqual(MOST_RETESTS);
  });

  test("one solid case that is broken outright is always caught", () => {
    expect(simulate("broken", suiteOf(size, [1, 0])).worse).toBe(1);
  });

  test("so is, mostly, one that the baseline passes 19 times in 20", () => {
    expect(simulate("nearly solid", suiteOf(size, [0.95, 0])).worse).toBeGreaterThan(0.8);
  });
});

test("a suite of nothing but coin flips is rarely worse", () => {
  expect(simulate("all flips", Array(100).fill([0.5, 0.5])).worse).toBeLessThanOrEqual(0.05);
});

test("a drop that is spread thin is caught by the paired test", () => {
  expect(simulate("thin drop", Array(500).fill([0.9, 0.8])).worse).toBeGreaterThan(0.95);
});
