// Only the server and MCP load this, and zod with it.

import { z } from "zod";
import type { JsonObject } from "../../base/json.js";

const text = z
  .string()
  .optional()
  .describe("Unsaved text of a prompt file, tried in the place of the named prompt's. Nothing is written");

export const RUN_SCHEMAS = {
  text,
  values: (z.looseObject({}) as z.ZodType<JsonObject>)
    .optional()
    .describe("The values of the prompt's inputs"),
  case: z
    .union([z.int(), z.string()])
    .optional()
    .describe("Takes the values from this case of the suite, by its number from 1 or its name"),
  model: z.string().min(1).optional().describe("A model to try in the place of the prompt's own"),
  append: z
    .array(z.looseObject({ role: z.string() }))
    .optional()
    .describe("The chat so far, after the prompt's own messages"),
};

export const EVALUATE_SCHEMAS = {
  references: z
    .array(z.string().min(1))
    .optional()
    .describe("Such as triage, which is the file as it is now, or triage@1.2.0. With none, every suite runs"),
  text,
  against: z.string().min(1).optional().describe("A tag, version or reference to compare with, case by case"),
  models: z.array(z.string()).optional().describe("Models to try in the place of each version's own"),
  dryRun: z.boolean().optional().describe("Counts the calls, and makes none"),
  maxCost: z.number().optional().describe("Stops when the calls have cost this many US dollars"),
  concurrency: z.int().optional().describe("The most calls at once; 8 by default"),
  cache: z.boolean().optional().describe("false asks everything anew"),
  record: z.boolean().optional().describe("false keeps the run out of the recorded results"),
  gateSuite: z.boolean().optional().describe("Uses the suite that the gate uses, and not the working tree's"),
};
