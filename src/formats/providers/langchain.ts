import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, objectIn, ownValue, withoutAbsent } from "../../base/json.js";
import type { Message } from "../../core/prompt/types.js";
import { providerOf } from "../../core/provider/models.js";
import { camelCase, tokenLimitIn } from "../../core/provider/spellings.js";
import { isInstruction } from "../../core/template/compile.js";
import { anthropicSettings, blockOf } from "./anthropic.js";
import { withoutAISDKFields } from "./fit/ai-sdk-fields.js";
import { fitClaude } from "./fit/claude.js";
import { fitGemini, GOOGLE, isOnVertex } from "./fit/gemini.js";
import { openApiSchema } from "./fit/gemini-schema.js";
import { isReasoningModel } from "./fit/gpt.js";
import { needingTurn, partsOf, toolCallsOf } from "./fit/messages.js";
import { fitted, modelName, stopsOf, TITLES, withoutPlace } from "./fit/parameters.js";
import {
  toolName,
  withCustomToolsAsFunctions,
  withFunctionsAsTools,
  withoutIdleToolSettings,
} from "./fit/tools.js";
import type { Chat } from "./fit/types.js";
import { geminiConfig, partOf } from "./gemini.js";
import { fitChatCompletions } from "./openai.js";

type Content = string | { type: string; [field: string]: unknown }[];

/** For `new ChatOpenAI(fields).invoke(messages, options)`, and for LangChain's other chat models. */
export interface LangChainRequest {
  /** For the model's constructor or `initChatModel`. Settings that are not named here are in it all the same. */
  fields: { model: string; modelProvider?: string; temperature?: number; maxTokens?: number };
  messages: { role: string; content: Content }[];
  /** For `invoke` and `stream`: the tools, the answer's format, and the settings that go with a call. */
  options: { stop?: string[] };
}

/** What a chat model's class takes, which differs from one provider's to the next. */
interface Setup {
  messages: Message[];
  fields: JsonObject;
  options: JsonObject;
}

/** LangChain's names for providers, where they are not the usual prefix. */
const PROVIDERS: Record<string, string> = { azure: "azure_openai", mistral: "mistralai" };

export function toLangChain(given: Chat): LangChainRequest {
  const chat = withoutAISDKFields(given);
  const prefix = providerOf(chat.model);
  const provider = prefix ?? /^(claude|gemini)-/.exec(chat.model)?.[1] ?? "";
  // A gateway speaks chat completions, whichever model is behind it.
  const setUp = chat.keepPrefix
    ? forOpenAI
    : provider === "anthropic" || provider === "claude"
      ? forAnthropic
      : GOOGLE.includes(provider)
        ? forGemini
        : forOpenAI;
  const { messages, fields, options } = setUp(withFunctionsAsTools(chat));
  const modelProvider = chat.keepPrefix ? "openai" : prefix && (ownValue(PROVIDERS, prefix) ?? prefix);
  return {
    fields: withoutAbsent({ model: modelName(chat, prefix ? [prefix] : []), modelProvider, ...fields }),
    messages: messages.map(messageOf),
    options,
  } as unknown as LangChainRequest;
}

function forOpenAI(given: Chat): Setup {
  // LangChain sends a custom tool to the Responses API in a shape that is refused there.
  const chat = fitted(given, withCustomToolsAsFunctions, fitChatCompletions);
  const { max_tokens: _, max_completion_tokens: __, stop: ___, ...parameters } = chat.parameters;
  const take = taker(parameters);
  const strictness = new Set(
    chat.tools?.flatMap((tool) => (tool.function ? [tool.function.strict === true] : [])),
  );
  if (chat.responseFormat?.type === "json_schema" && strictness.has(false)) {
    const message = "LangChain makes every tool strict when the answer has a schema";
    chat.warnings.push({
      field: "tools",
      message,
      hint: "write each tool for strict mode, and set its `strict`",
    });
  }
  const effort = isReasoningModel(chat.model) ? take("reasoning_effort").reasoningEffort : undefined;
  const fields = withoutAbsent({
    ...take("temperature", "top_p", "frequency_penalty", "presence_penalty", "logprobs", "top_logprobs"),
    ...take("n", "logit_bias", "user", "verbosity", "prompt_cache_key", "prompt_cache_retention"),
    maxTokens: tokenLimitIn(chat.parameters),
    reasoning: effort && { effort },
    streaming: take("stream").stream,
  });
  const { toolChoice, parallelToolCalls, seed } = take("tool_choice", "parallel_tool_calls", "seed");
  const options = withoutAbsent({
    stop: stopsOf(chat),
    seed,
    tools: chat.tools as Json | undefined,
    tool_choice: toolChoice,
    parallel_tool_calls: parallelToolCalls,
    response_format: chat.responseFormat,
  });
  return {
    messages: chat.messages,
    fields: { ...fields, ...(!isEmpty(parameters) && { modelKwargs: parameters }) },
    options,
  };
}

