import { textIn } from "./messages.js";
import { adjusted, fitted, without } from "./parameters.js";
import type { Chat, Fit } from "./types.js";

// What OpenAI's models refuse. The AI SDK's provider for OpenAI keeps a catalog of the same facts.

/** The o series and GPT-5 onwards. */
export function isReasoningModel(model: string): boolean {
  return /^(openai\/|azure\/)?(ft:)?(o\d+(-|:|$)|gpt-([5-9]|[12]\d)(?!\d|-chat))/.test(model);
}

/** GPT-3.5 and GPT-4, which do not reason. */
export function isEarlyGpt(model: string): boolean {
  return /^(openai\/|azure\/)?(ft:)?(chat)?gpt-[34]/.test(model);
}

/** These models reason only when asked to. */
const REASONS_ON_REQUEST = /gpt-5\.[124](-mini|-nano)?(-\d{4}-|$)/;

const withoutSamplingWhileReasoning: Fit = (chat) => {
  const { model, parameters } = chat;
  if (!isReasoningModel(model)) return chat;
  const effort = parameters.reasoning_effort ?? (REASONS_ON_REQUEST.test(model) ? "none" : undefined);
  const sampling = [
    "top_p",
    "logprobs",
    "top_logprobs",
    ...(parameters.temperature === 1 ? [] : ["temperature"]),
  ];
  const refused = [
    "frequency_penalty",
    "presence_penalty",
    "logit_bias",
    ...(effort === "none" ? [] : sampling),
  ];
  if (!/o1|o3-mini/.test(model)) refused.push("stop");
  return without(chat, refused, `${model} is a reasoning model`);
};

const withoutReasoningOnEarlyModels: Fit = (chat) =>
  isEarlyGpt(chat.model)
    ? without(chat, ["reasoning_effort", "reasoning", "verbosity"], `${chat.model} is no reasoning model`)
    : chat;

const withLogprobsForTheTop: Fit = (chat) =>
  chat.parameters.top_logprobs === undefined
    ? chat
    : { ...chat, parameters: { ...chat.parameters, logprobs: true } };

const withKnownTier: Fit = (chat) =>
  chat.parameters.service_tier === "standard_only" || chat.parameters.service_tier === "standard"
    ? adjusted(chat, "service_tier", "default", "that is OpenAI's name for it")
    : chat;

const needingTheWordJson: Fit = (chat) => {
  if (
    chat.responseFormat?.type === "json_object" &&
    !chat.messages.some((each) => /json/i.test(textIn(each)))
  ) {
    const message = 'OpenAI refuses the format json_object unless a message has the word "JSON"';
    chat.warnings.push({
      field: "response_format",
      message,
      hint: "ask for JSON in the text, or give a schema",
    });
  }
  return chat;
};

export function fitGpt(chat: Chat): Chat {
  return fitted(
    chat,
    withoutSamplingWhileReasoning,
    withoutReasoningOnEarlyModels,
    withLogprobsForTheTop,
    withKnownTier,
    needingTheWordJson,
  );
}
