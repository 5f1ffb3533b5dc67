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
