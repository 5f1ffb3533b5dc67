// Only the server and MCP load this, and zod with it.

import { z } from "zod";
import type { OptionTable, ValueByType } from "./table.js";

const SCHEMA_BY_TYPE: { [Type in keyof ValueByType]: z.ZodType<ValueByType[Type]> } = {
  boolean: z.boolean(),
  text: z.string(),
  texts: z.array(z.string()),
  bump: z.enum(["patch", "minor", "major"]),
};

type Schemas<Table extends OptionTable> = {
  [Name in keyof Table]: z.ZodOptional<z.ZodType<ValueByType[Table[Name]["type"]]>>;
};

const placement = z
  .object({
    version: z.string(),
    id: z.string(),
    candidate: z.object({ version: z.string(), id: z.string(), weight: z.int() }).nullable(),
  })
  .nullable();

/** What a program confirms a tag move with. A terminal asks instead, so this has no flag. */
export const ifMoves = z
  .array(z.looseObject({ tag: z.string(), name: z.string(), from: placement, to: placement }))
  .optional()
  .describe("The moves that the dry run gave. If they would now differ, it is a conflict and nothing moves");

/** A table's options, to spread into a zod object. */
export function schemasFor<Table extends OptionTable>(table: Table): Schemas<Table> {
  const schemas = Object.entries(table).map(([name, { type, summary, description }]) => [
    name,
    SCHEMA_BY_TYPE[type]
      .optional()
      .describe(description ?? `${summary[0]?.toUpperCase()}${summary.slice(1)}`),
  ]);
  return Object.fromEntries(schemas);
}
