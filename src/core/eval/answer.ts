import { isObject, type Json } from "../../base/json.js";
import { standardTools } from "../provider/tools.js";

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
  /** Of a refusal, it is the reason that the model gave, if any. */
  text: string;
  toolCalls: ToolCall[];
  /** `truncated` means that it reached the token limit. */
  ending: "complete" | "truncated" | "refused";
  /** Null where the server did not tell. */
  usage: Usage | null;
  /** In US dollars. Null where the price or the usage is unknown. */
  cost: number | null;
  /** Of the try that gave the answer, without any wait before it. */
  ms: number;
  /** The server that answered, with its port. */
  host: string;
  /** As the server names it, which may be more exact than what was asked for: `gpt-4o-2024-08-06`. */
  model: string;
}

/** Why an application could not carry out these calls. Only a custom tool takes free text. */
export function faultsOfCalls(calls: readonly ToolCall[], tools: readonly object[] = []): string[] {
  return calls
    .filter((call) => !isObject(call.arguments))
    .filter(({ name }) => !standardTools(tools).some(({ custom }) => custom?.name === name))
    .map(({ name }) => `the arguments for ${name} are not a JSON object`);
}
