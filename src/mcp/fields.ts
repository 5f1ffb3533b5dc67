import { z } from "zod";
import { type Field, type FieldName, type JsonType, FIELDS as PROMPT_FIELDS } from "../core/prompt/fields.js";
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

const OUTLINES: Record<JsonType, z.ZodType> = { string: z.string(), object: MAP, array: z.array(MAP) };

function outlineOf({ schema: { type, enum: choices }, description }: Field): z.ZodType {
  if (type === undefined) return z.unknown().optional().describe(description);
  if (Array.isArray(type)) return field(z.union(type.map((one) => OUTLINES[one])), description);
  return field(choices ? z.enum(choices) : OUTLINES[type], description);
}

const outlines = Object.entries(PROMPT_FIELDS).map(([name, entry]) => [name, outlineOf(entry)]);

/** A prompt's fields, in outline. The prompt file's own rules judge what is inside them. */
export const FIELDS = {
  ...(Object.fromEntries(outlines) as Record<FieldName, z.ZodOptional>),

  // Where a model, or our own code, needs more than the outline.
  name: field(z.string(), "A display title"),
  messages: z.array(MESSAGE).optional().describe("The whole conversation, in order"),
  inputs: field(z.array(INPUT), PROMPT_FIELDS.inputs.description),
  outputs: field(z.array(OUTPUT), PROMPT_FIELDS.outputs.description),
  modelParameters: field(MAP, "Settings for the model, by their chat-completions names; merged key by key"),
  responseFormat: field(z.union([MAP, z.string()]), "As response_format in chat completions"),
  tools: field(z.array(MAP), "As tools in chat completions"),

  // Shorthands.
  prompt: field(z.string(), "The leading system message, in place of one in messages"),
  temperature: field(z.number(), "Short for modelParameters.temperature, from 0 to 2"),
  maxTokens: field(z.number(), "Short for modelParameters.max_tokens"),
};
