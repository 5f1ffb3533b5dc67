// What both entry points export. These names are frozen once released.

export {
  ConflictError,
  type ErrorCode,
  InvalidError,
  NetworkError,
  NotFoundError,
  PromptsError,
  StorageError,
  UsageError,
} from "../base/errors.js";
export type { Version } from "../core/version/version.js";
export type { AISDKRequest } from "../formats/providers/ai-sdk.js";
export type { AnthropicRequest } from "../formats/providers/anthropic.js";
export type { GeminiRequest } from "../formats/providers/gemini.js";
export type { LangChainRequest } from "../formats/providers/langchain.js";
export type { OpenAIRequest } from "../formats/providers/openai.js";
export type { ResponsesRequest } from "../formats/providers/responses.js";
export type { PromptTypes } from "./typed.js";
export type {
  ChatMessage,
  ClientOptions,
  Compiled,
  GetOptions,
  Prompt,
  PromptFields,
  Prompts,
  Warning,
} from "./types.js";
