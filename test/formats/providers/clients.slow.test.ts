import { json } from "node:stream/consumers";
import { createAnthropic } from "@ai-sdk/anthropic";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { createProviderRegistry, generateText, streamText } from "ai";
import OpenAI from "openai";
import { expect, test } from "vitest";
import { listen, open } from "../../library/support.js";
import { newRepo } from "../../support/project.js";

const PHOTO = "data:image/png;base64,iVBORw0KGgo=";
const ANSWER = '{"damaged":true,"reason":"A dent"}';
const ARGUMENTS = { type: "object", properties: { filter: { type: "object" } }, required: ["filter"] };
const SCHEMA = {
  type: "object",
  properties: { damaged: { type: "boolean" }, reason: { type: "string" } },
  required: ["damaged", "reason"],
  additionalProperties: false,
};
const FIELDS = {
  modelParameters: {
    temperature: 0.2,
    max_tokens: 50,
    stop: "END",
    tool_choice: "required",
    parallel_tool_calls: false,
    user: "u1",
  },
  messages: [
    { role: "system", content: "You judge returns." },
    { placeholder: "history" },
    { role: "user", content: "Is this damaged? {{ photo }}" },
  ],
  inputs: [{ identifier: "photo", type: "image" }],
  outputs: [
    { identifier: "damaged", type: "bool" },
    { identifier: "reason", type: "str" },
  ],
  tools: [
    { type: "function", function: { name: "find_order", description: "Finds it", parameters: ARGUMENTS } },
  ],
};
const CALL = { id: "call_1", type: "function", function: { name: "find_order", arguments: '{"filter":{}}' } };
const HISTORY = [
  { role: "user", content: "Find my order." },
  { role: "assistant", content: null, tool_calls: [CALL] },
  { role: "tool", tool_call_id: "call_1", content: "Order 7" },
];
const VALUES = { photo: PHOTO, history: HISTORY };

const OPENAI_BODY = {
  model: "gpt-4o",
  temperature: 0.2,
  max_tokens: 50,
  tool_choice: "required",
  parallel_tool_calls: false,
  user: "u1",
  tools: FIELDS.tools,
  response_format: { type: "json_schema", json_schema: { name: "outputs", strict: true, schema: SCHEMA } },
  messages: [
    FIELDS.messages[0],
    HISTORY[0],
    { role: "assistant", tool_calls: [CALL] },
    HISTORY[2],
    {
      role: "user",
      content: [
        { type: "text", text: "Is this damaged? " },
        { type: "image_url", image_url: { url: PHOTO } },
      ],
    },
  ],
};
const ANTHROPIC_BODY = {
  model: "claude-sonnet-4-5",
  temperature: 0.2,
  max_tokens: 50,
  stop_sequences: ["END"],
  tool_choice: { type: "any", disable_parallel_tool_use: true },
  metadata: { user_id: "u1" },
  tools: [{ name: "find_order", description: "Finds it", input_schema: ARGUMENTS }],
  output_config: { format: { type: "json_schema", schema: SCHEMA } },
  system: [{ type: "text", text: "You judge returns." }],
  messages: [
    { role: "user", content: [{ type: "text", text: "Find my order." }] },
    {
      role: "assistant",
      content: [{ type: "tool_use", id: "call_1", name: "find_order", input: { filter: {} } }],
    },
    {
      role: "user",
      content: [
        {
          type: "tool_result",
          tool_use_id: "call_1",
          content: expect.toSatisfy((content) => JSON.stringify(content).includes("Order 7")),
        },
        { type: "text", text: "Is this damaged? " },
        { type: "image", source: { type: "base64", media_type: "image/png", data: "iVBORw0KGgo=" } },
      ],
    },
  ],
};

