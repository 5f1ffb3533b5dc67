import { expect, test } from "vitest";
import { needsTokenLimit } from "../../../src/core/provider/models.js";
import { standardParameters, tokenLimitIn } from "../../../src/core/provider/spellings.js";
import { standardTools } from "../../../src/core/provider/tools.js";

const schema = { type: "object", properties: { type: { type: ["string", "null"] } } };
const geminiSchema = { type: "OBJECT", properties: { type: { type: "STRING", nullable: true } } };
const asked = { response_format: { type: "json_schema", json_schema: { name: "response", schema } } };
const find = { type: "function", function: { name: "find" } };

test.each([
  [{ maxOutputTokens: 5 }, { max_tokens: 5 }],
  [{ max_tokens: 5, max_output_tokens: 9 }, { max_tokens: 5 }],
  [
    { generationConfig: { topK: 3, stopSequences: ["END"], candidateCount: 2 } },
    { top_k: 3, stop: ["END"], n: 2 },
  ],
  [
    { reasoning: { effort: "low", summary: "auto" } },
    { reasoning_effort: "low", reasoning: { summary: "auto" } },
  ],
  [{ thinkingConfig: { thinkingLevel: "LOW" } }, { reasoning_effort: "low" }],
  [
    { responseLogprobs: true, logprobs: 3 },
    { logprobs: true, top_logprobs: 3 },
  ],
  [{ text: { format: { type: "json_schema", schema } } }, asked],
  [{ output_config: { format: { type: "json_schema", schema } } }, asked],
  [{ responseSchema: geminiSchema, responseMimeType: "application/json" }, asked],
  [
    { tool_choice: { type: "any", disable_parallel_tool_use: true } },
    { tool_choice: "required", parallel_tool_calls: false },
  ],
  [{ toolChoice: { type: "tool", toolName: "find" } }, { tool_choice: find }],
  [
    { toolConfig: { functionCallingConfig: { mode: "ANY", allowedFunctionNames: ["find"] } } },
    { tool_choice: find },
  ],
])("%j is read as chat completions writes it", (written, standard) => {
  expect(standardParameters(written)).toEqual(standard);
  expect(standardParameters(standard)).toEqual(standard);
});

test.each([
  { myOwnSetting: 1, constructor: 2 },
  { thinkingConfig: { thinkingBudget: 0 } },
  { reasoning: "low", text: "plain" },
  { tool_choice: { type: "web_search" } },
])("%j has no other spelling, and stays", (written) => {
  expect(standardParameters(written)).toStrictEqual(written);
});

test("the token limit is found in any spelling", () => {
  expect(tokenLimitIn({ inferenceConfig: { maxTokens: 7 } })).toBe(7);
  expect(tokenLimitIn({ max_tokens: 1, max_completion_tokens: 2 })).toBe(2);
  expect(tokenLimitIn({ temperature: 1 })).toBeUndefined();
});

test("only Anthropic's API needs a token limit", () => {
  const needing = ["anthropic/any", "claude-opus-5", "bedrock/us.anthropic.claude-opus-5"];
  const others = ["openai/gpt-4o", "openrouter/anthropic/claude-opus-5", "bedrock/amazon.nova"];
  expect([...needing, ...others].filter(needsTokenLimit)).toEqual(needing);
});

test.each([
  { type: "function", name: "find", parameters: schema },
  { type: "custom", name: "find", input_schema: schema },
  { functionDeclarations: [{ name: "find", parameters: geminiSchema }] },
  { toolSpec: { name: "find", inputSchema: { json: schema } } },
])("%j is a function", (tool) => {
  expect(standardTools([tool])).toEqual([
    { type: "function", function: { name: "find", parameters: schema } },
  ]);
});