function forAnthropic(given: Chat): Setup {
  const chat = fitted(given, fitClaude, withoutIdleToolSettings, needingTurn(TITLES.anthropic));
  const { tools, tool_choice, cache_control, container, mcp_servers, stream, ...settings } =
    anthropicSettings(chat);
  const take = taker(settings);
  const fields = withoutAbsent({
    ...take("max_tokens", "temperature", "top_p", "top_k", "stop_sequences", "thinking", "output_config"),
    ...take("betas", "inference_geo", "context_management"),
    streaming: stream,
  });
  const withBlocks = ({ cache_control: mark, ...message }: Message): Message => {
    const blocks = partsOf(message as Message).map((part) => (part.type === "file" ? blockOf(part) : part));
    const isMarked = mark !== undefined && blocks.length > 0;
    return {
      ...message,
      content: isMarked ? blocks.with(-1, { ...blocks.at(-1), cache_control: mark }) : blocks,
    } as Message;
  };
  return {
    messages: withInstructionsFirst(chat.messages.map(withBlocks)),
    fields: { ...fields, ...(!isEmpty(settings) && { invocationKwargs: settings }) },
    options: withoutAbsent({ tools, tool_choice, cache_control, container, mcp_servers }),
  };
}

function forGemini(given: Chat): Setup {
  const chat = fitted(given, fitGemini, withoutIdleToolSettings, needingTurn(TITLES.gemini));
  const {
    tools,
    toolConfig: _,
    responseMimeType,
    responseJsonSchema: schema,
    ...config
  } = geminiConfig(chat);
  const take = taker(config);
  const fields = withoutAbsent({
    ...take(
      "maxOutputTokens",
      "temperature",
      "topP",
      "topK",
      "stopSequences",
      "thinkingConfig",
      "safetySettings",
    ),
    modelProvider: isOnVertex(chat.model) ? "google-vertexai" : "google-genai",
    json: responseMimeType === "application/json" || undefined,
  });
  withoutPlace({ ...chat, parameters: config }, Object.keys(config), "LangChain's model for Gemini");
  const { tool_choice: choice } = chat.parameters;
  const withMedia = (part: JsonObject): JsonObject => {
    const { inlineData, fileData } = partOf(part);
    return inlineData || fileData ? { type: "media", ...objectIn(inlineData ?? fileData) } : part;
  };
  return {
    messages: withInstructionsFirst(chat.messages).map((message) =>
      Array.isArray(message.content) ? { ...message, content: partsOf(message).map(withMedia) } : message,
    ),
    fields,
    options: withoutAbsent({
      tools,
      tool_choice: choice === "required" ? "any" : (toolName(choice) ?? choice),
      responseSchema: schema && openApiSchema(schema),
    }),
  };
}

/** A function that removes settings from the map, and gives them in camel case. */
function taker(settings: JsonObject): (...names: string[]) => JsonObject {
  return (...names) => {
    const taken = withoutAbsent(Object.fromEntries(names.map((name) => [camelCase(name), settings[name]])));
    for (const name of names) delete settings[name];
    return taken;
  };
}

function withInstructionsFirst(messages: Message[]): Message[] {
  const content = messages.filter(isInstruction).flatMap(partsOf);
  const turns = messages.filter((message) => !isInstruction(message));
  return content.length > 0 ? [{ role: "system", content }, ...turns] : turns;
}

function messageOf(message: Message): JsonObject {
  const { role, name, tool_call_id } = message;
  const calls = toolCallsOf(message).map(({ id, name, input }) => ({
    type: "tool_call",
    id,
    name,
    args: input,
  }));
  const content = Array.isArray(message.content) ? partsOf(message) : (partsOf(message)[0]?.text ?? "");
  return withoutAbsent({
    role,
    content,
    name,
    tool_call_id,
    tool_calls: calls.length > 0 ? calls : undefined,
  });
}
