import { chatRequest } from "../../core/template/request.js";
import { type Chat, withoutPrefix } from "./chat.js";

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

export function toOpenAI(chat: Chat): OpenAIRequest {
  const model = withoutPrefix(chat.model, "openai");
  return chatRequest({ ...chat, model, warnings: [] }) as unknown as OpenAIRequest;
}
