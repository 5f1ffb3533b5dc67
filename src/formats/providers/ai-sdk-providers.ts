import type { JsonObject } from "../../base/json.js";
import { objectIn, withoutAbsent } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { providerOf } from "../../core/provider/models.js";
import type { ToolHost } from "../../core/provider/tools.js";
import { isInstruction } from "../../core/template/compile.js";
import { withMostCacheMarks } from "./fit/cache-marks.js";
import { fitClaude } from "./fit/claude.js";
import { fitGemini, GOOGLE, inCamelCase } from "./fit/gemini.js";
import { fitGpt } from "./fit/gpt.js";
import { isInstructionOrResult, withMediaAsUser, withoutBlanks } from "./fit/messages.js";
import { fitted, TITLES, withoutPlace, withParametersOf } from "./fit/parameters.js";
import { withCustomToolsAsFunctions, withToolsOf } from "./fit/tools.js";
import type { Chat, Fit } from "./fit/types.js";

/** How one of the AI SDK's providers takes what is not common to them all. */
export interface Provider {
  /** The keys of `providerOptions` that it reads. */
  keys: string[];
  /** Whose tools it can run. */
  host?: ToolHost;
  /** It adds the budget for thinking to the token limit, though the prompt's limit includes it. */
  addsThinkingBudget?: true;
  fit: Fit;
  /** Its options, for a chat that has only the parameters which are no common setting. */
  options(chat: Chat): JsonObject;
}

const OPENAI_OPTIONS = `forceReasoning logprobs metadata parallelToolCalls promptCacheKey promptCacheOptions
  promptCacheRetention reasoningEffort safetyIdentifier serviceTier store strictJsonSchema systemMessageMode
  textVerbosity user`;
const CHAT_OPTIONS = "logitBias prediction";
const RESPONSES_OPTIONS = `contextManagement conversation include instructions maxToolCalls previousResponseId
  reasoningContext reasoningMode reasoningSummary truncation`;
const ANTHROPIC_OPTIONS = `anthropicBeta cacheControl container contextManagement disableParallelToolUse effort
  fallbacks inferenceGeo mcpServers metadata sendReasoning speed structuredOutputMode taskBudget thinking toolStreaming`;
const GOOGLE_OPTIONS = `audioTimestamp cachedContent imageConfig labels mediaResolution responseModalities
  retrievalConfig safetySettings serviceTier structuredOutputs thinkingConfig threshold`;
const BEDROCK_OPTIONS =
  "additionalModelRequestFields anthropicBeta guardrailConfig reasoningConfig serviceTier";

/** The model is such as `openai/gpt-4o`, or `openai.chat/gpt-4o` for one of the SDK's objects. */
export function providerFor(model: string): Provider {
  const words = providerOf(model)?.split(".") ?? [];
  const [name] = words;
  if (words.includes("anthropic")) return ANTHROPIC;
  if (name === "openai" || name === "azure") return openAI(name, words[1]);
  if (name === "bedrock" || name === "amazon-bedrock") return BEDROCK;
  if (name && GOOGLE.includes(name)) return GEMINI;
  return {
    keys: name ? [name] : [],
    fit: (chat) => fitted(chat, withOnlyFunctions, withMediaAsUser(isInstructionOrResult)),
    options: ({ parameters }) => inCamelCase(parameters),
  };
}

const withOnlyFunctions: Fit = (chat) =>
  fitted(chat, withToolsOf(undefined, `the AI SDK's provider for ${chat.model}`), withCustomToolsAsFunctions);

