import type { Problem } from "../../../base/errors.js";
import type { JsonObject } from "../../../base/json.js";
import type { Message, ResponseFormat } from "../../../core/prompt/types.js";
import type { StandardTool } from "../../../core/provider/tools.js";

/** What every adapter starts from: a chat-completions request, taken apart. */
export interface Chat {
  /** With its provider's prefix, if it has one. */
  model: string;
  /** An SDK's own object for the model, where the caller gave one. */
  modelObject?: object;
  messages: Message[];
  parameters: JsonObject;
  tools?: StandardTool[];
  responseFormat?: ResponseFormat;
  keepPrefix: boolean;
  /** Each step adds what it changed or left out. */
  warnings: Problem[];
}

/** A step towards what an API takes. It gives a new chat, and changes only the warnings of the old one. */
export type Fit = (chat: Chat) => Chat;
