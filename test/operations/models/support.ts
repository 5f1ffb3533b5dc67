import type { Prompt } from "../../../src/core/prompt/types.js";
import { Caller } from "../../../src/operations/models/caller.js";
import type { SendOptions } from "../../../src/operations/models/connection.js";
import type { ModelError } from "../../../src/operations/models/faults.js";
import { type Script, startModel } from "../../support/model-server.js";

export const GPT = "openai/gpt-4o-mini";
export const CLAUDE = "anthropic/claude-sonnet-4-5";

/** Each protocol, streamed and not. */
export const WAYS = [GPT, CLAUDE].flatMap((model) => [false, true].map((streams) => ({ model, streams })));

export function promptOf(more: Partial<Prompt> = {}): Prompt {
  return {
    model: GPT,
    modelParameters: { max_tokens: 50 },
    messages: [{ role: "user", content: "Hello" }],
    inputs: [],
    ...more,
  };
}

/** A scripted model, and a way to ask it. */
export async function asking(
  script: Script,
  { model = GPT, streams = false, env = {}, concurrency = 8 } = {},
) {
  const server = await startModel(script);
  const caller = new Caller({ env: { ...server.env, ...env }, concurrency });
  const shown: string[] = [];
  const onText = streams ? (text: string) => void shown.push(text) : undefined;
  const ask = (options: SendOptions = {}) =>
    caller.send(caller.prepare(promptOf({ model }), {}), { onText, ...options });
  const failure = () =>
    ask().then(
      (answer) => Promise.reject(new Error(`it answered: ${answer.text}`)),
      (error: ModelError) => error,
    );
  return { server, ask, failure, shown };
}