function openAI(name: string, api: string | undefined): Provider {
  const isChat = api === "chat";
  return {
    // Azure's chat models read OpenAI's key.
    keys: [...new Set([name, "openai"])],
    host: isChat ? undefined : "openai",
    fit: (chat) =>
      fitted(
        { ...chat, model: chat.model.replace(/^[^/]*/, name) },
        withParametersOf("openai", "responses"),
        isChat ? withOnlyFunctions : withToolsOf("openai", TITLES.responses),
        fitGpt,
        withMostCacheMarks(0, "OpenAI"),
        withMediaAsUser(isChat ? isInstructionOrResult : isInstruction),
      ),
    options: (chat) => {
      const { verbosity, top_logprobs, reasoning, ...rest } = chat.parameters;
      const { summary, mode, context } = objectIn(reasoning);
      const format = chat.responseFormat;
      return known(chat, `${OPENAI_OPTIONS} ${isChat ? CHAT_OPTIONS : RESPONSES_OPTIONS}`, {
        // This provider is strict unless told otherwise, and strict mode refuses many a valid schema.
        strictJsonSchema: format?.type === "json_schema" ? format.json_schema.strict === true : undefined,
        ...inCamelCase(rest),
        ...withoutAbsent({ prediction: rest.prediction, logprobs: top_logprobs, textVerbosity: verbosity }),
        reasoningSummary: summary,
        reasoningMode: mode,
        reasoningContext: context,
      });
    },
  };
}

const ANTHROPIC: Provider = {
  keys: ["anthropic"],
  host: "anthropic",
  addsThinkingBudget: true,
  fit: (chat) => {
    // The SDK has a way of its own to JSON with no schema, and closes a schema's objects by itself.
    const fit = fitClaude({ ...chat, responseFormat: undefined });
    return { ...fit, responseFormat: chat.responseFormat };
  },
  options: (chat) => {
    const { reasoning_effort, parallel_tool_calls, user, betas, output_config, ...rest } = chat.parameters;
    return known(chat, ANTHROPIC_OPTIONS, {
      ...withoutAbsent({
        effort: reasoning_effort,
        anthropicBeta: betas,
        disableParallelToolUse: parallel_tool_calls === undefined ? undefined : !parallel_tool_calls,
        metadata: user === undefined ? undefined : { userId: user },
      }),
      ...inCamelCase({ ...objectIn(output_config), ...rest }),
    });
  },
};

const GEMINI: Provider = {
  // Vertex's models read this key where they do not find their own.
  keys: ["google"],
  host: "google",
  fit: fitGemini,
  options: (chat) => {
    const { modalities, ...rest } = chat.parameters;
    const responseModalities = modalities && [modalities].flat().map((each) => String(each).toUpperCase());
    return known(chat, GOOGLE_OPTIONS, { ...inCamelCase(rest), responseModalities });
  },
};

const BEDROCK: Provider = {
  keys: ["bedrock"],
  addsThinkingBudget: true,
  fit: (given) => {
    const chat = fitted(given, withOnlyFunctions, withMediaAsUser(isInstruction), withoutBlanks);
    const isTaken = /^(low|medium|high|xhigh|max)$/.test(String(chat.parameters.reasoning_effort));
    return isTaken ? chat : withoutPlace(chat, ["reasoning_effort"], "Bedrock, at this level,");
  },
  options: (chat) => {
    const { reasoning_effort, thinking, additionalModelRequestFields, ...others } = chat.parameters;
    const rest = inCamelCase(others);
    const reasoning = withoutAbsent({
      ...objectIn(rest.reasoningConfig),
      ...inCamelCase(objectIn(thinking)),
      ...(reasoning_effort && { maxReasoningEffort: reasoning_effort }),
    });
    const reasoningConfig = Object.keys(reasoning).length > 0 ? reasoning : undefined;
    return known(chat, BEDROCK_OPTIONS, { ...rest, reasoningConfig, additionalModelRequestFields });
  },
};

/** A provider ignores an option that it does not know, with no word. One that is newer than these lists may work. */
function known(chat: Chat, names: string, given: Parameters<typeof withoutAbsent>[0]): JsonObject {
  const options = withoutAbsent(given);
  const taken = names.split(/\s+/);
  const unknown = Object.keys(options).filter((name) => !taken.includes(name));
  if (unknown.length > 0) {
    chat.warnings.push({
      field: unknown[0],
      message: `the AI SDK's provider for ${chat.model} may ignore ${listOf(unknown)}`,
      hint: "if the provider has such an option, write it under providerOptions",
    });
  }
  return options;
}
