import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, isObject, listIn, objectIn, ownValue, withoutAbsent } from "../../base/json.js";
import { jsonSchemaOf } from "./tools.js";

/** Gives the chat-completions settings that a value stands for, or nothing if it is of another meaning. */
type Translate = (value: Json) => JsonObject | undefined;

const as =
  (name: string): Translate =>
  (value) => ({ [name]: value });

/** The two names that chat completions has for the most tokens of an answer. The first counts. */
export const TOKEN_LIMITS = ["max_completion_tokens", "max_tokens"];

/** By snake case, since `maxOutputTokens` and `max_output_tokens` are one spelling. */
const SPELLINGS: Record<string, Translate> = {
  max_output_tokens: as("max_tokens"),
  max_tokens_to_sample: as("max_tokens"),
  stop_sequences: as("stop"),
  candidate_count: as("n"),
  effort: as("reasoning_effort"),
  text_verbosity: as("verbosity"),
  response_logprobs: as("logprobs"),
  logprobs: (value) => (typeof value === "number" ? { logprobs: true, top_logprobs: value } : undefined),
  disable_parallel_tool_use: (value) => ({ parallel_tool_calls: !value }),
  response_modalities: (value) => ({ modalities: Array.isArray(value) ? value.map(lowerCase) : value }),
  tool_choice: toolChoice,
  tool_config: nested("function_calling_config", functionCalling, "tool_config"),
  reasoning: nested("effort", as("reasoning_effort"), "reasoning"),
  thinking_config: nested(
    "thinking_level",
    (level) => ({ reasoning_effort: lowerCase(level) }),
    "thinking_config",
  ),
  text: (value) => lifted("text", value, { verbosity: as("verbosity"), format: responseFormat }),
  output_config: (value) =>
    lifted("output_config", value, { effort: as("reasoning_effort"), format: responseFormat }),
  output_format: responseFormat,
  response_json_schema: (schema) => responseFormat({ type: "json_schema", schema }),
  response_schema: (schema) => responseFormat({ type: "json_schema", schema: jsonSchemaOf(schema) }),
  response_mime_type: (type) =>
    type === "application/json" ? { response_format: { type: "json_object" } } : undefined,
};

/** The maps in which Gemini, its SDK and Bedrock keep their settings. */
const GROUPS = new Set(["generation_config", "config", "inference_config"]);

/** Names that SDKs also write in camel case. A name that nobody knows stays as it was written. */
const STANDARD = new Set([
  ...TOKEN_LIMITS,
  ...["top_p", "top_k", "frequency_penalty", "presence_penalty", "logit_bias", "top_logprobs"],
  ...["reasoning_effort", "tool_choice", "parallel_tool_calls", "response_format", "service_tier"],
  ...["prompt_cache_key", "prompt_cache_retention", "safety_identifier", "cache_control"],
]);

/**
 * The parameters under their chat-completions names and in their shapes. Where a setting is written twice,
 * its chat-completions spelling counts.
 */
export function standardParameters(parameters: JsonObject): JsonObject {
  const translated: JsonObject = {};
  const standard = new Map<string, Json>();
  // A media type only says that the answer is JSON, so a schema beside it has to come later.
  const entries = Object.entries(parameters).sort(
    ([a], [b]) => Number(isMediaType(b)) - Number(isMediaType(a)),
  );
  for (const [key, value] of entries) {
    const name = snakeCase(key);
    const settings =
      GROUPS.has(name) && isObject(value) ? standardParameters(value) : ownValue(SPELLINGS, name)?.(value);
    if (settings) Object.assign(translated, settings);
    else standard.set(STANDARD.has(name) ? name : key, value);
  }
  return { ...translated, ...Object.fromEntries(standard) };
}

/** The most tokens that an answer may have, in any spelling. */
export function tokenLimitIn(parameters: JsonObject = {}): Json | undefined {
  const { max_completion_tokens, max_tokens } = standardParameters(parameters);
  return max_completion_tokens ?? max_tokens ?? undefined;
}

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function camelCase(name: string): string {
  return name.replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());
}

function isMediaType(key: string): boolean {
  return snakeCase(key) === "response_mime_type";
}

function lowerCase(value: Json): Json {
  return typeof value === "string" ? value.toLowerCase() : value;
}

function nested(field: string, translate: Translate, name: string): Translate {
  return (value) => lifted(name, value, { [field]: translate });
}

/** Takes the fields that stand for a setting out of a map, and leaves the rest of it under its name. */
function lifted(name: string, map: Json, fields: Record<string, Translate>): JsonObject | undefined {
  if (!isObject(map)) return undefined;
  const settings: JsonObject = {};
  const rest = Object.entries(map).filter(([key, value]) => {
    const found = ownValue(fields, snakeCase(key))?.(value);
    Object.assign(settings, found);
    return found === undefined;
  });
  if (isEmpty(settings)) return undefined;
  return rest.length > 0 ? { ...settings, [name]: Object.fromEntries(rest) } : settings;
}

function responseFormat(format: Json): JsonObject | undefined {
  if (!isObject(format)) return undefined;
  const { type, ...named } = format;
  return {
    response_format: named.schema
      ? { type: "json_schema", json_schema: { name: "response", ...named } }
      : format,
  };
}

const CHOICES: Record<string, string> = { auto: "auto", none: "none", any: "required", required: "required" };

function toolChoice(choice: Json): JsonObject | undefined {
  const {
    type = choice,
    name,
    toolName = name,
    disable_parallel_tool_use: isSerial,
    ...rest
  } = objectIn(choice);
  if (typeof type !== "string") return undefined;
  const kind = type === "tool" ? "function" : type;
  const standard =
    toolName !== undefined && (kind === "function" || kind === "custom")
      ? { type: kind, [kind]: { name: toolName } }
      : kind === "allowed_tools" && rest.tools
        ? allowedTools(rest.mode ?? "auto", listIn(rest.tools))
        : ownValue(CHOICES, kind);
  if (standard === undefined) return undefined;
  return withoutAbsent({
    tool_choice: standard,
    parallel_tool_calls: isSerial === undefined ? undefined : !isSerial,
  });
}

function functionCalling(config: Json): JsonObject | undefined {
  const { mode = "auto", allowedFunctionNames, allowed_function_names } = objectIn(config);
  const choice = ownValue(CHOICES, String(mode).toLowerCase());
  if (choice === undefined) return undefined;
  const tools = listIn(allowedFunctionNames ?? allowed_function_names).map((name) => ({
    type: "function",
    name,
  }));
  const [first, second] = tools;
  if (!first) return { tool_choice: choice };
  return second || choice !== "required" ? { tool_choice: allowedTools(choice, tools) } : toolChoice(first);
}

function allowedTools(mode: Json, named: Json[]): JsonObject {
  const tools = named.map((tool) => toolChoice(tool)?.tool_choice ?? tool);
  return { type: "allowed_tools", allowed_tools: { mode, tools } };
}
