import type { JsonObject } from "../../base/json.js";
import type { Prompt } from "./types.js";

export type FieldName = keyof Prompt;

export type JsonType = "string" | "object" | "array";

/** A JSON Schema. A `$ref` leads to the `definitions` in schemas/prompt.schema.json. */
export interface FieldSchema {
  /** Absent where any value will do. */
  type?: JsonType | JsonType[];
  enum?: string[];
  items?: JsonObject;
  allOf?: JsonObject[];
  additionalProperties?: true;
}

export interface Field {
  /** Editors and MCP clients show it. */
  description: string;
  schema: FieldSchema;
  /** What a change earns. With `by part`, the field needs a rule of its own in diff/changes.ts. */
  bump: "patch" | "minor" | "major" | "by part";
  /** A file may also have it under `modelParameters`. */
  isParameter?: true;
}

const definition = (name: string): JsonObject => ({ $ref: `#/definitions/${name}` });

/**
 * Every field of a prompt, in canonical order. Digests are taken over that order, so no entry may move.
 * After a change, run `npx tsx scripts/fields.ts`: it writes the JSON Schema's fields and field-order.ts.
 */
export const FIELDS = {
  name: {
    description: "A display title. The prompt's name is its path.",
    schema: { type: "string" },
    bump: "patch",
  },
  description: {
    description: "What the prompt is for.",
    schema: { type: "string" },
    bump: "patch",
  },
  kind: {
    description: "A text prompt has one message, which clients get as a string.",
    schema: { type: "string", enum: ["chat", "text"] },
    bump: "major",
  },
  scope: {
    description: "Other repos can read a prompt whose scope is organization.",
    schema: { type: "string", enum: ["project", "organization"] },
    bump: "patch",
  },
  templateFormat: {
    description:
      "liquid has variables, filters and tags; plain fills in only {{ name }}; none fills in nothing.",
    schema: { type: "string", enum: ["liquid", "plain", "none"] },
    bump: "by part",
  },
  model: {
    description: "The model, such as openai/gpt-4o-mini.",
    schema: { type: "string" },
    bump: "by part",
  },
  modelParameters: {
    description: "Settings for the model. Those not listed pass through as they are.",
    schema: { type: "object", allOf: [definition("parameters")], additionalProperties: true },
    bump: "by part",
  },
  messages: {
    description: "The conversation, in order.",
    schema: { type: "array", items: definition("message") },
    bump: "by part",
  },
  inputs: {
    description: "Types, defaults and descriptions. Variables in the text are inputs anyway.",
    schema: { type: "array", items: definition("input") },
    bump: "by part",
  },
  outputs: {
    description: "What callers read from the answer.",
    schema: { type: "array", items: definition("output") },
    bump: "by part",
  },
  responseFormat: {
    description: "The form of the answer: text, json_object, json_schema, or a map with a schema.",
    schema: { type: ["string", "object"] },
    bump: "by part",
    isParameter: true,
  },
  tools: {
    description: "Functions that the model may call.",
    schema: { type: "array", items: definition("tool") },
    bump: "by part",
    isParameter: true,
  },
  demonstrations: {
    description: "Examples, as columns: [{id, name, type}] and rows: [{<id>: value}].",
    schema: { type: "object", allOf: [definition("demonstrations")] },
    bump: "by part",
  },
  promptingTechnique: {
    description: "A label such as few_shot or chain_of_thought.",
    schema: { type: ["string", "object"] },
    bump: "minor",
  },
  parameters: {
    description: "Settings for the app. They are not sent to the model.",
    schema: { type: "object" },
    bump: "by part",
  },
  metadata: {
    description: "Anything else worth keeping with the prompt.",
    schema: {},
    bump: "by part",
  },
  testData: {
    description: "Sample values, as GitHub Models uses them.",
    schema: {},
    bump: "patch",
  },
  evaluators: {
    description: "Checks of the answer, as GitHub Models uses them.",
    schema: {},
    bump: "patch",
  },
} satisfies Record<FieldName, Field>;

export type FieldComparedByPart = {
  [Name in FieldName]: (typeof FIELDS)[Name]["bump"] extends "by part" ? Name : never;
}[FieldName];
