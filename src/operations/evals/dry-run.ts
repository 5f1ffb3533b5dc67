import type { ModelAnswer } from "../../core/eval/answer.js";
import type { PlannedRun } from "../../core/eval/run.js";
import type { Caller } from "../models/caller.js";
import type { AnswerCache } from "./answer-cache.js";
import { cacheKey } from "./answers.js";
import { isJudged, judgeCall } from "./judge.js";
import type { PlannedCase, Side } from "./plan.js";
import { readingOf, viewOf } from "./reading.js";

/** Each answer that is still to come counts as one that all its judges will be asked about. */
export function countCalls(
  sides: readonly Side[],
  caller: Caller,
  cache: AnswerCache | undefined,
): PlannedRun[] {
  const counted = new Set<string>();
  return sides.map((side) => {
    const { subject, isBaseline, suite, cases, recorded } = side;
    const planned = { ...subject, isBaseline, cases: cases.length, calls: 0, cached: 0 };
    const count = (digest: string, repeat: number): ModelAnswer | undefined => {
      const key = cacheKey(digest, repeat);
      const answer = cache?.get(key);
      planned[answer || counted.has(key) ? "cached" : "calls"]++;
      counted.add(key);
      return answer;
    };
    for (const one of recorded ? [] : cases) {
      for (let repeat = 0; repeat < suite.repeat; repeat++) {
        const answer = count(one.request.digest, repeat);
        for (const digest of judgeRequests(caller, side, one, answer)) count(digest, repeat);
      }
    }
    return planned;
  });
}

function judgeRequests(
  caller: Caller,
  side: Side,
  one: PlannedCase,
  answer: ModelAnswer | undefined,
): string[] {
  const { suite } = side;
  const evaluators = [...suite.evaluators, ...one.evaluators];
  const judged = evaluators.filter(isJudged);
  if (!answer) return judged.map((_, index) => `${one.request.digest}.judge${index}`);
  const reading = readingOf(answer, side, one);
  if ("unfit" in reading) return [];
  return judged.flatMap((evaluator) => {
    const view = viewOf(evaluator, reading);
    return view ? judgeCall(caller, evaluator, { suite, one, reading, view }).digest : [];
  });
}
