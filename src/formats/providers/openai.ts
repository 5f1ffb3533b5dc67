import { isObject, withoutAbsent } from "../../base/json.js";
import type { Tool } from "../../core/prompt/types.js";
import { isOpenAIModel } from "../../core/provider/models.js";
import { tokenLimitIn } from "../../core/provider/spellings.js";
import { chatRequest } from "../../core/template/request.js";
import { withoutAISDKFields } from "./fit/ai-sdk-fields.js";
import { withMostCacheMarks } from "./fit/cache-marks.js";
import { fitGpt, isReasoningModel } from "./fit/gpt.js";
import { isInstructionOrResult, withMediaAsUser } from "./fit/messages.js";
import { fitted, modelName, TITLES, withMostStops, withParametersOf } from "./fit/parameters.js";
import { withoutIdleToolSettings, withToolsOf } from "./fit/tools.js";
import type { Chat, Fit } from "./fit/types.js";

type Text = { type: "text"; text: string };
type Image = { type: "image_url"; image_url: { url: string } };
type Call = { id: string; type: "function"; function: { name: string; arguments: string } };
type Schema = Record<string, unknown>;

/** For `chat.completions.create`. Parameters that are not named here are in it all the same. */
export interface OpenAIRequest {
  model: string;
  messages: (
    | { role: "system"; content: string | Text[] }
    | { role: "developer"; content: string | Text[] }
    | { role: "user"; content: string | (Text | Image)[] }
    | { role: "assistant"; content: string | Text[] | null; tool_calls?: Call[] }
    | { role: "tool"; content: string | Text[]; tool_call_id: string }
  )[];
  temperature?: number;
  max_tokens?: number;
  max_completion_tokens?: number;
  tools?: { type: "function"; function: { name: string; description?: string; parameters?: Schema } }[];
  response_format?:
    | { type: "text" }
    | { type: "json_object" }
    | { type: "json_schema"; json_schema: { name: string; strict?: boolean; schema: Schema } };
}

export function toOpenAI(given: Chat): OpenAIRequest {
  const chat = fitChatCompletions(withoutAISDKFields(given));
  const model = modelName(chat, ["openai"]);
  return chatRequest({ ...chat, model, tools: chat.tools as Tool[] | undefined }) as unknown as OpenAIRequest;
}

/** Many servers speak this API, each with settings of its own. Only for OpenAI's models is it known what goes. */
export function fitChatCompletions(chat: Chat): Chat {
  if (!isOpenAIModel(chat.model)) return fitted(chat, withOneTokenLimit, withEffortInReasoning);
  return fitted(
    chat,
    withOneTokenLimit,
    withParametersOf("openai"),
    withToolsOf(undefined, TITLES.openai),
    withoutIdleToolSettings,
    fitGpt,
    withMostStops(4),
    withMostCacheMarks(0, TITLES.openai),
    withMediaAsUser(isInstructionOrResult),
  );
}

const withOneTokenLimit: Fit = (chat) => {
  const { max_tokens: _, ...others } = chat.parameters;
  if (!isReasoningModel(chat.model) && others.max_completion_tokens === undefined) return chat;
  return {
    ...chat,
    parameters: withoutAbsent({ ...others, max_completion_tokens: tokenLimitIn(chat.parameters) }),
  };
};

/** A gateway that takes the map `reasoning` wants the effort in it. */
const withEffortInReasoning: Fit = (chat) => {
  const { reasoning_effort: effort, reasoning, ...others } = chat.parameters;
  if (effort === undefined || !isObject(reasoning)) return chat;
  return { ...chat, parameters: { ...others, reasoning: { effort, ...reasoning } } };
};
