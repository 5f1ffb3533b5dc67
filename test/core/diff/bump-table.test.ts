import { describe, expect, test } from "vitest";
import { changesBetween, whatBreaks, whatOlderLacks } from "../../../src/core/diff/changes.js";
import { providerChange, unlistedProvider } from "../../../src/core/diff/provider-change.js";
import { newRefusals } from "../../../src/core/diff/refusals.js";
import { highestBump } from "../../../src/core/version/bump.js";
import { parse } from "../../support/prompts.js";

const prompt = (fields: string) => parse(`prompt: Hi {{ q }}\n${fields}`);

/** The prompts before and after, from one text in which `«old|new»` marks what changes. */
function sides(text: string) {
  const side = (which: string) => prompt(text.replace(/«(.*?)\|(.*?)»/gs, which));
  return [side("$1"), side("$2")] as const;
}

function bumps(text: string) {
  const [before, after] = sides(text);
  return [changesBetween(before, after), changesBetween(after, before)].map((changes) =>
    highestBump(changes.map(({ bump }) => bump)),
  );
}

describe("a tool", () => {
  const SHAPES = [
    "tools: [{type: function, function: {NAME, PROSE, STRICT, parameters: SCHEMA}}]",
    "tools: [{NAME, PROSE, STRICT, input_schema: SCHEMA}]",
    "tools: [{NAME, PROSE, STRICT, inputSchema: SCHEMA}]",
    "tools: [{NAME, PROSE, STRICT, outputSchema: SCHEMA}]",
    "tools: [{NAME, PROSE, STRICT, parametersJsonSchema: SCHEMA}]",
    "tools: [{type: custom, NAME, PROSE, STRICT, input_schema: SCHEMA}]",
    "tools: [{type: namespace, name: crm, tools: [{type: function, NAME, PROSE, STRICT, parameters: SCHEMA}]}]",
    "modelParameters: {functions: [{NAME, PROSE, STRICT, parameters: SCHEMA}]}",
    "modelParameters: {extra_body: {tools: [{NAME, PROSE, STRICT, parameters: SCHEMA}]}}",
    "modelParameters: {config: {tools: [{functionDeclarations: [{NAME, PROSE, STRICT, parameters: SCHEMA}]}]}}",
    "modelParameters: {toolConfig: {tools: [{toolSpec: {NAME, PROSE, STRICT, inputSchema: {json: SCHEMA}}}]}}",
  ];
  const PARTS = {
    NAME: "name: run",
    PROSE: "description: Runs it",
    STRICT: "strict: true",
    SCHEMA: "{type: object, properties: {code: {type: string}}}",
  };
  const EDITS = [
    ["major", { NAME: "name: «run|walk»" }],
    ["major", { STRICT: "strict: «true|false»" }],
    ["major", { SCHEMA: "{type: object, properties: {«code|text»: {type: string}}}" }],
    ["major", { SCHEMA: "{type: object, properties: {title: {type: «string|number»}}}" }],
    ["patch", { PROSE: "description: «Runs|Starts» it" }],
    [
      "patch",
      { SCHEMA: "{type: object, properties: {code: {type: string«|, title: Code, description: SQL»}}}" },
    ],
  ] as const;

  test.each(
    SHAPES.flatMap((shape) =>
      EDITS.map(([bump, edit]) => [
        bump,
        shape.replace(/[A-Z]{4,}/g, (part) => ({ ...PARTS, ...edit })[part]),
      ]),
    ),
  )("%s: %s", (bump, text) => expect(bumps(text)).toEqual([bump, bump]));
});

const SCHEMA = "responseFormat: {name: a, schema: {type: object, $}}";
const inSchema = (keywords: string) => SCHEMA.replace("$", () => keywords);
const setting = (text: string) => `modelParameters: {seed: 1, ${text}}`;

