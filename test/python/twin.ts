// Tells the Python package's tests what TypeScript does. Each line of stdin is a list of jobs as JSON, and is
// answered by a line with their outcomes.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { parse } from "yaml";
import { PromptsError } from "../../src/base/errors.js";
import { LIMITS } from "../../src/base/limits.js";
import { canonicalJson } from "../../src/core/prompt/canonical-json.js";
import { FILTERS, TAGS } from "../../src/core/template/language.js";
import { unsaved } from "../../src/library/fallback.js";
import { promptFrom } from "../../src/library/prompt.js";
import type { Saved } from "../../src/library/reader.js";

interface Job {
  /** A prompt file's fields, or else its canonical form. With neither, the job asks for the tables. */
  fields?: object;
  definition?: object;
  method?: string;
  args?: unknown[];
  /** A file of cases to read instead, since PyYAML knows only YAML 1.1. */
  cases?: string;
}

const RECORD = { ...unsaved("équipe/sample", '"Hi"'), version: "1.2.0", number: 3, id: "v3", promptId: "p1" };

function attempt(action: () => object): object {
  try {
    return action();
  } catch (error) {
    if (error instanceof PromptsError) return { error: error.toJSON() };
    throw error;
  }
}

function outcomeOf({ fields, definition, method, args = [], cases }: Job): object {
  if (cases) return parse(readFileSync(cases, "utf8"), { merge: true, maxAliasCount: -1 });
  if (!fields && !definition) return { filters: Object.fromEntries(FILTERS), tags: TAGS, limits: LIMITS };
  const prompt = definition ?? JSON.parse(canonicalJson(unsaved("sample", JSON.stringify(fields)).prompt));
  const saved: Saved = { ...RECORD, prompt };
  const warnings: string[] = [];
  const methods = promptFrom(saved, ({ message }) => warnings.push(message));
  return { saved, warnings, ...attempt(() => ({ result: method && methods[method](...args) })) };
}

for await (const line of createInterface({ input: process.stdin })) {
  const jobs: Job[] = JSON.parse(line);
  console.log(JSON.stringify(jobs.map((job) => attempt(() => outcomeOf(job)))));
}
