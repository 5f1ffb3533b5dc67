import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, objectIn, withoutAbsent } from "../../base/json.js";
import { snakeCase, tokenLimitIn } from "../../core/provider/spellings.js";
import type { StandardTool } from "../../core/provider/tools.js";
import { cachingOf, messagesOf } from "./ai-sdk-messages.js";
import { type Provider, providerFor } from "./ai-sdk-providers.js";
import { type AISDKOutput, type AISDKSchema, outputOf, schemaOf } from "./ai-sdk-schema.js";
import { inCamelCase } from "./fit/gemini.js";
import { needingTurn, withoutSpeakers } from "./fit/messages.js";
import { fitted, stopsOf, without, withoutPlace } from "./fit/parameters.js";
import { NO_ARGUMENTS, toolName, withFunctionsAsTools, withPlainChoice } from "./fit/tools.js";
import type { Chat } from "./fit/types.js";

type Text = { type: "text"; text: string };
type System = { role: "system"; content: string };
type Called = { toolCallId: string; toolName: string };

/** For `generateText` and `streamText`. Settings that are not named here are in it all the same. */
export interface AISDKRequest<Model = string, Output = unknown> {
  model: Model;
  system?: System[];
  messages: (
    | System
    | { role: "user"; content: (Text | { type: "image"; image: string })[] }
    | { role: "assistant"; content: (Text | (Called & { type: "tool-call"; input: unknown }))[] }
    | { role: "tool"; content: (Called & { type: "tool-result"; output: { type: "text"; value: string } })[] }
  )[];
  temperature?: number;
  maxOutputTokens?: number;
  tools?: Record<string, { description?: string; inputSchema: AISDKSchema }>;
  output: AISDKOutput<Output>;
  providerOptions?: Record<string, JsonObject>;
}

const SDK = "the AI SDK";
const LACKS = ["n", "audio", "stream", "stream_options"];

/** What the SDK takes for every provider. Any other parameter is an option of the model's provider. */
const PLAIN_SETTINGS = ["temperature", "top_p", "top_k", "presence_penalty", "frequency_penalty", "seed"];
const SETTINGS = [
  ...PLAIN_SETTINGS,
  "max_tokens",
  "max_completion_tokens",
  "stop",
  "tool_choice",
  "provider_options",
];

export function toAISDK(given: Chat, parse: (text: string) => unknown = String): AISDKRequest<unknown> {
  const provider = providerFor(given.model);
  const chat = fitted(
    given,
    withFunctionsAsTools,
    (each) => withoutPlace(each, LACKS, SDK),
    provider.fit,
    withPlainChoice,
    withoutSpeakers(SDK),
    needingTurn(SDK),
  );
  const turns = messagesOf(chat, provider);
  const opening = turns.findIndex(({ role }) => role !== "system");
  const system = turns.splice(0, opening < 0 ? turns.length : opening);
  const providerOptions = optionsOf(chat, provider);
  return {
    model: given.modelObject ?? given.model,
    ...(system.length > 0 && { system }),
    messages: turns,
    ...(turns.some(({ role }) => role === "system") && { allowSystemInMessages: true }),
    ...settingsOf(chat, provider),
    ...(chat.tools && { tools: Object.fromEntries(chat.tools.flatMap((tool) => toolsOf(tool, provider))) }),
    output: outputOf(chat.responseFormat, parse),
    ...(!isEmpty(providerOptions) && { providerOptions }),
  } as AISDKRequest<unknown>;
}

function settingsOf(chat: Chat, { addsThinkingBudget }: Provider): JsonObject {
  const { parameters } = chat;
  const name = toolName(parameters.tool_choice);
  return withoutAbsent({
    maxOutputTokens: addsThinkingBudget ? limitLessBudget(parameters) : tokenLimitIn(parameters),
    ...inCamelCase(withoutAbsent(Object.fromEntries(PLAIN_SETTINGS.map((key) => [key, parameters[key]])))),
    stopSequences: stopsOf(chat),
    toolChoice: name === undefined ? parameters.tool_choice : { type: "tool", toolName: name },
  });
}

function limitLessBudget(parameters: JsonObject): Json | undefined {
  const limit = tokenLimitIn(parameters);
  const rest = Number(limit) - Number(objectIn(parameters.thinking).budget_tokens);
  return rest > 0 ? rest : limit;
}

function optionsOf(chat: Chat, { keys, options }: Provider): JsonObject {
  const { providerOptions, provider_options = providerOptions } = chat.parameters;
  const given = objectIn(provider_options);
  const names = Object.keys(chat.parameters).filter((name) => !SETTINGS.includes(snakeCase(name)));
  if (keys.length === 0) without(chat, names, `${SDK} needs the model as PROVIDER/MODEL to place it`);
  const parameters = withoutAbsent(Object.fromEntries(names.map((name) => [name, chat.parameters[name]])));
  const own = options({ ...chat, parameters });
  const placed = isEmpty(own) ? [] : keys.map((key) => [key, { ...own, ...objectIn(given[key]) }]);
  return { ...given, ...Object.fromEntries(placed) };
}

function toolsOf(tool: StandardTool, provider: Provider): [string, object][] {
  if (tool.function) {
    const { name, parameters = NO_ARGUMENTS, ...rest } = tool.function;
    const { cache_control, ...declared } = asJson(rest);
    const caching = cachingOf(withoutAbsent({ cache_control, ...asJson(tool) }), provider);
    return [[name, { ...declared, inputSchema: schemaOf(parameters), ...caching }]];
  }
  const { type, name, custom, ...args } = asJson(tool);
  const hosted = (id: string, settings: JsonObject): object => ({
    type: "provider",
    id: `${provider.host}.${id}`,
    args: settings,
    inputSchema: schemaOf({}),
    isProviderExecuted: !custom,
  });
  if (type === undefined)
    return Object.entries(args).map(([key, value]) => [
      snakeCase(key),
      hosted(snakeCase(key), inCamelCase(objectIn(value))),
    ]);
  if (!custom) return [[String(name ?? type), hosted(String(type), inCamelCase(args))]];
  const { grammar, ...format } = objectIn(objectIn(custom).format);
  const settings = { ...objectIn(custom), ...(grammar && { format: { ...format, ...objectIn(grammar) } }) };
  return [[String(objectIn(custom).name), hosted("custom", settings)]];
}