test.each([
  ["major", "tools: [{type: custom, custom: {name: «run_sql|run_python»}}]"],
  [
    "major",
    "tools: [{type: custom, custom: {name: a, format: {type: grammar, grammar: {definition: «x|y»}}}}]",
  ],
  ["patch", "tools: [{type: custom, custom: {name: a, description: «x|y»}}]"],
  ["major", "tools: [{type: «bash_20241022|bash_20250124», name: bash}]"],
  ["major", "tools: [{type: web_search_20250305, name: «search|look»}]"],
  [
    "patch",
    "tools: [{type: web_search_20250305, name: s, max_uses: «1|2, user_location: {type: approximate}»}]",
  ],
  ["major", "tools: [{type: mcp, server_label: crm, allowed_tools: [«read|write»]}]"],
  ["patch", "tools: [{name: a, input_examples: [{name: «Ada|Bo»}]}]"],
  ["patch", "tools: [{name: a«|, cache_control: {type: ephemeral}»}]"],
  [
    "patch",
    "tools: [«{type: custom, name: a}, {type: custom, name: b}|{type: custom, name: b}, {type: custom, name: a}»]",
  ],
  ["major", "«tools: [{name: a}]|modelParameters: {functions: [{name: a}]}»"],
  ["major", setting("config: {tools: [{«googleSearch|codeExecution»: {}}]}")],

  ["major", setting("«|stream: true»")],
  ["minor", setting("«|stream: false»")],
  ["major", setting("stream: true, «|stream_options: {include_usage: true}»")],
  ["major", setting("«|n: 2»")],
  ["minor", setting("«|n: 1»")],
  ["major", setting("generationConfig: {candidateCount: «1|2»}")],
  ["minor", setting("«n|candidateCount»: 2")],
  ["minor", setting("generationConfig: {candidateCount: 2, temperature: «1|0»}")],
  ["major", setting("«|logprobs: true»")],
  ["minor", setting("logprobs: true, top_logprobs: «2|5»")],
  ["major", setting("«|modalities: [text, audio]»")],
  ["minor", setting("audio: {format: wav, voice: «ash|coral»}")],
  ["major", setting("«|tool_choice: required»")],
  ["minor", setting("«|tool_choice: auto»")],
  ["minor", setting("tool_choice: «required|{type: any}»")],
  ["major", setting("tool_choice: {type: tool, name: «a|b»}")],
  ["major", setting("«|function_call: {name: a}»")],
  ["major", setting("«|thinking: {type: enabled, budget_tokens: 1024}»")],
  ["minor", setting("thinking: {type: enabled, budget_tokens: «1024|2048»}")],
  ["major", setting("thinkingConfig: {thinkingBudget: 9«|, includeThoughts: true»}")],
  ["minor", setting("metadata: {n: «1|2», stream: «a|b»}")],
  ["major", setting("output_config: {format: {type: json_schema, schema: {type: «object|array»}}}")],
  [
    "minor",
    setting("output_config: {effort: «low|high», format: {type: json_schema, schema: {type: object}}}"),
  ],
  ["patch", setting("text: {format: {type: json_schema, name: a, schema: {type: object«|, title: A»}}}")],
  ["major", setting("text: {format: {type: json_schema, name: «a|b», schema: {type: object}}}")],
  ["major", setting("«|responseMimeType: application/json»")],
  ["major", setting("responseSchema: {type: «OBJECT|ARRAY»}")],
  ["major", setting("«|format: json»")],
  ["major", setting("extra_body: {guided_choice: [a, «b|c»]}")],

  ["patch", inSchema("«|title: A, examples: [{a: 1}], $comment: why»")],
  ["patch", inSchema("$defs: {a: {anyOf: [{type: string«|, title: A»}]}}")],
  [
    "patch",
    "outputs: [{identifier: a, json_schema: {type: array, items: {type: string«|, examples: [x]»}}}]",
  ],
  ["major", inSchema("properties: {a: {}«|, title: {}»}")],
  ["major", inSchema("properties: {a: {}«|, examples: true»}")],
  ["major", inSchema("$defs: {examples: {«minimum|maximum»: 1}}")],
  ["major", inSchema("enum: [{title: «a|b»}]")],
  ["major", inSchema("const: {description: «a|b»}")],
  ["major", inSchema("dependentRequired: {title: [«a|b»]}")],
  ["patch", inSchema("required: [«a, b|b, a»]")],
  ["major", "responseFormat: {name: a, strict: «true|false», schema: {type: object}}"],

  ["minor", "model: anthropic/claude-x\nmodelParameters: {«max_tokens|maxOutputTokens»: 9}"],
  ["minor", "model: openai/gpt-4o\n«max_tokens: 9|»"],
  ["minor", "parameters: {a: «1|2.5», b: [«x|y, z»], c: [«{k: 1}|{k: 2}, {k: 3}»], d: [«|1»]}"],
  ["major", "parameters: {a: «1|'1'»}"],
  ["major", "parameters: {a: {b: [«1|x»]}}"],
  ["major", "parameters: {a: [{«k|j»: 1}]}"],
  ["patch", "«scope: organization|»"],
])("%s in both directions: %s", (bump, text) => expect(bumps(text)).toEqual([bump, bump]));

