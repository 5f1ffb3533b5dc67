import { z } from "zod";
import { INPUT_TYPES, OUTPUT_TYPES } from "../core/prompt/types.js";
import { MAP } from "./arguments.js";

const MESSAGE = z.looseObject({
  role: z.string().optional().describe("system, developer, user, assistant or tool"),
  content: z
    .union([z.string(), z.array(MAP)])
    .optional()
    .describe("Text with {{ variables }}, or a list of chat-completions parts"),
  placeholder: z.string().optional().describe("In place of role and content: an input of earlier messages"),
});

const INPUT = z.looseObject({
  identifier: z.string(),
  type: z.enum(INPUT_TYPES).optional(),
  description: z.string().optional(),
  default: z.unknown().optional(),
});

const OUTPUT = z.looseObject({ identifier: z.string(), type: z.enum(OUTPUT_TYPES).optional() });

function field<Schema extends z.ZodType>(
  schema: Schema,
  description: string,
): z.ZodOptional<z.ZodNullable<Schema>> {
  return schema.nullable().optional().describe(description);
}

/** A prompt's fields, in outline. The prompt file's own rules judge what is inside them. */
export const FIELDS = {
  messages: z.array(MESSAGE).optional().describe("The whole conversation, in order"),
  prompt: field(z.string(), "The leading system message, in place of one in messages"),
  model: field(z.string(), "Such as openai/gpt-4o-mini"),
  temperature: field(z.number(), "Short for modelParameters.temperature, from 0 to 2"),
  maxTokens: field(z.number(), "Short for modelParameters.max_tokens"),
  modelParameters: field(MAP, "Settings for the model, by their chat-completions names; merged key by key"),
  name: field(z.string(), "A display title"),
  description: field(z.string(), "What the prompt is for"),
  inputs: field(z.array(INPUT), "Types, defaults and descriptions; variables in the text are inputs anyway"),
  outputs: field(z.array(OUTPUT), "What callers read from the answer"),
  responseFormat: field(z.union([MAP, z.string()]), "As response_format in chat completions"),
  tools: field(z.array(MAP), "As tools in chat completions"),
  demonstrations: field(MAP, "Examples, as columns: [{id, name, type}] and rows: [{<id>: value}]"),
  promptingTechnique: field(z.union([z.string(), MAP]), "A label such as few_shot"),
  kind: field(z.enum(["chat", "text"]), "A text prompt has one message, which clients get as a string"),
  scope: field(z.enum(["project", "organization"]), "Other repos can read a prompt of organization scope"),
  templateFormat: field(z.enum(["liquid", "plain", "none"]), "plain fills in only {{ name }}; none, nothing"),
  parameters: field(MAP, "Settings for the app, which are not sent to the model"),
  metadata: z.unknown().optional().describe("Anything else worth keeping with the prompt"),
  testData: z.unknown().optional().describe("Sample values, as in GitHub Models"),
  evaluators: z.unknown().optional().describe("Checks of the answer, as in GitHub Models"),
};
