// What both entry points export. These names are frozen once released.
export type { AISDKRequest } from "../adapters/ai-sdk.js";
export type { AnthropicRequest } from "../adapters/anthropic.js";
export type { OpenAIRequest } from "../adapters/openai.js";
export {
  ConflictError,
  type ErrorCode,
  InvalidError,
  NetworkError,
  NotFoundError,
  PromptsError,
  StorageError,
  UsageError,
} from "../errors.js";
export type { Version } from "../versioning/version.js";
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
