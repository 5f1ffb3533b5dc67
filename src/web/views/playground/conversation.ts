import type { JsonObject } from "../../../base/json.js";
import type { ToolCall } from "../../../core/eval/answer.js";
import type { Prompt } from "../../../core/prompt/types.js";
import { Cell } from "../../state/cell.js";
import { type Answer, evalsApi, type RunRequest } from "../../state/evals.js";
import { Failure } from "../../state/http.js";

/** Who answers: the draft or a version, with its own model or another. */
export interface Speaker {
  label: string;
  reference: string;
  prompt: Prompt;
  request: Omit<RunRequest, "append">;
}

/** One call. It is under way until it has an answer or a failure, or is stopped. */
export interface Exchange {
  /** The user's message or the tools' results. The prompt alone asks the first time. */
  asked: JsonObject[];
  /** As much as has come. */
  text: string;
  answer?: Answer;
  failure?: Failure;
  isStopped?: boolean;
}

export function isUnderWay({ answer, failure, isStopped }: Exchange): boolean {
  return !answer && !failure && !isStopped;
}

/** A chat with one speaker. It goes on with the text and values that it began with. */
export class Conversation {
  readonly exchanges = new Cell<Exchange[]>([]);
  private call: AbortController | undefined;

  constructor(readonly speaker: Speaker) {}

  /** A call that got no answer is no part of the chat, so the next takes its place. */
  async send(asked: JsonObject[]): Promise<void> {
    this.stop();
    const call = new AbortController();
    this.call = call;
    const earlier = this.exchanges.value.filter(({ answer }) => answer);
    let exchange: Exchange = { asked, text: "" };
    const update = (change: Partial<Exchange>): void => {
      exchange = { ...exchange, ...change };
      if (this.call === call) this.exchanges.set([...earlier, exchange]);
    };
    update({});
    const { reference, request } = this.speaker;
    const append = [...earlier.flatMap(turnsOf), ...asked];
    try {
      const onText = (text: string): void => update({ text: exchange.text + text });
      const answer = await evalsApi.run(reference, { ...request, append }, call.signal, onText);
      const toolCalls = answer.toolCalls.map((one, at) => ({
        ...one,
        id: one.id || `call_${append.length}_${at}`,
      }));
      update({ answer: { ...answer, toolCalls }, text: answer.text });
    } catch (error) {
      update(call.signal.aborted ? { isStopped: true } : { failure: Failure.from(error) });
    }
  }

  stop(): void {
    this.call?.abort();
  }
}

function turnsOf({ asked, text, answer }: Exchange): JsonObject[] {
  const calls = (answer?.toolCalls ?? []).map(asSent);
  return [...asked, { role: "assistant", content: text, ...(calls.length > 0 && { tool_calls: calls }) }];
}

function asSent({ id, name, arguments: given }: ToolCall): JsonObject {
  const text = typeof given === "string" ? given : JSON.stringify(given);
  return { id, type: "function", function: { name, arguments: text } };
}
