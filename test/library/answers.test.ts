import { expect, test } from "vitest";
import { unsaved } from "../../src/library/fallback.js";
import { promptFrom } from "../../src/library/prompt.js";

function promptWith(fields: object, warn = () => {}) {
  return promptFrom(
    unsaved("sample", JSON.stringify({ model: "gpt-4o", prompt: "Answer.", ...fields })),
    warn,
  );
}

const SCORED = {
  outputs: [
    { identifier: "label", type: "str" },
    { identifier: "score", type: "float" },
  ],
};
const NAMED = {
  type: "object",
  properties: { name: { $ref: "#/$defs/name" } },
  $defs: { name: { type: "string" } },
};
const LONE = { identifier: "person", type: "json_schema", json_schema: NAMED };

test.each([
  ["no outputs", {}, "Hello", "Hello"],
  ["a lone text", { outputs: [{ identifier: "queue" }] }, "billing", { queue: "billing" }],
  ["a lone object", { outputs: [LONE] }, '{"name":"a"}', { person: { name: "a" } }],
  ["a lone number", { outputs: [SCORED.outputs[1]] }, '{"score":1}', { score: 1 }],
  ["several outputs, fenced", SCORED, '```json\n{"label":"a","score":1}\n```\n', { label: "a", score: 1 }],
  [
    "a schema beside others",
    { outputs: [LONE, { identifier: "why" }] },
    '{"person":{"name":"a"},"why":""}',
    { person: { name: "a" }, why: "" },
  ],
  ["a response format", { ...SCORED, responseFormat: NAMED }, '{"name":"a"}', { name: "a" }],
  ["any JSON object", { responseFormat: "json_object" }, '{"a":1}', { a: 1 }],
])("an answer for %s is read", (_, fields, text, expected) => {
  expect(promptWith(fields).parseOutput(text)).toEqual(expected);
});

test.each([
  [
    SCORED,
    '{"label":"a","score":"high"}',
    'the answer does not fit at score: instance type "string" is invalid. Expected "number"',
  ],
  [SCORED, '{"label":"a"}', 'the answer does not fit: instance does not have required property "score"'],
  [
    SCORED,
    '{"label":"a","score":1,"more":2}',
    'the answer does not fit: property "more" does not match additional properties schema',
  ],
  [SCORED, '{"label":"a', 'the answer is not JSON: "{\\"label\\":\\"a"'],
  [
    { outputs: [LONE, { identifier: "why" }] },
    '{"person":{"name":1},"why":""}',
    'the answer does not fit at person.name: instance type "number" is invalid. Expected "string"',
  ],
  [{}, null, "the answer is null, not text"],
])("a wrong answer is refused with its cause: %#", (fields, text, message) => {
  expect(() => promptWith(fields).parseOutput(text)).toThrow(
    expect.objectContaining({ code: "invalid", message }),
  );
});

test("a schema with variables is checked as it was sent", () => {
  const prompt = promptWith({
    responseFormat: { type: "object", properties: { size: { enum: "{{hc:sizes:array}}" } } },
  });
  expect(prompt.parseOutput('{"size":"S"}', { sizes: ["S"] })).toEqual({ size: "S" });
  expect(() => prompt.parseOutput('{"size":"M"}', { sizes: ["S"] })).toThrow("at size");
});

test("a variable in a schema's prose, which a patch may add, asks for no values", () => {
  const promptOf = (properties: object) => promptWith({ responseFormat: { type: "object", properties } });
  const prose = promptOf({
    size: { description: "In {{hc:unit:string}}", examples: ["{{hc:unit:string}}"] },
  });
  expect(prose.parseOutput('{"size":1}')).toEqual({ size: 1 });
  const named = promptOf({ title: { enum: "{{hc:titles:array}}" } });
  expect(() => named.parseOutput('{"title":"Dr"}')).toThrow("missing input titles");
});

test("a text prompt compiles to a string, and a surplus value reaches the callback", () => {
  const warnings = [];
  const prompt = promptWith({ kind: "text", prompt: "Hi {{ name }}" }, (warning) => warnings.push(warning));
  expect(prompt.compile({ name: "you" }).text).toBe("Hi you");
  expect(() => prompt.compile()).toThrow("missing input name");
  expect(() => prompt.compile("you")).toThrow("must be an object");
  prompt.toOpenAI({ name: "you", age: 3 });
  expect(warnings).toMatchObject([{ kind: "remark", message: expect.stringContaining("no input age") }]);
});

test("an adapter invents nothing, and drops nothing without a word", () => {
  const said = [];
  const bare = promptWith({ model: null, seed: 7, modelParameters: { n: 2 } }, ({ message }) =>
    said.push(message),
  );
  const append = [{ role: "user", content: "Hi" }];
  expect(() => bare.toOpenAI()).toThrow("the prompt names no model");
  expect(bare.toOpenAI({}, { model: "openai/gpt-4o" })).toMatchObject({ model: "gpt-4o", seed: 7, n: 2 });
  expect(bare.toOpenAI({}, { model: "meta/llama" }).model).toBe("meta/llama");
  expect(bare.toAISDK({}, { model: "openai/gpt-4o" }, { append })).not.toHaveProperty("providerOptions");
  expect(bare.toAISDK({}, { model: "gpt-4o", n: null, store: true }, { append })).not.toHaveProperty(
    "providerOptions",
  );

  const claude = { model: "anthropic/claude-sonnet-4-5", seed: null, n: null };
  expect(() => bare.toAnthropic({}, claude)).toThrow("needs max_tokens");
  const request = bare.toAnthropic({}, { ...claude, max_tokens: 9 }, { append });
  expect(request).toMatchObject({ model: "claude-sonnet-4-5", max_tokens: 9 });
  expect(bare.toAnthropic({}, { model: claude.model, max_tokens: 9 }, { append })).toEqual(request);
  expect(said).toEqual([
    "n is left out, since the AI SDK has no such setting",
    "store is left out, since the AI SDK needs the model as PROVIDER/MODEL to place it",
    expect.stringMatching(
      /^(n and seed|seed and n) are left out, since Anthropic's API has no such setting$/,
    ),
  ]);
});

test("an address with a long host gets its verdict", () => {
  const prompt = promptWith({
    responseFormat: { type: "object", properties: { link: { type: "string", format: "url" } } },
  });
  const link = `https://${"a".repeat(60)}.example?page=2`;
  expect(prompt.parseOutput(JSON.stringify({ link }))).toEqual({ link });
  expect(() => prompt.parseOutput(JSON.stringify({ link: `${link} x` }))).toThrow('format "url"');
});
