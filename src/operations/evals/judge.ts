import type { ModelAnswer } from "../../core/eval/answer.js";
import { type Finding, Undecided } from "../../core/eval/checks.js";
import { type JudgedCheck, judgeOf, judgeQuestion } from "../../core/eval/judge-question.js";
import { readVerdict } from "../../core/eval/judge-reply.js";
import type { Evaluator, FittedCase, Suite } from "../../core/suite/suite.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Caller } from "../models/caller.js";
import { digestOf, type Request } from "./answers.js";
import type { Reading, View } from "./reading.js";

export interface JudgeCall extends Request {
  /** Throws `Undecided` where the reply holds no verdict. */
  read(reply: ModelAnswer): Finding;
}

export function isJudged(evaluator: Evaluator): evaluator is Evaluator & JudgedCheck {
  return evaluator.kind === "rubric" || evaluator.kind === "llm" || evaluator.kind === "uses";
}

export function judgeCall(
  caller: Caller,
  evaluator: Evaluator & JudgedCheck,
  { suite, one, reading, view }: { suite: Suite; one: FittedCase; reading: Reading; view: View },
): JudgeCall {
  const calls = evaluator.output === undefined ? reading.answer.toolCalls : [];
  const told = calls.map((call) => `[calls the tool ${call.name} with ${JSON.stringify(call.arguments)}]`);
  const answer = [view.text, ...told].filter(Boolean).join("\n");
  const question = judgeQuestion(evaluator, one, answer, sha256(answer).slice(0, 12));
  const messages = [
    { role: "system", content: question.system },
    { role: "user", content: question.user },
  ];
  const parameters = { temperature: 0, max_tokens: 4096 };
  const call = caller.prepareMessages(judgeOf(evaluator, suite.judge) ?? "", messages, { parameters });
  return {
    digest: digestOf(call),
    prepare: () => call,
    read({ text, ending }) {
      if (ending === "complete") return readVerdict(text, question);
      throw new Undecided(ending === "refused" ? "the judge refused" : "the judge's reply was cut off");
    },
  };
}
