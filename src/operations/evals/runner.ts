import { setImmediate } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import { type Retest, settle, type Tally } from "../../core/eval/retest.js";
import type { Attempt, CaseRun, Difference, Progress } from "../../core/eval/run.js";
import type { Grader } from "./grader.js";
import type { PlannedCase, Side } from "./plan.js";

export type AskedCase = CaseRun & { tally: Tally };

/** A case that passed on one side only. `before` is absent where a recorded run stood in. */
export interface Suspect {
  index: number;
  baseline: Side;
  candidate: Side;
  before: AskedCase | undefined;
  after: AskedCase;
}

export interface Settled extends Difference {
  /** The baseline did not repeat its recorded result. */
  isStale: boolean;
}

export type Tick = Omit<Progress, "calls" | "cached" | "cost">;

/** Cached answers never wait, so timers, signals and a server's other requests are given a turn this often. */
const LONGEST_STRETCH_MS = 50;

/** Asks the cases, a few at a time. */
export class Runner {
  private readonly cases: LimitFunction;
  private readonly attempts: LimitFunction;
  private readonly tick: Tick = { phase: "cases", done: 0, total: 0, passed: 0, failed: 0, errors: 0 };
  private turnAt = performance.now();

  constructor(
    private readonly grader: Grader,
    concurrency: number,
    private readonly onTick: (tick: Tick) => void,
  ) {
    this.cases = pLimit(concurrency);
    this.attempts = pLimit(concurrency);
  }

  async askAll(sides: readonly Side[]): Promise<Map<Side, AskedCase[]>> {
    this.begin("cases", sides.flatMap((side) => side.cases).length);
    const askSide = async (side: Side): Promise<[Side, AskedCase[]]> => [
      side,
      await this.cases.map(side.cases, async (one) => {
        const asked = await this.ask(side, one);
        if (!side.isBaseline) this.tick[asked.status === "error" ? "errors" : asked.status]++;
        this.step();
        return asked;
      }),
    ];
    return new Map(await Promise.all(sides.map(askSide)));
  }

  settleAll(groups: readonly Suspect[][]): Promise<Settled[][]> {
    const total = groups.flat().length;
    if (total > 0) this.begin("differences", total);
    const settleOne = async (suspect: Suspect): Promise<Settled> => {
      const settled = await this.settle(suspect);
      this.step();
      return settled;
    };
    return Promise.all(groups.map((suspects) => this.cases.map(suspects, settleOne)));
  }

  private async settle(suspect: Suspect): Promise<Settled> {
    const { index, baseline, candidate, after } = suspect;
    const caseOf = ({ cases }: Side) => cases[index] as PlannedCase;
    const before = suspect.before ?? (await this.ask(baseline, caseOf(baseline)));
    const retest: Retest = {
      suspicion: after.status === "failed" ? "broke" : "fixed",
      baseline: { ...before.tally },
      candidate: { ...after.tally },
      retests: 0,
    };
    const settled: Settled = {
      name: after.name,
      change: null,
      baseline: { ...before, tally: retest.baseline },
      candidate: { ...after, tally: retest.candidate },
      isStale: before.status === after.status,
    };
    if (before.status === "error") return { ...settled, error: errorIn(before) };
    if (settled.isStale) return { ...settled, change: "flaky" };

    for (; ; retest.retests++) {
      const change = settle(retest, candidate.cases.length);
      if (change) return { ...settled, change };
      const repeat = candidate.suite.repeat + retest.retests;
      const again = async (side: Side, tally: Tally): Promise<Attempt> =>
        counted(await this.attempt(side, caseOf(side), repeat), tally);
      const attempts = await Promise.all([
        again(baseline, retest.baseline),
        again(candidate, retest.candidate),
      ]);
      const unmade = attempts.find(({ status }) => status === "error");
      if (unmade) return { ...settled, error: errorIn(unmade) };
    }
  }

  private async ask(side: Side, one: PlannedCase): Promise<AskedCase> {
    const tally = { asked: 0, passed: 0 };
    const attempts = await Promise.all(
      Array.from({ length: side.suite.repeat }, async (_, repeat) =>
        counted(await this.attempt(side, one, repeat), tally),
      ),
    );
    const worst = attempts.reduce((a, b) => (SEVERITY[b.status] > SEVERITY[a.status] ? b : a));
    const { name, values, expected } = one;
    return { name, values, expected, ...worst, tally };
  }

  private attempt(side: Side, one: PlannedCase, repeat: number): Promise<Attempt> {
    return this.attempts(async () => {
      if (performance.now() - this.turnAt > LONGEST_STRETCH_MS) {
        await setImmediate();
        this.turnAt = performance.now();
      }
      return this.grader.attempt(side, one, repeat);
    });
  }

  private begin(phase: Tick["phase"], total: number): void {
    this.onTick(Object.assign(this.tick, { phase, total, done: 0 }));
  }

  private step(): void {
    this.tick.done++;
    this.onTick(this.tick);
  }
}

const SEVERITY = { passed: 0, failed: 1, error: 2 };

function counted(attempt: Attempt, tally: Tally): Attempt {
  if (attempt.status !== "error") tally.asked++;
  if (attempt.status === "passed") tally.passed++;
  return attempt;
}

function errorIn({ checks }: Attempt): string {
  return checks.flatMap(({ passed, reason }) => (passed ? [] : reason)).join("; ");
}
