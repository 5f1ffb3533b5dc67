import type { Problem } from "../../base/errors.js";
import { type Json, listIn, objectIn } from "../../base/json.js";
import type { Message, Prompt } from "../prompt/types.js";
import { isOpenAIModel, needsTokenLimit, refusesPrefill } from "../provider/models.js";
import { tokenLimitIn } from "../provider/spellings.js";

// Text is a patch and a setting a minor, yet a few such edits make a provider refuse the call. No adapter can
// mend them without changing the reply, so the author hears of them before the callers do.

/** Anthropic's SDK allows an hour for 128,000 tokens, and waits ten minutes for an answer that is not streamed. */
const MOST_UNSTREAMED_TOKENS = 21_333;

interface Refusal extends Problem {
  holds(prompt: Prompt, model: string): boolean;
}

const REFUSALS: Refusal[] = [
  {
    field: "messages",
    message: "only instructions are left, which the provider refuses from callers that add no turn",
    hint: "keep a user's message",
    holds: (prompt, model) =>
      (needsTokenLimit(model) || /^(google\/)?gemini-/.test(model)) &&
      !prompt.demonstrations &&
      turnsOf(prompt).length === 0,
  },
  {
    field: "messages",
    message: "the last message is the assistant's, which this Claude refuses",
    hint: "end with a user's message",
    holds: ({ messages }, model) => {
      const last = messages.at(-1);
      return refusesPrefill(model) && !!last && "role" in last && last.role === "assistant";
    },
  },
  {
    field: "modelParameters",
    message: `with a token limit above ${MOST_UNSTREAMED_TOKENS}, Anthropic's SDK throws for callers that neither stream nor give their client a timeout`,
    hint: "lower the limit",
    holds: ({ modelParameters }, model) =>
      needsTokenLimit(model) &&
      !modelParameters?.stream &&
      Number(tokenLimitIn(modelParameters)) > MOST_UNSTREAMED_TOKENS,
  },
  {
    field: "messages",
    message: 'no message has the word "JSON", without which OpenAI refuses the format json_object',
    hint: "ask for JSON in the text",
    holds: ({ responseFormat, messages }, model) =>
      isOpenAIModel(model) &&
      responseFormat?.type === "json_object" &&
      !/json/i.test(JSON.stringify(messages)),
  },
  {
    field: "messages",
    message: "a message's name has a space or one of < > | \\ /, which OpenAI refuses",
    hint: "use letters, digits, - and _",
    holds: ({ messages }, model) =>
      isOpenAIModel(model) && messages.some((one) => "name" in one && /[\s<>|\\/]/.test(String(one.name))),
  },
  {
    field: "modelParameters",
    message: "OpenAI refuses stream_options from callers that do not stream",
    hint: "let the callers that stream pass it",
    holds: ({ modelParameters }, model) =>
      isOpenAIModel(model) && !!modelParameters?.stream_options && !modelParameters.stream,
  },
  {
    field: "messages",
    message: "a message has audio, which Claude refuses",
    hint: "choose a model that takes audio",
    holds: ({ messages }, model) =>
      needsTokenLimit(model) &&
      messages.some(
        (one) =>
          "content" in one &&
          listIn(one.content as Json).some((part) => objectIn(part).type === "input_audio"),
      ),
  },
];

function turnsOf({ messages }: Prompt): Message[] {
  return messages.filter((one): one is Message => "role" in one && !/^(system|developer)$/.test(one.role));
}

/** Why a call that the provider took for `before` may fail for `after`. */
export function newRefusals(before: Prompt, after: Prompt): Problem[] {
  const applies = ({ holds }: Refusal, prompt: Prompt): boolean => holds(prompt, prompt.model ?? "");
  return REFUSALS.filter((refusal) => applies(refusal, after) && !applies(refusal, before)).map(
    ({ field, message, hint }) => ({
      field,
      message,
      hint: `${hint}, or keep the edit from pinned callers with \`prompts save --bump major\``,
    }),
  );
}
