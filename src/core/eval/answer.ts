import type { Json } from "../../base/json.js";

export interface Usage {
  inputTokens: number;
  outputTokens: number;
}

export interface ToolCall {
  id: string;
  name: string;
  /** Parsed where the model wrote JSON, and otherwise its text. */
  arguments: Json;
}

/** What a model gave for one request. */
export interface ModelAnswer {
  text: string;
  toolCalls: ToolCall[];
  /** `truncated` means that it reached the token limit. */
  ending: "complete" | "truncated" | "refused";
  /** Null where the server did not tell. */
  usage: Usage | null;
  /** In US dollars. Null where the price or the usage is unknown. */
  cost: number | null;
  ms: number;
}
