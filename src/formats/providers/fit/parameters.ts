import type { Json } from "../../../base/json.js";
import { listOf } from "../../../base/text.js";
import { snakeCase } from "../../../core/provider/spellings.js";
import type { Chat, Fit } from "./types.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

const COMMON = "max_tokens max_completion_tokens temperature top_p reasoning_effort tool_choice";
const OPENAI = `${COMMON} logprobs top_logprobs metadata moderation parallel_tool_calls prompt_cache_key
  prompt_cache_options prompt_cache_retention safety_identifier service_tier store stream stream_options user
  verbosity`;

/** The parameters that each API has a place for, under their standard names. */
const PARAMETERS = {
  openai: words(`${OPENAI} audio frequency_penalty function_call functions logit_bias modalities n prediction
    presence_penalty seed stop web_search_options`),
  responses: words(`${OPENAI} background context_management conversation include instructions max_tool_calls
    previous_response_id reasoning text truncation`),
  anthropic:
    words(`${COMMON} betas cache_control container context_management inference_geo mcp_servers metadata
    output_config parallel_tool_calls service_tier speed stop stream system thinking top_k user`),
  gemini: words(`${COMMON} abort_signal audio_timestamp automatic_function_calling cached_content
    enable_enhanced_civic_answers frequency_penalty http_options image_config labels logprobs media_resolution
    modalities model_armor_config model_selection_config n presence_penalty response_mime_type routing_config
    safety_settings seed service_tier speech_config stop store system_instruction thinking_config tool_config top_k
    top_logprobs`),
};

export type Api = keyof typeof PARAMETERS;

export const TITLES: Record<Api, string> = {
  openai: "OpenAI's chat completions API",
  responses: "OpenAI's Responses API",
  anthropic: "Anthropic's API",
  gemini: "Gemini's API",
};

/** Servers of open models have these beside chat completions. */
const OF_OPEN_MODELS = words("min_p top_a repetition_penalty repeat_penalty num_ctx num_predict");

const KNOWN = new Set([...Object.values(PARAMETERS).flat(), ...OF_OPEN_MODELS]);

export function hasPlaceFor(api: Api, name: string): boolean {
  return PARAMETERS[api].includes(snakeCase(name));
}

/** Leaves out what belongs to other APIs. A name that none of them has may be newer than this list. */
export function withParametersOf(...apis: [Api, ...Api[]]): Fit {
  return (chat) => {
    const isForeign = (name: string): boolean =>
      KNOWN.has(snakeCase(name)) && !apis.some((api) => hasPlaceFor(api, name));
    return withoutPlace(chat, Object.keys(chat.parameters).filter(isForeign), TITLES[apis[0]]);
  };
}

export function withoutPlace(chat: Chat, names: readonly string[], api: string): Chat {
  return without(chat, names, `${api} has no such setting`);
}

/** Leaves out those of the parameters that are set, and says why. */
export function without(chat: Chat, names: readonly string[], reason: string): Chat {
  const found = names.filter((name) => chat.parameters[name] !== undefined);
  const [field] = found;
  if (field === undefined) return chat;
  const nulls = found.map((name) => `${name}: null`).join(", ");
  chat.warnings.push({
    field,
    message: `${listOf(found)} ${found.length > 1 ? "are" : "is"} left out, since ${reason}`,
    hint: `change the prompt's file, or in code pass { ${nulls} } after the values`,
  });
  const kept = Object.entries(chat.parameters).filter(([name]) => !found.includes(name));
  return { ...chat, parameters: Object.fromEntries(kept) };
}

/** Sets a parameter to the nearest value that is taken, and says why. */
export function adjusted(chat: Chat, name: string, value: Json, reason: string): Chat {
  chat.warnings.push({
    field: name,
    message: `${name} is sent as ${JSON.stringify(value)}, since ${reason}`,
    hint: `change the prompt's file, or in code pass { ${name}: … } after the values`,
  });
  return { ...chat, parameters: { ...chat.parameters, [name]: value } };
}

export function withMostStops(most: number): Fit {
  return (chat) => {
    const stops = stopsOf(chat) ?? [];
    if (stops.length <= most) return chat;
    return adjusted(chat, "stop", stops.slice(0, most), `${chat.model} takes ${most} at most`);
  };
}

export function stopsOf({ parameters: { stop } }: Chat): Json[] | undefined {
  return stop === undefined ? undefined : [stop].flat();
}

export function fitted(chat: Chat, ...steps: Fit[]): Chat {
  return steps.reduce((current, step) => step(current), chat);
}

/** Another provider's prefix stays: a gateway needs it, and the provider itself will name the mistake. */
export function modelName({ model, keepPrefix }: Chat, providers: readonly string[]): string {
  const prefix = keepPrefix ? undefined : providers.find((provider) => model.startsWith(`${provider}/`));
  return prefix ? model.slice(prefix.length + 1) : model;
}