test.each([
  ["«model: openai/gpt-4o|»", "minor", "callers must now pass a model"],
  ["model: anthropic/claude-x\n«max_tokens: 9|»", "minor", "callers must now pass max_tokens"],
  ["model: claude-x\n«maxCompletionTokens: 9|»", "minor", "callers must now pass max_tokens"],
  [
    `model: bedrock/anthropic.claude-x\n${setting("inferenceConfig: {topP: 1«, maxTokens: 9|»}")}`,
    "minor",
    "callers must now pass max_tokens",
  ],
  [
    "inputs: [{identifier: q, optional: true«, default: x|»}]",
    "patch",
    "callers that leave out q no longer get its default",
  ],
  ["«parameters: {retries: 0}|»", "minor", "callers can no longer read parameters.retries"],
  ["parameters: {a: {b: 1«, c: 2|»}}", "minor", "callers can no longer read parameters.a.c"],
  ["parameters: {a: [{b: 1«, c: 2|»}]}", "minor", "callers can no longer read parameters.a[].c"],
  ["parameters: {a: {b: «1|null»}}", "minor", "callers must read parameters.a.b as null, not a number"],
])("a major to remove, and less to add: %s", (text, adding, consequence) => {
  const [full, bare] = sides(text);
  expect(bumps(text)).toEqual(["major", adding]);
  expect(whatBreaks(changesBetween(full, bare))).toEqual([consequence]);
  expect(whatOlderLacks(full, bare)).toEqual([consequence]);
  expect(whatOlderLacks(bare, full)).toEqual([]);
});

test("a field that is read by position is named to callers", () => {
  const [before, after] = ["title", "name"].map((field) => parse(`prompt: Read {{ docs[1].${field} }}`));
  expect(whatBreaks(changesBetween(before, after))).toContain("callers must now pass docs[1].name");
});

test("the token limit is judged by the model that has to do without it", () => {
  expect(bumps("«model: openai/gpt-4o\nmax_tokens: 9|model: anthropic/claude-x»")[0]).toBe("major");
  expect(bumps("«model: anthropic/claude-x\nmax_tokens: 9|model: openai/gpt-4o»")[0]).toBe("minor");
});

test.each([
  ["«openai/gpt-4o|openai/gpt-5»", undefined],
  ["«gpt-4o|OpenAI/gpt-5»", undefined],
  ["«gpt-4o|my-model»", undefined],
  [
    "«gpt-4o|gemini-3»",
    "from openai to google, which breaks callers that send it to openai (toOpenAI or toResponses)",
  ],
  [
    "«groq/llama|claude-x»",
    "from groq to anthropic, which breaks callers that send it to groq, and anthropic needs a max_tokens that the prompt lacks",
  ],
])("the provider of %s", (models, change) => {
  const [before, after] = sides(`model: ${models}`);
  expect(bumps(`model: ${models}`)).toEqual(["minor", "minor"]);
  expect(providerChange(before, after)).toBe(change && `the provider changes ${change}`);
  expect(whatOlderLacks(before, after)).toEqual(change ? [`the provider changes ${change}`] : []);
});

test.each([
  ["model: openai/gpt-4o", true],
  ["model: gpt-4o", true],
  ["model: my-model", true],
  ["", true],
  ["model: anthropic/claude-x", false],
  ["model: claude-x", false],
  ["model: openrouter/openai/gpt-4o", false],
])("`providers: [OpenAI]` allows %j: %s", (fields, isAllowed) => {
  expect(unlistedProvider(prompt(fields), ["OpenAI"]) === undefined).toBe(isAllowed);
  expect(unlistedProvider(prompt(fields), undefined)).toBeUndefined();
});

test("a template format is a major where it decides whether a schema is filled", () => {
  const tool = "tools: [{name: pick, parameters: {type: object, properties: {a: {enum: '{{hc:q:array}}'}}}}]";
  const edit = "templateFormat: «liquid|plain»";
  expect(bumps(edit)).toEqual(["patch", "patch"]);
  expect(bumps(`${edit}\n${tool}`)).toEqual(["major", "major"]);
  expect(whatBreaks(changesBetween(...sides(`${edit}\n${tool}`)))).toEqual([
    "variables in the tools and the response format are no longer filled in",
  ]);
});

test.each([
  ["model: claude-sonnet-4-5\nmax_tokens: «21333|21334»", "neither stream"],
  ["model: google/gemini-2.5-pro\n«messages: [{role: user, content: Go}]|»", "only instructions"],
  [
    "model: claude-opus-4-«5|6»\nmessages: [{role: user, content: Go}, {role: assistant, content: So}]",
    "last",
  ],
  ["model: gpt-4o\nresponseFormat: json_object\nmessages: [{role: user, content: «JSON|Data»}]", '"JSON"'],
  ["model: gpt-4o\nmessages: [{role: user, content: Go, name: «Ada_L|Ada L»}]", "name has a space"],
  ["model: gpt-4o\n«|modelParameters: {stream_options: {include_usage: true}}»", "stream_options"],
  [
    "model: «gpt-audio|claude-x»\nmessages: [{role: user, content: [{type: input_audio, input_audio: {data: AA}}]}]",
    "audio",
  ],
])("an edit that gets a call refused is named, once: %s", (text, cause) => {
  const [before, after] = sides(text);
  expect(newRefusals(before, after)).toMatchObject([{ message: expect.stringContaining(cause) }]);
  expect([...newRefusals(after, before), ...newRefusals(after, after)]).toEqual([]);
  expect(newRefusals({ ...before, model: "llama3" }, { ...after, model: "llama3" })).toEqual([]);
});
