import { createHash } from "node:crypto";
import { readdir, readFile, writeFile } from "node:fs/promises";

/** All of our code that has a say in what a prompt file means. */
const FOLDERS = ["base", "core/fragments", "core/parse", "core/prompt", "core/template", "core/yaml"];

/** Names the parser by its source, so that no change to its rules can keep the name. */
export async function writeRulesId(): Promise<void> {
  const hash = createHash("sha256");
  for (const folder of FOLDERS)
    for (const file of (await readdir(`src/${folder}`, { recursive: true })).sort())
      if (/\.[jt]s$/.test(file)) hash.update(await readFile(`src/${folder}/${file}`));
  const id = hash.digest("hex").slice(0, 12);
  await writeFile("src/store/ledger/rules-id.generated.js", `export const RULES_ID = "${id}";\n`);
}
