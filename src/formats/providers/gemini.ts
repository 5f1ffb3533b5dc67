import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, listIn, objectIn, ownValue, valueAt, withoutAbsent } from "../../base/json.js";
import type { Message, ResponseFormat } from "../../core/prompt/types.js";
import { tokenLimitIn } from "../../core/provider/spellings.js";
import type { StandardTool } from "../../core/provider/tools.js";
import { isInstruction } from "../../core/template/compile.js";
import { withoutAISDKFields } from "./fit/ai-sdk-fields.js";
import { fitGemini, GOOGLE, geminiGeneration, inCamelCase, isOnVertex } from "./fit/gemini.js";
import {
  base64In,
  needingTurn,
  partsOf,
  type ToolCall,
  textIn,
  toolCallsOf,
  toolNamer,
} from "./fit/messages.js";
import { fitted, hasPlaceFor, modelName, stopsOf, TITLES, withoutPlace } from "./fit/parameters.js";
import { toolName, withoutIdleToolSettings } from "./fit/tools.js";
import type { Chat, Fit } from "./fit/types.js";

interface Part {
  text?: string;
  inlineData?: { mimeType: string; data: string };
  fileData?: { mimeType: string; fileUri: string };
  functionCall?: { id?: string; name: string; args: Record<string, unknown> };
  functionResponse?: { id?: string; name: string; response: Record<string, unknown> };
}

/** For `models.generateContent`. Settings that are not named here are in `config` all the same. */
export interface GeminiRequest {
  model: string;
  contents: { role: "user" | "model"; parts: Part[] }[];
  config: {
    systemInstruction?: { parts: Part[] };
    temperature?: number;
    maxOutputTokens?: number;
    stopSequences?: string[];
    responseMimeType?: string;
    responseJsonSchema?: Record<string, unknown>;
    tools?: {
      functionDeclarations?: { name: string; description?: string; parametersJsonSchema?: unknown }[];
    }[];
  };
}

const MODES: Record<string, string> = { auto: "AUTO", none: "NONE", required: "ANY" };
const EXTENSIONS: Record<string, string> = {
  png: "image/png",
  webp: "image/webp",
  gif: "image/gif",
  heic: "image/heic",
  heif: "image/heif",
  pdf: "application/pdf",
};

/** Gemini 3 refuses a call in the history that it has not signed, unless the call has this in its place. */
const UNSIGNED = "skip_thought_signature_validator";

export function toGemini(given: Chat): GeminiRequest {
  const chat = fitted(
    given,
    withoutAISDKFields,
    fitGemini,
    withoutUnknown,
    withoutIdleToolSettings,
    needingTurn(TITLES.gemini),
  );
  const instructions = chat.messages.filter(isInstruction).flatMap(partsOf).map(partOf);
  return {
    model: modelName(chat, GOOGLE),
    contents: contentsOf(chat),
    config: {
      ...(instructions.length > 0 && { systemInstruction: { parts: instructions } }),
      ...geminiConfig(chat),
    },
  } as unknown as GeminiRequest;
}

/** The SDK drops a setting that it does not know, with no word. */
const withoutUnknown: Fit = (chat) => {
  const unknown = Object.keys(chat.parameters).filter((name) => !hasPlaceFor("gemini", name));
  return withoutPlace(chat, unknown, TITLES.gemini);
};

/** All of `config` but the instructions, for a chat that fits Gemini. */
export function geminiConfig(chat: Chat): JsonObject {
  const { max_tokens: _, max_completion_tokens: __, stop: ___, ...others } = chat.parameters;
  const { n, logprobs, top_logprobs, modalities, tool_choice, ...own } = others;
  const rest = inCamelCase(own);
  const { thinkingLevel, ...thinking } = objectIn(rest.thinkingConfig);
  return withoutAbsent({
    ...rest,
    maxOutputTokens: tokenLimitIn(chat.parameters),
    stopSequences: stopsOf(chat),
    candidateCount: n,
    responseLogprobs: top_logprobs === undefined ? logprobs : true,
    logprobs: top_logprobs,
    responseModalities: modalities && listIn(modalities).map(upperCase),
    ...(thinkingLevel && { thinkingConfig: { ...thinking, thinkingLevel: upperCase(thinkingLevel) } }),
    ...formatOf(chat.responseFormat),
    tools: chat.tools && toolsOf(chat.tools),
    ...(tool_choice && {
      toolConfig: { ...objectIn(rest.toolConfig), functionCallingConfig: choiceOf(tool_choice) },
    }),
  });
}

