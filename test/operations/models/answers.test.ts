import { describe, expect, test } from "vitest";
import { costOf, hasPrice } from "../../../src/operations/models/prices.js";
import { MOST_CHARACTERS } from "../../../src/operations/models/reply.js";
import { asking, CLAUDE, GPT, WAYS } from "./support.js";

describe.each(WAYS)("$model, streamed: $streams", (way) => {
  test("an answer comes with its figures, and with who gave it", async () => {
    const usage = { inputTokens: 1000, outputTokens: 100 };
    const { server, ask, shown } = await asking({ text: "Grüß dich, 世界", usage, model: "exact-1" }, way);
    expect(await ask()).toEqual({
      text: "Grüß dich, 世界",
      toolCalls: [],
      ending: "complete",
      usage,
      cost: expect.closeTo(way.model === GPT ? 0.00021 : 0.0045, 8),
      ms: expect.any(Number),
      host: server.host,
      model: "exact-1",
    });
    expect(shown).toEqual(way.streams ? ["Grüß ", "dich, ", "世界"] : []);
  });

  test("calls of tools are put together", async () => {
    const toolCalls = [
      { name: "weather", arguments: { city: "Oslo" } },
      { name: "time", arguments: {} },
    ];
    const { ask } = await asking({ toolCalls }, way);
    expect(await ask()).toMatchObject({ text: "", toolCalls, ending: "complete" });
  });

  test.each(["truncated", "refused"] as const)("an answer that is %s says so", async (ending) => {
    const { ask } = await asking({ text: "I cannot", ending }, way);
    expect(await ask()).toMatchObject({ text: "I cannot", ending });
  });

  test("usage that the server does not tell is unknown, and so is the cost", async () => {
    const { ask } = await asking({ text: "Hi", usage: null }, way);
    expect(await ask()).toMatchObject({ usage: null, cost: null });
  });

  test("an answer may be as large as the limit, and no larger", async () => {
    const full = "x".repeat(MOST_CHARACTERS);
    const { server, ask, failure } = await asking([full, { pieces: [full, "x"] }], way);
    expect((await ask()).text).toHaveLength(MOST_CHARACTERS);
    expect((await failure()).message).toContain("larger than the limit of 1,000,000 characters");
    expect(server.requests).toHaveLength(2);
  });
});

describe("servers that differ from OpenAI's", () => {
  const whole = (choice: object, more = {}) => ({ raw: JSON.stringify({ choices: [choice], ...more }) });
  const stream = (...choices: object[]) => ({
    headers: { "content-type": "text/event-stream; charset=utf-8" },
    raw: choices.map((choice) => `data: ${JSON.stringify({ choices: [choice] })}\n\n`).join(""),
  });
  const call = (name: string, text: unknown) => ({ function: { name, arguments: text } });

  test.each([
    ["a whole answer where a stream was asked for", whole({ message: { content: "Hi" } }), { text: "Hi" }],
    [
      "thoughts among the parts",
      whole({
        message: {
          content: [
            { type: "thinking", text: "Hm" },
            { type: "text", text: "Hi" },
          ],
        },
      }),
      { text: "Hi" },
    ],
    ["a filter that leaves no message", whole({ finish_reason: "content_filter" }), { ending: "refused" }],
    [
      "thoughts that only the total counts",
      whole({ message: {} }, { usage: { prompt_tokens: 5, completion_tokens: 2, total_tokens: 50 } }),
      { usage: { inputTokens: 5, outputTokens: 45 } },
    ],
    [
      "arguments as a map, and arguments that are no JSON",
      whole({ message: { tool_calls: [call("a", { n: 1 }), call("b", "{oops")] } }),
      { toolCalls: [{ arguments: { n: 1 } }, { arguments: "{oops" }] },
    ],
    [
      "a call in the form before tools",
      whole({ message: { function_call: call("a", "{}").function } }),
      { toolCalls: [{ name: "a" }] },
    ],
    [
      "streamed calls with no index",
      stream({ delta: { tool_calls: [call("a", "{}"), call("b", "{}")] }, finish_reason: "stop" }),
      { toolCalls: [{ name: "a" }, { name: "b" }] },
    ],
    [
      "several choices in one stream",
      stream(
        { index: 1, delta: { content: "B" } },
        { index: 0, delta: { content: "A" }, finish_reason: "stop" },
      ),
      { text: "A" },
    ],
  ])("%s", async (_, step, expected) => {
    const { ask } = await asking(step, { streams: true });
    expect(await ask()).toMatchObject(expected);
  });
});

describe("prices", () => {
  test("Anthropic's cached tokens count as input, each at its own price", async () => {
    const usage = {
      input_tokens: 1000,
      output_tokens: 0,
      cache_read_input_tokens: 1000,
      cache_creation_input_tokens: 2000,
      cache_creation: { ephemeral_1h_input_tokens: 1000 },
    };
    const { ask } = await asking({ raw: JSON.stringify({ content: [], usage }) }, { model: CLAUDE });
    const cost = expect.closeTo((3 + 0.3 + 3.75 + 6) / 1000, 8);
    expect(await ask()).toMatchObject({ usage: { inputTokens: 4000 }, cost });
  });

  test("figures that do not add up still give a cost", async () => {
    const tokens = { inputTokens: 10, outputTokens: 0, cacheRead: 99, cacheWrite: 99, cacheWriteHour: 99 };
    expect(await costOf(GPT, tokens)).toBeCloseTo(10 * 0.075e-6, 12);
  });

  test.each([
    ["gpt-4o", true],
    ["google/gemini-2.5-flash", true],
    ["openrouter/anthropic/claude-sonnet-4.5", true],
    ["ollama/llama3", false],
    ["acme/gpt-4o", false],
  ])("%s has a price: %s", async (model, isKnown) => {
    expect(await hasPrice(model)).toBe(isKnown);
  });
});
