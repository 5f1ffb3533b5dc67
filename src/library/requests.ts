import type { AISDKRequest } from "../formats/providers/ai-sdk.js";
import type { AnthropicRequest } from "../formats/providers/anthropic.js";
import type { Overrides, RequestOptions } from "../formats/providers/chat.js";
import type { GeminiRequest } from "../formats/providers/gemini.js";
import type { LangChainRequest } from "../formats/providers/langchain.js";
import { ADAPTER_METHODS, ADAPTER_NAMES, type AdapterName } from "../formats/providers/names.js";
import type { OpenAIRequest } from "../formats/providers/openai.js";
import type { ResponsesRequest } from "../formats/providers/responses.js";
import type { With } from "./types.js";

type Arguments<Inputs, Model = string> = With<
  Inputs,
  [overrides?: Overrides<Model>, options?: RequestOptions]
>;

/** Each fills the prompt with values, and gives what an SDK takes. What it has to change goes to `onWarning`. */
export interface RequestMethods<Inputs, Result> {
  /** For OpenAI's `chat.completions.create`. */
  toOpenAI(...args: Arguments<Inputs>): OpenAIRequest;
  /** For OpenAI's `responses.create`. */
  toResponses(...args: Arguments<Inputs>): ResponsesRequest;
  /** For Anthropic's `messages.create`. */
  toAnthropic(...args: Arguments<Inputs>): AnthropicRequest;
  /** For `models.generateContent` of `@google/genai`. */
  toGemini(...args: Arguments<Inputs>): GeminiRequest;
  /** For the AI SDK's `generateText` and `streamText`. */
  toAISDK<Model = string>(...args: Arguments<Inputs, Model>): AISDKRequest<Model, Result>;
  /** For LangChain's `new ChatOpenAI(fields).invoke(messages, options)`, and its other chat models. */
  toLangChain(...args: Arguments<Inputs>): LangChainRequest;
}

type Method = (values?: object, overrides?: Overrides<unknown>, options?: RequestOptions) => object;
type Methods = Pick<RequestMethods<object, unknown>, (typeof ADAPTER_METHODS)[AdapterName]>;

export function requestMethods(methodFor: (name: AdapterName) => Method): Methods {
  const methods = ADAPTER_NAMES.map((name) => [ADAPTER_METHODS[name], methodFor(name)]);
  return Object.fromEntries(methods);
}
