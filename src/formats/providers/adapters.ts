import type { Problem } from "../../base/errors.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Compiled } from "../../core/template/compile.js";
import { toAISDK } from "./ai-sdk.js";
import { toAnthropic } from "./anthropic.js";
import { chatOf, type Overrides, type RequestOptions } from "./chat.js";
import type { Chat } from "./fit/types.js";
import { toGemini } from "./gemini.js";
import { toLangChain } from "./langchain.js";
import type { AdapterName } from "./names.js";
import { toOpenAI } from "./openai.js";
import { toResponses } from "./responses.js";

type Parse = (text: string) => unknown;

const ADAPTERS: Record<AdapterName, (chat: Chat, parse?: Parse) => object> = {
  openai: toOpenAI,
  responses: toResponses,
  anthropic: toAnthropic,
  gemini: toGemini,
  "ai-sdk": toAISDK,
  langchain: toLangChain,
};

interface Options extends RequestOptions {
  overrides?: Overrides<unknown>;
  /** Reads the model's answer, for an SDK that does so as part of the call. */
  parse?: Parse;
}

/** An SDK's request for a filled prompt. The warnings are those of filling it, and what had to change for the SDK. */
export function adapt(
  name: AdapterName,
  prompt: Prompt,
  compiled: Compiled,
  { overrides, parse, ...options }: Options = {},
): { request: object; warnings: Problem[] } {
  const chat = chatOf(prompt, compiled, overrides, options);
  return { request: ADAPTERS[name](chat, parse), warnings: chat.warnings };
}