function upperCase(word: Json): string {
  return String(word).toUpperCase();
}

/** The results of calls that were made together must come in one turn, with nothing else in it. */
function contentsOf(chat: Chat): JsonObject[] {
  const turns: { role: string; parts: JsonObject[] }[] = [];
  const nameOf = toolNamer(chat);
  const idOf = (id: Json | undefined): Json | undefined => (isOnVertex(chat.model) ? undefined : id);
  const callOf = (call: ToolCall, index: number): JsonObject =>
    withoutAbsent({
      functionCall: withoutAbsent({ id: idOf(call.id), name: call.name, args: call.input }),
      thoughtSignature:
        valueAt(call.written, ["extra_content", "google", "thought_signature"]) ??
        (index === 0 && !(geminiGeneration(chat.model) < 3) ? UNSIGNED : undefined),
    });
  let previous: Message | undefined;
  for (const message of chat.messages.filter((each) => !isInstruction(each))) {
    const name = nameOf(message);
    const parts =
      message.role === "tool"
        ? [
            {
              functionResponse: withoutAbsent({
                id: idOf(message.tool_call_id),
                name,
                response: { output: textIn(message) },
              }),
            },
          ]
        : [...partsOf(message).map(partOf), ...toolCallsOf(message).map(callOf)];
    if (message.role === previous?.role) turns.at(-1)?.parts.push(...parts);
    else turns.push({ role: message.role === "assistant" ? "model" : "user", parts });
    previous = message;
  }
  return turns;
}

/** A part that is not of chat completions is taken to be Gemini's own. */
export function partOf({ type, ...part }: JsonObject): JsonObject {
  if (type === "image_url") return mediaOf(objectIn(part.image_url).url, "image/jpeg");
  const { file_data, file_id } = objectIn(part.file);
  if (type === "file") return mediaOf(file_data ?? file_id, "application/pdf");
  const { format, data = null } = objectIn(part.input_audio);
  return type === "input_audio" ? { inlineData: { mimeType: `audio/${format}`, data } } : part;
}

function mediaOf(url: Json | undefined, likelyType: string): JsonObject {
  const inline = base64In(url);
  if (inline) return { inlineData: { mimeType: inline.mediaType, data: inline.data } };
  const extension = /\.(\w+)(?:[?#]|$)/.exec(String(url))?.[1]?.toLowerCase() ?? "";
  return { fileData: { mimeType: ownValue(EXTENSIONS, extension) ?? likelyType, fileUri: url ?? null } };
}

function toolsOf(tools: StandardTool[]): JsonObject[] {
  const functionDeclarations = tools.flatMap(({ function: declared }) => {
    if (!declared) return [];
    const { strict: _, parameters: parametersJsonSchema, ...rest } = declared;
    return [withoutAbsent({ ...rest, parametersJsonSchema })];
  });
  const hosted = tools.filter((tool) => !tool.function).map((tool) => inCamelCase(asJson(tool)));
  return isEmpty(functionDeclarations) ? hosted : [{ functionDeclarations }, ...hosted];
}

function choiceOf(choice: Json): JsonObject {
  const name = toolName(choice);
  if (name !== undefined) return { mode: "ANY", allowedFunctionNames: [name] };
  return { mode: ownValue(MODES, String(choice)) ?? upperCase(choice) };
}

function formatOf(format: ResponseFormat | undefined): JsonObject {
  if (!format || format.type === "text") return {};
  if (format.type !== "json_schema") return { responseMimeType: "application/json" };
  const { schema, description } = format.json_schema;
  return {
    responseMimeType: "application/json",
    responseJsonSchema: description ? { description, ...schema } : schema,
  };
}
