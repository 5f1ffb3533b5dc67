import { join, posix } from "node:path";
import { asJson } from "../../base/json.js";
import {
  checkExpected,
  checkLimit,
  checkString,
  checkTool,
  type Finding,
  Undecided,
} from "../../core/eval/checks.js";
import type { CheckResult } from "../../core/eval/result.js";
import type { Attempt } from "../../core/eval/run.js";
import type { Evaluator } from "../../core/suite/suite.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Caller } from "../models/caller.js";
import { ModelError } from "../models/faults.js";
import type { Answers } from "./answers.js";
import { type CommandSetting, runCommand } from "./command.js";
import { isJudged, judgeCall } from "./judge.js";
import { timedMatcher } from "./patterns.js";
import type { PlannedCase, Side } from "./plan.js";
import { type Reading, readingOf, type View, viewOf } from "./reading.js";

interface Tools {
  caller: Caller;
  answers: Answers;
  signal: AbortSignal;
  /** Absent where no command may run. */
  commands: Pick<CommandSetting, "env" | "seconds"> | undefined;
}

/** Gets one answer to a case, and checks it. */
export class Grader {
  /** What to do about the calls that failed. */
  readonly hints = new Set<string>();
  private readonly matches = timedMatcher();

  constructor(
    private readonly repo: Repo,
    private readonly tools: Tools,
  ) {}

  async attempt(side: Side, one: PlannedCase, repeat: number): Promise<Attempt> {
    const attempt: Attempt = { status: "passed", answer: null, checks: [] };
    try {
      this.tools.signal.throwIfAborted();
      attempt.answer = await this.tools.answers.get(one.request, repeat);
    } catch (error) {
      return { ...attempt, status: "error", checks: [this.unmade("call", error)] };
    }

    const reading = readingOf(attempt.answer, side, one);
    if ("unfit" in reading) return { ...attempt, status: "failed", checks: [reading.unfit] };
    if (one.expected !== undefined) {
      const { holds, reason } = checkExpected(one.expected, reading.text, reading.output);
      attempt.checks.push({ name: "expected", passed: holds, reason });
    }
    for (const evaluator of [...side.suite.evaluators, ...one.evaluators]) {
      const { name, not, output } = evaluator;
      const view = viewOf(evaluator, reading);
      try {
        const finding = view && (await this.find(evaluator, { side, one, reading, view, repeat }));
        // A field that is not there fails under `not` too.
        const passed = finding !== undefined && finding.holds !== not;
        attempt.checks.push({ name, passed, reason: finding?.reason ?? `the answer has no field ${output}` });
      } catch (error) {
        attempt.checks.push(this.unmade(name, error));
        attempt.status = "error";
      }
    }
    if (attempt.status === "passed" && attempt.checks.some(({ passed }) => !passed))
      attempt.status = "failed";
    return attempt;
  }

  private async find(
    evaluator: Evaluator,
    {
      side,
      one,
      reading,
      view,
      repeat,
    }: { side: Side; one: PlannedCase; reading: Reading; view: View; repeat: number },
  ): Promise<Finding> {
    const { caller, answers, commands, signal } = this.tools;
    const { suite } = side;
    if (isJudged(evaluator)) {
      const call = judgeCall(caller, evaluator, { suite, one, reading, view });
      return call.read(await answers.get(call, repeat, call.read));
    }
    switch (evaluator.kind) {
      case "string":
        return checkString(evaluator.string, view, one.row, this.matches);
      case "tool":
        return checkTool(evaluator, reading.answer, one.row);
      case "limit":
        return checkLimit(evaluator, reading.answer);
      case "command": {
        if (!commands) throw new Undecided("a command runs only with `prompts eval` on the command line");
        const toolCalls = reading.answer.toolCalls.map(asJson);
        const input = { name: one.name, case: one.row, answer: view.text, output: view.value, toolCalls };
        const cwd = join(this.repo.root, posix.dirname(suite.file));
        return runCommand(evaluator, input, { ...commands, cwd, signal });
      }
    }
  }

  /** A check that could not be made. Anything else that was thrown is a bug, and ends the run. */
  private unmade(name: string, thrown: unknown): CheckResult {
    const { signal, answers } = this.tools;
    const error = signal.aborted && thrown === signal.reason ? answers.interrupted() : thrown;
    if (error instanceof ModelError && error.hint) this.hints.add(error.hint);
    if (error instanceof ModelError || error instanceof Undecided)
      return { name, passed: false, reason: error.message };
    throw error;
  }
}
