import type { Json, JsonObject } from "../../../base/json.js";
import { listIn, objectIn, withoutAbsent } from "../../../base/json.js";
import { listOf } from "../../../base/text.js";
import type { Message } from "../../../core/prompt/types.js";
import { generationOf, refusesPrefill } from "../../../core/provider/models.js";
import { tokenLimitIn } from "../../../core/provider/spellings.js";
import { isInstruction } from "../../../core/template/compile.js";
import { withMostCacheMarks } from "./cache-marks.js";
import { partsOf, warnOfPrefill, withMediaAsUser, withoutBlanks, withoutSpeakers } from "./messages.js";
import { adjusted, fitted, stopsOf, TITLES, without, withParametersOf } from "./parameters.js";
import { withCustomToolsAsFunctions, withFunctionsAsTools, withPlainChoice, withToolsOf } from "./tools.js";
import type { Chat, Fit } from "./types.js";

// What Anthropic's API and models refuse. The AI SDK's provider for Anthropic keeps a catalog of the same facts.

const API = TITLES.anthropic;
const SAMPLING = ["temperature", "top_p", "top_k"];

const withKnownThinking: Fit = (chat) => {
  const { type, budgetTokens, budget_tokens = budgetTokens, ...rest } = objectIn(chat.parameters.thinking);
  if (type !== "enabled") return chat;
  if (generationOf(chat.model) >= 4.7)
    return adjusted(chat, "thinking", { ...rest, type: "adaptive" }, `${chat.model} takes no budget`);
  // Between calls of tools a budget may be for several answers, and so be above the limit of one.
  if (!chat.tools && Number(budget_tokens) >= Number(tokenLimitIn(chat.parameters)))
    return without(chat, ["thinking"], "its budget is not below max_tokens");
  const thinking = withoutAbsent({ type, budget_tokens, ...rest });
  return { ...chat, parameters: { ...chat.parameters, thinking } };
};

const withKnownSampling: Fit = (chat) => {
  const { temperature, top_p, thinking } = chat.parameters;
  const generation = generationOf(chat.model);
  if (generation >= 4.7) return without(chat, SAMPLING, `${chat.model} takes no such setting`);
  if ((objectIn(thinking).type ?? "disabled") !== "disabled") {
    const refused = SAMPLING.filter((name) => name !== "temperature" || temperature !== 1);
    return without(chat, refused, "thinking is on");
  }
  const single =
    generation >= 4.1 && temperature !== undefined && top_p !== undefined
      ? without(chat, ["top_p"], `${chat.model} takes either it or temperature`)
      : chat;
  return Number(temperature) > 1 ? adjusted(single, "temperature", 1, `${API} takes no more`) : single;
};

const withKnownEffort: Fit = (chat) => {
  const { model, parameters } = chat;
  if (generationOf(model) < (model.includes("opus") ? 4.5 : 4.6))
    return without(chat, ["reasoning_effort"], `${model} takes no effort`);
  const isTooLow = parameters.reasoning_effort === "none" || parameters.reasoning_effort === "minimal";
  return isTooLow ? adjusted(chat, "reasoning_effort", "low", `${API} takes no less`) : chat;
};

/** The caller counts on the call of a tool that is forced, so the choice itself is never loosened. */
const withForcedToolFirst: Fit = (chat) => {
  const { tool_choice = "auto", thinking } = chat.parameters;
  if (tool_choice === "auto" || tool_choice === "none") return chat;
  if (generationOf(chat.model) > 5 && !chat.model.includes("haiku")) {
    const message = `tool_choice forces a tool, which ${chat.model} refuses`;
    chat.warnings.push({
      field: "tool_choice",
      message,
      hint: "ask for the tool in the text, or give the answer a schema",
    });
  }
  return objectIn(thinking).type === "enabled"
    ? without(chat, ["thinking"], "tool_choice forces a tool")
    : chat;
};

const withoutBlankStops: Fit = (chat) => {
  const all = stopsOf(chat) ?? [];
  const stops = all.filter((stop) => /\S/.test(String(stop)));
  if (stops.length === all.length) return chat;
  const reason = `${API} takes none of white space alone`;
  return stops.length > 0 ? adjusted(chat, "stop", stops, reason) : without(chat, ["stop"], reason);
};

const withKnownTier: Fit = (chat) => {
  const { service_tier: tier = "auto" } = chat.parameters;
  if (tier === "auto" || tier === "standard_only") return chat;
  return without(chat, ["service_tier"], `${API} has no tier ${tier}`);
};

const withUserAsOnlyMetadata: Fit = (chat) => {
  const { userId, user_id = userId, ...others } = objectIn(chat.parameters.metadata);
  const extra = Object.keys(others).map((key) => `metadata.${key}`);
  if (extra.length > 0) {
    const message = `${API} takes nothing in metadata but user_id, so ${listOf(extra)} cannot be sent`;
    chat.warnings.push({ field: "metadata", message, hint: "keep such facts in a trace's attributes" });
  }
  const {
    metadata: _,
    safety_identifier,
    user = safety_identifier ?? user_id,
    ...parameters
  } = chat.parameters;
  return { ...chat, parameters: withoutAbsent({ ...parameters, user }) };
};

const withoutBareJson: Fit = (chat) => {
  if (chat.responseFormat?.type !== "json_object") return chat;
  const message = `the format json_object is left out, since ${API} takes JSON only with a schema`;
  chat.warnings.push({
    field: "response_format",
    message,
    hint: "give a schema, or ask for JSON in the text",
  });
  return { ...chat, responseFormat: undefined };
};

/** Other providers put such as `:` and `.` in the id of a call. */
const withPlainCallIds: Fit = (chat) => {
  const plain = (id: Json | undefined): string =>
    String(id).replace(/[^\w-]/g, (sign) => `_${sign.charCodeAt(0)}`);
  const messages = chat.messages.map(({ tool_calls, tool_call_id, ...message }) => ({
    ...message,
    ...(tool_call_id && { tool_call_id: plain(tool_call_id) }),
    ...(tool_calls && {
      tool_calls: listIn(tool_calls)
        .map(objectIn)
        .map((call): JsonObject => ({ ...call, id: plain(call.id) })),
    }),
  }));
  return { ...chat, messages: messages as Message[] };
};

/** A last message of the assistant's is the start of its answer, which may not end in white space. */
const withTrimmedPrefill: Fit = (chat) => {
  const index = chat.messages.findLastIndex((message) => !isInstruction(message));
  const message = chat.messages[index];
  const parts = message?.role === "assistant" && !message.tool_calls ? partsOf(message) : [];
  const last = parts.at(-1);
  if (!message || typeof last?.text !== "string") return chat;
  if (refusesPrefill(chat.model)) warnOfPrefill(chat);
  const content = parts.with(-1, { ...last, text: last.text.trimEnd() });
  return { ...chat, messages: chat.messages.with(index, { ...message, content }) };
};

export function fitClaude(chat: Chat): Chat {
  return fitted(
    chat,
    withFunctionsAsTools,
    withUserAsOnlyMetadata,
    withParametersOf("anthropic"),
    withToolsOf("anthropic", API),
    withCustomToolsAsFunctions,
    withPlainChoice,
    withKnownThinking,
    withForcedToolFirst,
    withKnownSampling,
    withKnownEffort,
    withoutBlankStops,
    withKnownTier,
    withoutBareJson,
    withMediaAsUser(isInstruction),
    withoutBlanks,
    withoutSpeakers(API),
    withPlainCallIds,
    withTrimmedPrefill,
    withMostCacheMarks(4, API),
  );
}