/** A prompt for the model, and a provider on loopback that notes what it is sent. */
async function setUp(model: string, fields: object = FIELDS) {
  const repo = newRepo();
  const prompt = await (await open(repo)).prompts.create("returns", { model, ...fields });
  const bodies = [];
  const baseURL = await listen(async (request, response) => {
    const body = await json(request);
    bodies.push(body);
    if (body.stream) {
      const chunk = (delta, finish_reason) =>
        `data: ${JSON.stringify({ choices: [{ index: 0, delta, finish_reason }] })}\n\n`;
      return response.end(
        `${chunk({ content: "bil" })}${chunk({ content: "ling" })}${chunk({}, "stop")}data: [DONE]\n\n`,
      );
    }
    const answer = request.url.endsWith("/messages")
      ? {
          type: "message",
          content: [{ type: "text", text: ANSWER }],
          stop_reason: "end_turn",
          usage: { input_tokens: 1, output_tokens: 1 },
        }
      : { choices: [{ index: 0, message: { role: "assistant", content: ANSWER }, finish_reason: "stop" }] };
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answer));
  });
  return { repo, prompt, bodies, client: { baseURL, apiKey: "unused" } };
}

test("the OpenAI SDK sends the whole prompt, and its answer is parsed", async () => {
  const { prompt, bodies, client } = await setUp("openai/gpt-4o");
  const { choices } = await new OpenAI(client).chat.completions.create(prompt.toOpenAI(VALUES));
  expect(bodies).toMatchObject([{ ...OPENAI_BODY, stop: "END" }]);
  expect(prompt.parseOutput(choices[0].message.content)).toEqual({ damaged: true, reason: "A dent" });
});

test("the Anthropic SDK sends the whole prompt, in its own shapes", async () => {
  const { prompt, bodies, client } = await setUp("anthropic/claude-sonnet-4-5");
  await new Anthropic(client).messages.create(prompt.toAnthropic(VALUES));
  expect(bodies).toEqual([ANTHROPIC_BODY]);
});

test.each([
  ["openai/gpt-4o", { ...OPENAI_BODY, stop: ["END"] }],
  ["anthropic/claude-sonnet-4-5", ANTHROPIC_BODY],
])("the AI SDK sends %s what its own SDK would", async (model, body) => {
  const { prompt, bodies, client } = await setUp(model);
  const openai = createOpenAI(client);
  const providers = { openai: { ...openai, languageModel: openai.chat }, anthropic: createAnthropic(client) };
  const registry = createProviderRegistry(providers, { separator: "/" });
  const request = prompt.toAISDK(VALUES, { model: registry.languageModel(prompt.model) });
  const { output, warnings } = await generateText({ ...request, toolChoice: "auto" });

  const tool_choice = typeof body.tool_choice === "string" ? "auto" : { ...body.tool_choice, type: "auto" };
  expect(request.toolChoice).toBe("required");
  expect(bodies).toMatchObject([{ ...body, tool_choice }]);
  expect(JSON.stringify(bodies[0].tools)).toContain(JSON.stringify(ARGUMENTS));
  expect([output, warnings]).toEqual([{ damaged: true, reason: "A dent" }, []]);
});

test("the AI SDK streams a text answer piece by piece", async () => {
  const fields = {
    messages: [{ role: "user", content: "Sort it." }],
    outputs: [{ identifier: "queue", type: "str" }],
  };
  const { prompt, client } = await setUp("openai/gpt-4o", fields);
  const result = streamText(prompt.toAISDK({}, { model: createOpenAI(client).chat("gpt-4o") }));
  const pieces = [];
  for await (const piece of result.textStream) pieces.push(piece);
  expect([pieces, await result.output]).toEqual([["bil", "ling"], { queue: "billing" }]);
});

test("render --for prints what the library gives", async () => {
  const { repo, prompt } = await setUp("openai/gpt-4o");
  repo.write("values.json", JSON.stringify(VALUES));
  for (const [sdk, adapt] of Object.entries({
    openai: prompt.toOpenAI,
    responses: prompt.toResponses,
    anthropic: prompt.toAnthropic,
    gemini: prompt.toGemini,
    langchain: prompt.toLangChain,
    "ai-sdk": prompt.toAISDK,
  })) {
    const printed = await repo.json("render", "returns", "--vars", "values.json", "--for", sdk);
    expect(printed).toEqual(JSON.parse(JSON.stringify(adapt(VALUES))));
    expect(JSON.stringify(printed)).toContain(JSON.stringify(SCHEMA));
  }
});
