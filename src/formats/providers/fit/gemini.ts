import type { Json, JsonObject } from "../../../base/json.js";
import { isObject, mapValues, objectIn, ownValue } from "../../../base/json.js";
import { camelCase, snakeCase } from "../../../core/provider/spellings.js";
import { isInstruction } from "../../../core/template/compile.js";
import { withMostCacheMarks } from "./cache-marks.js";
import {
  isInstructionOrResult,
  warnOfPrefill,
  withMediaAsUser,
  withoutBlanks,
  withoutSpeakers,
} from "./messages.js";
import { adjusted, fitted, TITLES, withMostStops, without, withParametersOf } from "./parameters.js";
import { withCustomToolsAsFunctions, withFunctionsAsTools, withPlainChoice, withToolsOf } from "./tools.js";
import type { Chat, Fit } from "./types.js";

// What Gemini's API and models refuse. The AI SDK's provider for Google keeps a catalog of the same facts.

const API = TITLES.gemini;

export const GOOGLE = ["google", "gemini", "googleai", "vertex", "vertex_ai", "vertexai"];

/** Gemini 2.5 takes a number of tokens where later models take a level. */
const BUDGETS: Record<string, number> = { none: 0, minimal: 1024, low: 1024, medium: 8192, high: 24_576 };
const NEAREST_LEVELS: Record<string, string> = { none: "minimal", xhigh: "high", max: "high" };

/** 2.5 for `gemini-2.5-flash`. Any other name gives NaN, so that no rule for a generation applies. */
export function geminiGeneration(model: string): number {
  return Number(/gemini-(\d+(?:\.\d+)?)/.exec(model)?.[1]);
}

export function isOnVertex(model: string): boolean {
  return /^[^/]*vertex/.test(model);
}

/** Keys whose maps hold the user's own names. */
const DATA = new Set(["labels", "metadata", "headers", "httpOptions", "abortSignal"]);

/** The SDKs for JavaScript write in camel case what the APIs, and the SDKs for Python, take in snake case. */
export function inCamelCase(settings: JsonObject): JsonObject {
  const spelled = (value: Json): Json =>
    Array.isArray(value) ? value.map(spelled) : isObject(value) ? inCamelCase(value) : value;
  const renamed = Object.fromEntries(Object.entries(settings).map(([key, value]) => [camelCase(key), value]));
  return mapValues(renamed, (value, key) => (DATA.has(key) ? value : spelled(value)));
}

const withKnownEffort: Fit = (chat) => {
  const { model, parameters } = chat;
  const generation = geminiGeneration(model);
  if (generation < 2.5) return without(chat, ["reasoning_effort"], `${model} does not think`);
  const effort = String(parameters.reasoning_effort);
  const isTooLow =
    model.includes("-pro") && (effort === "none" || (effort === "minimal" && generation !== 2.5));
  const isTaken = generation === 2.5 && effort === "none";
  const nearest = isTooLow ? "low" : isTaken ? undefined : ownValue(NEAREST_LEVELS, effort);
  return nearest ? adjusted(chat, "reasoning_effort", nearest, `${model} has no level ${effort}`) : chat;
};

/** The effort takes the place of a budget beside it, since the API refuses the two together. */
const withEffortAsThinking: Fit = (chat) => {
  const { reasoning_effort: effort, ...others } = chat.parameters;
  if (effort === undefined) return chat;
  const name = Object.keys(others).find((key) => snakeCase(key) === "thinking_config") ?? "thinking_config";
  const { thinkingBudget: _, ...rest } = inCamelCase(objectIn(others[name]));
  const thinkingBudget = geminiGeneration(chat.model) === 2.5 ? ownValue(BUDGETS, String(effort)) : undefined;
  const amount: JsonObject = thinkingBudget === undefined ? { thinkingLevel: effort } : { thinkingBudget };
  return { ...chat, parameters: { ...others, [name]: { ...rest, ...amount } } };
};

const withoutPenalties: Fit = (chat) =>
  geminiGeneration(chat.model) >= 2.5 && !isOnVertex(chat.model)
    ? without(chat, ["frequency_penalty", "presence_penalty"], `${chat.model} takes no penalty`)
    : chat;

const withKnownTier: Fit = (chat) => {
  const { service_tier: tier = "standard" } = chat.parameters;
  const isKnown = ["standard", "flex", "priority"].includes(String(tier));
  return isKnown ? chat : without(chat, ["service_tier"], `${API} has no tier ${tier}`);
};

/** Outside Vertex, later models serve the names of 2.5 Flash and Pro. LangChain's model for Python has the list. */
function refusesPrefill(model: string): boolean {
  if (geminiGeneration(model) >= 3.6 || /gemini-3\.5-flash-lite/.test(model)) return true;
  return /gemini-2\.5-(?:flash|pro)$/.test(model) && !isOnVertex(model);
}

const withPrefillNamed: Fit = (chat) => {
  const last = chat.messages.findLast((message) => !isInstruction(message));
  if (last?.role === "assistant" && refusesPrefill(chat.model)) warnOfPrefill(chat);
  return chat;
};

export function fitGemini(chat: Chat): Chat {
  return fitted(
    chat,
    withFunctionsAsTools,
    withParametersOf("gemini"),
    withToolsOf("google", API),
    withCustomToolsAsFunctions,
    withPlainChoice,
    withKnownEffort,
    withEffortAsThinking,
    withoutPenalties,
    withKnownTier,
    withMostStops(5),
    withMostCacheMarks(0, API),
    withMediaAsUser(isInstructionOrResult),
    withoutBlanks,
    withoutSpeakers(API),
    withPrefillNamed,
  );
}
