import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject, ownValue, withoutAbsent } from "../../base/json.js";
import type { Message, Tool } from "../../core/prompt/types.js";
import { isInstruction } from "../../core/template/compile.js";
import { type AISDKOutput, type AISDKSchema, outputOf, schemaOf } from "./ai-sdk-schema.js";
import {
  base64In,
  type Chat,
  chosenTool,
  NO_ARGUMENTS,
  objectAt,
  partsOf,
  refuseAny,
  textIn,
  toolCallsOf,
  unfitMessage,
  unsupported,
} from "./chat.js";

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
const LACKS = ["n", "modalities", "audio"];

/** What the SDK takes for every provider. Any other parameter is an option of the model's provider. */
const SETTINGS: Record<string, string> = {
  max_tokens: "maxOutputTokens",
  max_completion_tokens: "maxOutputTokens",
  temperature: "temperature",
  top_p: "topP",
  top_k: "topK",
  presence_penalty: "presencePenalty",
  frequency_penalty: "frequencyPenalty",
  seed: "seed",
  stop: "stopSequences",
  tool_choice: "toolChoice",
};

/** Options that a provider does not simply spell in camel case. */
const OPTIONS: Record<string, Record<string, (value: Json) => JsonObject>> = {
  openai: {
    verbosity: (textVerbosity) => ({ textVerbosity }),
    top_logprobs: (logprobs) => ({ logprobs }),
    metadata: (metadata) => ({ metadata }),
  },
  anthropic: {
    reasoning_effort: (effort) => ({ effort }),
    parallel_tool_calls: (parallel) => ({ disableParallelToolUse: !parallel }),
    user: (userId) => ({ metadata: { userId } }),
  },
};

export function toAISDK<Model, Output>(
  { model, messages, parameters, tools, responseFormat }: Chat<Model>,
  parse: (text: string) => Output,
): AISDKRequest<Model, Output> {
  refuseAny(SDK, parameters, LACKS);
  const opening = messages.findIndex((message) => !isInstruction(message));
  const turns = messagesOf(messages);
  const system = turns.splice(0, opening < 0 ? turns.length : opening);
  const provider = providerOf(model);
  const options = optionsOf(provider, parameters);
  // This provider is strict unless told otherwise, and strict mode refuses many a valid schema.
  if (provider === "openai" && responseFormat?.type === "json_schema")
    options.strictJsonSchema = responseFormat.json_schema.strict === true;

  return {
    model,
    ...(system.length > 0 && { system }),
    messages: turns,
    ...(turns.some(({ role }) => role === "system") && { allowSystemInMessages: true }),
    ...settingsOf(parameters),
    ...(tools && { tools: Object.fromEntries(tools.map(toolOf)) }),
    output: outputOf(responseFormat, parse),
    ...(provider && Object.keys(options).length > 0 && { providerOptions: { [provider]: options } }),
  } as AISDKRequest<Model, Output>;
}

/** A model is `openai/gpt-4o`, or an object of the SDK's whose provider is such as `openai.chat`. */
function providerOf(model: unknown): string | undefined {
  if (typeof model === "string") return /^([^/]+)\//.exec(model)?.[1];
  const { provider, modelId } = objectAt(model as Json);
  return provider === "gateway" ? providerOf(modelId) : provider?.toString().split(".")[0];
}

function settingsOf(parameters: JsonObject): JsonObject {
  const { stop, tool_choice } = parameters;
  const toolName = chosenTool(tool_choice);
  const values = withoutAbsent({
    ...parameters,
    stop: stop === undefined ? undefined : [stop].flat(),
    tool_choice: toolName === undefined ? tool_choice : { type: "tool", toolName },
  });
  const settings: JsonObject = {};
  for (const [name, setting] of Object.entries(SETTINGS)) {
    if (values[name] !== undefined) settings[setting] = values[name];
  }
  return settings;
}

function optionsOf(provider: string | undefined, parameters: JsonObject): JsonObject {
  const entries = Object.entries(parameters).filter(([name]) => !ownValue(SETTINGS, name));
  if (entries.length === 0) return {};
  if (provider === undefined) {
    const names = entries.map(([name]) => name);
    throw unsupported(SDK, names, `${names.join(", ")} unless the model is written as PROVIDER/MODEL`);
  }
  const special = ownValue(OPTIONS, provider);
  return Object.assign(
    {},
    ...entries.map(([name, value]) => ownValue(special, name)?.(value) ?? camel({ [name]: value })),
  );
}

function camel(value: Json): Json {
  if (!isObject(value)) return value;
  const spelled = (key: string): string => key.replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [spelled(key), camel(child)]));
}

function toolOf(tool: Tool): [string, object] {
  if (!tool.function) throw unsupported(SDK, ["tools"], `a tool of type ${tool.type}`);
  const { name, parameters = NO_ARGUMENTS, ...rest } = tool.function;
  return [name, { ...rest, inputSchema: schemaOf(parameters), ...cachingOf(asJson(tool)) }];
}

function messagesOf(messages: Message[]): JsonObject[] {
  const toolNames = new Map<Json | undefined, string>();
  const contentOf = (message: Message): Json => {
    if (isInstruction(message)) return textIn(message);
    const { role, tool_call_id: toolCallId = null } = message;
    if (role === "tool" && !isNative(message)) {
      const toolName = toolNames.get(toolCallId);
      if (toolName === undefined)
        throw unfitMessage(SDK, `the result of ${toolCallId} with no call before it`);
      return [
        { type: "tool-result", toolCallId, toolName, output: { type: "text", value: textIn(message) } },
      ];
    }
    const calls = toolCallsOf(SDK, message).map(({ id, name, input }) => {
      toolNames.set(id, name);
      return { type: "tool-call", toolCallId: id, toolName: name, input };
    });
    return [...partsOf(message).map(partOf), ...calls];
  };
  return messages.map((message) => ({
    role: isInstruction(message) ? "system" : message.role,
    content: contentOf(message),
    ...(message.providerOptions && { providerOptions: message.providerOptions }),
    ...cachingOf(isInstruction(message) ? { ...partsOf(message).at(-1), ...message } : message),
  }));
}

/** A history may hold the SDK's own messages, as `response.messages` gives them. */
function isNative(message: Message): boolean {
  return message.tool_call_id === undefined && Array.isArray(message.content);
}

function partOf(part: JsonObject): JsonObject {
  const { cache_control: _, ...rest } = part;
  const { url, detail } = objectAt(part.image_url);
  const { file_data: data, filename } = objectAt(part.file);
  if (url !== undefined) {
    const providerOptions = {
      ...(detail && { openai: { imageDetail: detail } }),
      ...cachingOf(part).providerOptions,
    };
    return { type: "image", image: url, ...(Object.keys(providerOptions).length > 0 && { providerOptions }) };
  }
  const mediaType = typeof data === "string" ? base64In(data)?.mediaType : undefined;
  return {
    ...(mediaType ? withoutAbsent({ type: "file", data, mediaType, filename }) : rest),
    ...cachingOf(part),
  };
}

function cachingOf({ cache_control }: JsonObject): { providerOptions?: JsonObject } {
  return cache_control ? { providerOptions: { anthropic: { cacheControl: cache_control } } } : {};
}
