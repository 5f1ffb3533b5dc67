import { readFileSync } from "node:fs";
import fc from "fast-check";
import { InvalidError } from "../../src/base/errors.js";
import { parsePrompt } from "../../src/core/parse/parse.js";
import { canonicalJson } from "../../src/core/prompt/canonical-json.js";

export const SEEDED = { seed: 7, numRuns: 200 };

export const fixture = (path) => readFileSync(new URL(`../../fixtures/${path}`, import.meta.url), "utf8");
export const parse = (source) => parsePrompt(source, "a.prompt.yaml").prompt;
export const canonical = (source) => canonicalJson(parse(source));

export function problemsOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InvalidError) return error.problems;
    throw error;
  }
  throw new Error("nothing was refused");
}

const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((list) => list.join(""));
const AWKWARD = [
  "Hi",
  " ",
  "\n",
  "\t",
  ": ",
  " #",
  "- ",
  '"',
  "'",
  "\\",
  "1.10",
  "no",
  "null",
  "é",
  "世界",
  "---",
  "|",
];
const VARIABLES = ["{{ a }}", "{{b}}", "{{ c.x }}", "{{ c.y }}", "{% if d %}{{ d }}{% endif %}", "{{ d }}"];
const text = joined(...AWKWARD);
const schema = fc.shuffledSubarray(["x", "description", "properties"]).map((names) => ({
  type: "object",
  properties: Object.fromEntries(names.map((name) => [name, { type: "string" }])),
}));

/** Data for a valid prompt file, in canonical spellings. Few choices, so that two of them often agree. */
export const promptData = fc.record(
  {
    description: text,
    model: fc.constantFrom("a/b", "4.10"),
    modelParameters: fc.record(
      { temperature: fc.constantFrom(0, 0.7), max_tokens: fc.constantFrom(1, 300), top_p: fc.constant(1) },
      { requiredKeys: [] },
    ),
    messages: fc.array(
      fc.oneof(
        {
          weight: 5,
          arbitrary: fc.record({
            role: fc.constantFrom("system", "user"),
            content: joined(...AWKWARD, ...VARIABLES),
          }),
        },
        { weight: 1, arbitrary: fc.constant({ placeholder: "history" }) },
      ),
      { minLength: 1, maxLength: 4 },
    ),
    inputs: fc.uniqueArray(
      fc.record(
        {
          identifier: fc.constantFrom("a", "b", "d"),
          type: fc.constantFrom("str", "int"),
          default: fc.constantFrom(1, 2),
          optional: fc.boolean(),
          description: text,
        },
        { requiredKeys: ["identifier"] },
      ),
      { selector: (input) => input.identifier },
    ),
    outputs: fc.shuffledSubarray([
      { identifier: "y", type: "str" },
      { identifier: "z", type: "bool" },
    ]),
    responseFormat: fc.oneof(
      fc.constant({ type: "json_object" }),
      schema.map((schema) => ({ type: "json_schema", json_schema: { name: "answer", schema } })),
    ),
    tools: schema.map((parameters) => [{ type: "function", function: { name: "find", parameters } }]),
    metadata: fc.dictionary(
      fc.constantFrom("k", "<<", "1", "constructor"),
      fc.oneof(text, fc.array(text), fc.boolean()),
    ),
  },
  { requiredKeys: ["messages"] },
);

/** A prompt's data, and the same with some fields taken from another. */
export const relatedData = fc
  .tuple(
    promptData,
    promptData,
    fc.subarray(
      [
        "description",
        "model",
        "modelParameters",
        "messages",
        "inputs",
        "outputs",
        "responseFormat",
        "tools",
        "metadata",
      ],
      { maxLength: 3 },
    ),
  )
  .map(([first, other, keys]) => [
    first,
    { ...first, ...Object.fromEntries(keys.map((key) => [key, other[key] ?? null])) },
  ]);
