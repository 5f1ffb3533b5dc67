import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { valueAt } from "../../../src/base/json.js";
import { ADAPTER_METHODS, ADAPTER_NAMES } from "../../../src/formats/providers/names.js";
import { unsaved } from "../../../src/library/fallback.js";
import { promptFrom } from "../../../src/library/prompt.js";
import { newRepo } from "../../support/project.js";

const CASES: Record<string, object[]> = parse(readFileSync(new URL("cases.yaml", import.meta.url), "utf8"));
const HI = [{ role: "user", content: "Hi" }];

function promptWith(fields: object) {
  const warnings: string[] = [];
  const saved = unsaved("sample", JSON.stringify({ messages: HI, ...fields }));
  return { warnings, prompt: promptFrom(saved, ({ message }) => warnings.push(message)) };
}

describe.each(Object.entries(CASES))("%s", (_, cases) => {
  test.each(cases)("$name", ({ prompt: fields, for: sdk, values, overrides, options, has, warns = [] }) => {
    const { prompt, warnings } = promptWith(fields);
    const request = prompt[ADAPTER_METHODS[sdk]](values, overrides, options);
    const found = Object.keys(has).map((path) => [path, valueAt(request, path.split(".")) ?? null]);
    expect(Object.fromEntries(found)).toEqual(has);
    expect(warnings).toEqual(warns.map((piece) => expect.stringContaining(piece)));
  });
});

const MODELS = [
  "openai/gpt-4o",
  "openai/gpt-5",
  "anthropic/claude-sonnet-4-5",
  "anthropic/claude-opus-5",
  "google/gemini-2.5-flash",
  "google/gemini-3-pro",
  "bedrock/nova",
  "groq/llama",
  "plain",
];

const LIMITS = [
  { max_tokens: 4000 },
  { max_completion_tokens: 4000 },
  { max_output_tokens: 4000 },
  { maxOutputTokens: 4000 },
  { generationConfig: { maxOutputTokens: 4000 } },
];

test.each(ADAPTER_NAMES)("%s sends the caller's limit, however the two sides spell it", (sdk) => {
  for (const model of MODELS)
    for (const modelParameters of LIMITS)
      for (const name of ["max_tokens", "max_completion_tokens", "maxOutputTokens"]) {
        const request = promptWith({ model, modelParameters }).prompt[ADAPTER_METHODS[sdk]](
          {},
          { [name]: 200 },
        );
        expect(JSON.stringify(request).match(/\b(200|4000)\b/g), `${model} ${name}`).toEqual(["200"]);
      }
});

test("no parameter makes an adapter throw, whatever its value", () => {
  const names =
    `n stream store metadata user thinking thinkingConfig reasoning effort text verbosity logprobs include
    top_logprobs modalities audio functions function_call toolConfig output_config output_format responseSchema config
    response_format tool_choice stop_sequences service_tier cache_control providerOptions system betas constructor mine`.split(
      /\s+/,
    );
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.dictionary(
      fc.constantFrom("type", "effort", "format", "schema", "mode"),
      fc.oneof(
        fc.jsonValue({ maxDepth: 1 }),
        fc.constantFrom("json_schema", "enabled", "allowed_tools", "tool"),
      ),
    ),
  );
  const parameters = fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 4 });
  const asParsed = (json: object) => JSON.parse(JSON.stringify(json));
  const { prompt: _, ...version } = unsaved("sample", '"Hi"');
  fc.assert(
    fc.property(fc.constantFrom(...MODELS), parameters.map(asParsed), (model, added) => {
      const definition = { model, messages: HI, inputs: [], modelParameters: { ...added, max_tokens: 99 } };
      const prompt = promptFrom({ ...version, prompt: definition }, () => {});
      for (const method of Object.values(ADAPTER_METHODS)) expect(prompt[method]()).toBeTypeOf("object");
    }),
    { seed: 12, numRuns: Number(process.env.FUZZ_RUNS ?? 500) },
  );
});

test("what a caller passes by mistake is named", () => {
  const { prompt } = promptWith({ model: "openai/gpt-4o" });
  expect(() => prompt.toOpenAI({}, {}, { append: "Hi" })).toThrow("append must be a list of messages");
  expect(() => prompt.toOpenAI({}, { model: 5 })).toThrow("model must be a name");
  expect(() => prompt.toAISDK({}, { tools: { find: {} } })).toThrow("tools must be a list of tools");
});

test("the answer is checked against the schema as written, not as Anthropic got it", () => {
  const responseFormat = { type: "object", properties: { age: { type: "integer", minimum: 18 } } };
  const { prompt } = promptWith({ model: "anthropic/claude-opus-5", max_tokens: 9, responseFormat });
  expect(prompt.toAnthropic().output_config.format.schema.properties.age).toEqual({
    type: "integer",
    description: "{minimum: 18}",
  });
  expect(() => prompt.parseOutput('{"age":7}')).toThrow("at age");
});

test("render --for prints each warning, and --strict makes it an error", async () => {
  const repo = newRepo();
  repo.write(
    "p.prompt.yaml",
    JSON.stringify({ model: "anthropic/claude-opus-5", max_tokens: 9, seed: 1, messages: HI }),
  );
  const render = (...flags: string[]) =>
    repo.prompts("render", "p.prompt.yaml", "--for", "anthropic", ...flags);

  const { exit, stdout, stderr } = await render("--keep-prefix");
  expect([exit, JSON.parse(stdout).model]).toEqual([0, "anthropic/claude-opus-5"]);
  expect(stderr).toContain("seed is left out");
  expect(await render("--strict")).toMatchObject({
    exit: 4,
    stdout: "",
    stderr: expect.stringContaining("seed"),
  });
});
