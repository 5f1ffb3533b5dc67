import { z } from "zod";

export const ID_OR_HANDLE = z
  .string()
  .min(1)
  .describe("The prompt's name, such as support/triage, or its id");

export const ALLOW_BREAKING = z
  .boolean()
  .optional()
  .describe("Lets a protected tag cross a major version, which changes inputs or outputs for its callers");

export const MAP = z.looseObject({});
