import { execSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { FIELDS } from "../src/core/prompt/fields.js";
import { promptSchema } from "./schemas.js";

// Writes the two committed files that follow from the table of fields.

const files = {
  "schemas/prompt.schema.json": JSON.stringify(await promptSchema(), null, 2),
  "src/core/prompt/field-order.ts": `// scripts/fields.ts writes this from fields.ts, so that reading a prompt loads none of that table's prose.

/** Digests are taken over this order, so it is part of the storage format. Other keys follow, sorted. */
export const FIELD_ORDER = ${JSON.stringify(Object.keys(FIELDS))};`,
};
for (const [path, text] of Object.entries(files)) await writeFile(path, text);
execSync(`npx biome format --write ${Object.keys(files).join(" ")}`, { stdio: "inherit" });
