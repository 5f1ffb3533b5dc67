import { describeProblem, InvalidError, type Problem } from "../../base/errors.js";
import { judgeOf } from "../../core/eval/judge-question.js";
import type { Subject } from "../../core/eval/run.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Run } from "../../core/results/run.js";
import type { Evaluator, FittedCase, Suite } from "../../core/suite/suite.js";
import { type Answer, answerOf } from "../../formats/providers/answer.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Caller, modelOf } from "../models/caller.js";
import { fitCases } from "../suites/load.js";
import { digestOf, type Request } from "./answers.js";
import type { Job, PromptText } from "./jobs.js";

export interface PlannedCase extends FittedCase {
  request: Request;
}

/** One text with one model, and every case checked against it. */
export interface Side {
  subject: Subject;
  suite: Suite;
  /** The shape that its answers must have. */
  answer: Answer;
  tools: Prompt["tools"];
  cases: PlannedCase[];
  /** It is only there to be compared with. */
  isBaseline: boolean;
  /** The recorded run that stands in for it. */
  recorded?: Run;
}

export interface Pairing {
  candidate: Side;
  baseline: Side | undefined;
  notCompared: string | undefined;
}

export interface Plan {
  pairings: Pairing[];
  /** Each once, however many pairings have it. */
  sides: Side[];
}

/** Fills the prompt with every case, so that whatever is wrong with one shows before the first call. */
export function planFor(
  repo: Repo,
  caller: Caller,
  jobs: readonly Job[],
  models: readonly string[] = [],
): Plan {
  const sides = new Map<string, Side>();
  const warnings = new Map<string, Problem>();
  const sideOf = (text: PromptText, suite: Suite, model: string): Side => {
    const key = JSON.stringify([text.name, text.version, text.digest, suite.digest, model]);
    const warn = (problem: Problem): void => void warnings.set(describeProblem(problem), problem);
    const side = sides.get(key) ?? newSide(caller, text, suite, model, warn);
    sides.set(key, side);
    return side;
  };
  const pairings = jobs.flatMap(({ subject, suite, baseline, notCompared }) =>
    (models.length > 0 ? [...new Set(models)] : [ownModel(subject)]).map((model) => {
      const candidate = Object.assign(sideOf(subject, suite, model), { isBaseline: false });
      const before = baseline && sideOf(baseline, suite, baseline.prompt.model ?? model);
      return { candidate, baseline: before, notCompared };
    }),
  );
  for (const [message, { hint }] of [...warnings].slice(0, 20)) repo.warn(message, hint);
  return { pairings, sides: [...sides.values()] };
}

function ownModel({ name, prompt }: PromptText): string {
  return saying(name, () => modelOf(prompt));
}

function newSide(
  caller: Caller,
  { name, version, digest, prompt }: PromptText,
  suite: Suite,
  model: string,
  warn: (problem: Problem) => void,
): Side {
  const fitted = saying(version === "working" ? "" : `${name} ${version}`, () => fitCases(suite, prompt));
  for (const problem of fitted.warnings) warn(problem);
  return {
    subject: { name, version, digest, model, isOwnModel: model === prompt.model, host: caller.hostOf(model) },
    suite,
    answer: answerOf(prompt),
    tools: prompt.tools,
    cases: withRequests(caller, fitted.cases, prompt, model, warn),
    isBaseline: true,
  };
}

function withRequests(
  caller: Caller,
  cases: readonly FittedCase[],
  prompt: Prompt,
  model: string,
  warn: (problem: Problem) => void,
): PlannedCase[] {
  const seen = new Map<string, number>();
  return cases.map((one) => {
    const prepare = () => caller.prepare(prompt, one.values, { model });
    const call = saying(one.name, prepare, { file: one.file, line: one.line });
    for (const problem of call.warnings) warn(problem);
    // Cases that send the same request each get an answer of their own, or one fluke would count many times.
    const digest = digestOf(call);
    const twins = seen.get(digest) ?? 0;
    seen.set(digest, twins + 1);
    return { ...one, request: { digest: twins === 0 ? digest : `${digest}.${twins}`, prepare } };
  });
}

/** Adds what a fault is about. */
function saying<T>(topic: string, action: () => T, place?: Pick<Problem, "file" | "line">): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InvalidError) || topic === "") throw error;
    throw new InvalidError(
      error.problems.map((problem) => ({ ...place, ...problem, message: `${topic}: ${problem.message}` })),
    );
  }
}

export function evaluatorsOf({ evaluators, cases }: Suite): Evaluator[] {
  return [...evaluators, ...cases.flatMap((one) => one.evaluators)];
}

/** Judges included. */
export function modelsIn({ sides }: Plan): Set<string> {
  const judgesOf = (suite: Suite): string[] =>
    evaluatorsOf(suite).flatMap((evaluator) => judgeOf(evaluator, suite.judge) ?? []);
  return new Set(sides.flatMap(({ subject, suite }) => [subject.model, ...judgesOf(suite)]));
}
