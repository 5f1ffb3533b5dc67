import type { Json, JsonObject } from "../../base/json.js";

export const INPUT_TYPES = [
  "str",
  "int",
  "float",
  "bool",
  "image",
  "dict",
  "list",
  "list[str]",
  "list[float]",
  "list[int]",
  "list[bool]",
  "chat_messages",
] as const;
export type InputType = (typeof INPUT_TYPES)[number];

export const OUTPUT_TYPES = ["str", "float", "bool", "json_schema"] as const;
export type OutputType = (typeof OUTPUT_TYPES)[number];

export interface Input {
  identifier: string;
  type: InputType;
  /** Callers may leave it out: it has a default, or only a condition or placeholder needs it. */
  optional?: boolean;
  /**
   * The paths that the text reads from it, sorted: `name` for `{{ user.name }}`, `[].id` for a field of
   * each item, `nickname?` for one that may be absent.
   */
  fields?: string[];
  /**
   * What it reads by position or by a computed key, which `fields` cannot say: `[0].title` for that of the
   * first item, `[?lang]?` for whichever field the input `lang` names.
   */
  lookups?: string[];
  description?: string;
  default?: Json;
}

export interface Output {
  identifier: string;
  type: OutputType;
  description?: string;
  json_schema?: JsonObject;
}

/** A chat-completions message. Fields such as `name` and `tool_calls` pass through. */
export interface Message {
  role: string;
  content: string | JsonObject[];
  [field: string]: Json;
}

/** Where the messages of a `chat_messages` input go. */
export interface Placeholder {
  placeholder: string;
}

export interface Tool {
  type: string;
  function?: { name: string; description?: string; parameters?: JsonObject; strict?: boolean };
}

export type ResponseFormat =
  | { type: "text" | "json_object" }
  | {
      type: "json_schema";
      json_schema: { name: string; description?: string; strict?: boolean; schema: JsonObject };
    };

export interface Demonstrations {
  columns: { id: string; name?: string; type?: string }[];
  rows: JsonObject[];
}

/**
 * The canonical form, which every spelling of a prompt file is read into. Empty fields and defaults are
 * absent, but for `inputs`. Unknown fields are kept beside these.
 */
export interface Prompt {
  /** A display title, as GitHub Models uses it. A prompt's name is its path. */
  name?: string;
  description?: string;
  kind?: "text";
  scope?: "organization";
  templateFormat?: "plain" | "none";
  model?: string;
  modelParameters?: JsonObject;
  messages: (Message | Placeholder)[];
  /** Those declared and those found in the text, sorted by identifier. */
  inputs: Input[];
  outputs?: Output[];
  responseFormat?: ResponseFormat;
  tools?: Tool[];
  demonstrations?: Demonstrations;
  promptingTechnique?: Json;
  parameters?: JsonObject;
  metadata?: Json;
  testData?: Json;
  evaluators?: Json;
}
