import { z } from "zod";

export const ID_OR_HANDLE = z
  .string()
  .min(1)
  .describe("The prompt's name, such as support/triage, or its id");

export const MAP = z.looseObject({});
