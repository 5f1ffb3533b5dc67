import { describe, expect, test } from "vitest";
import type { Message, Tool } from "../../../src/core/prompt/types.js";
import { Caller } from "../../../src/operations/models/caller.js";
import { runPrompt } from "../../../src/operations/models/run.js";
import { startModel } from "../../support/model-server.js";
import { CLAUDE, GPT, promptOf } from "./support.js";

// Preparing a call sends nothing.
const prepare = (model: string, env = {}) => new Caller({ env }).prepare(promptOf(), {}, { model });

describe("addresses", () => {
  test.each([
    ["gpt-4o", "https://api.openai.com/v1", "gpt-4o", "OPENAI_API_KEY"],
    ["openai/gpt-4o", "https://api.openai.com/v1", "gpt-4o", "OPENAI_API_KEY"],
    ["Anthropic/claude-x", "https://api.anthropic.com", "claude-x", "ANTHROPIC_API_KEY"],
    [
      "google/gemini-x",
      "https://generativelanguage.googleapis.com/v1beta/openai",
      "gemini-x",
      "GOOGLE_API_KEY",
    ],
    ["openrouter/openai/gpt-4o", "https://openrouter.ai/api/v1", "openai/gpt-4o", "OPENROUTER_API_KEY"],
    ["groq/llama", "https://api.groq.com/openai/v1", "llama", "GROQ_API_KEY"],
    ["mistral/large", "https://api.mistral.ai/v1", "large", "MISTRAL_API_KEY"],
  ])("%s goes to %s", (model, address, name, variable) => {
    expect(prepare(model)).toMatchObject({ model, address, request: { model: name } });
    expect(() => new Caller({ env: {} }).requireKeys([model])).toThrow(`${model} needs ${variable}`);
  });

  test("Ollama and the gateway need no key, and Google takes Gemini's", () => {
    expect(prepare("ollama/llama3").address).toBe("http://127.0.0.1:11434/v1");
    const requiring = (model: string, env: Record<string, string>) => () =>
      new Caller({ env }).requireKeys([model]);
    expect(requiring("ollama/llama3", {})).not.toThrow();
    expect(requiring(GPT, { PROMPTS_MODEL_URL: "http://127.0.0.1:1" })).not.toThrow();
    expect(requiring("google/gemini-x", { GEMINI_API_KEY: "key" })).not.toThrow();
  });

  test("one error names every missing key", () => {
    expect(() => new Caller({ env: {} }).requireKeys([GPT, "gpt-4o", CLAUDE])).toThrow(
      `${GPT} needs OPENAI_API_KEY, which is not set\n${CLAUDE} needs ANTHROPIC_API_KEY, which is not set`,
    );
  });

  test("any other provider needs an address of its own", () => {
    expect(() => prepare("my-acme/one")).toThrow("my-acme/one needs MY_ACME_BASE_URL");
    expect(() => prepare("constructor/one")).toThrow("needs CONSTRUCTOR_BASE_URL");
    const env = { MY_ACME_BASE_URL: " http://127.0.0.1:1/v1/chat/completions/?key=secret\n" };
    expect(prepare("my-acme/one", env)).toMatchObject({
      address: "http://127.0.0.1:1/v1",
      host: "127.0.0.1:1",
    });
  });

  test("the gateway gets chat completions, with the name as written", () => {
    expect(prepare(CLAUDE, { PROMPTS_MODEL_URL: "http://127.0.0.1:1/v1" })).toMatchObject({
      address: "http://127.0.0.1:1/v1",
      request: { model: CLAUDE, messages: [{ role: "user", content: "Hello" }] },
    });
  });
});

describe("a prompt with no user's turn", () => {
  const turns = (roles: string): Message[] =>
    roles
      .split(" ")
      .filter(Boolean)
      .map((role) => ({ role, content: role }));

  test.each([
    ["system", "", "user"],
    ["system developer", "", "system user"],
    ["system assistant", "", "user assistant"],
    ["system", "user", "system user"],
    ["system", "assistant user", "user assistant user"],
    ["system user", "assistant user", "system user assistant user"],
  ])("%s, with [%s] appended, is sent as %s", async (own, appended, sent) => {
    const server = await startModel();
    const subject = { name: "draft", version: "working", prompt: promptOf({ messages: turns(own) }) };
    await runPrompt(subject, {}, { append: turns(appended), caller: new Caller({ env: server.env }) });
    expect(server.requests[0].body.messages).toMatchObject(turns(sent).map(({ role }) => ({ role })));
  });

  test("Anthropic gets it as a message", () => {
    const call = new Caller({ env: {} }).prepare(promptOf({ model: CLAUDE, messages: turns("system") }), {});
    expect(call.warnings).toEqual([]);
    expect(call.request).toEqual({
      model: "claude-sonnet-4-5",
      max_tokens: 50,
      messages: [{ role: "user", content: [{ type: "text", text: "system" }] }],
    });
  });
});

describe("tools", () => {
  const refund: Tool = { type: "function", function: { name: "refund" } };
  const search = { type: "web_search_20250305", name: "web_search" };
  const sent = (model: string, tools: Tool[]) =>
    new Caller({ env: {} }).prepare(promptOf({ model, tools }), {}).request.tools;

  test("each is sent in its API's shape", () => {
    expect(sent(GPT, [refund])).toEqual([refund]);
    expect(sent(CLAUDE, [refund, search])).toMatchObject([{ name: "refund", input_schema: {} }, search]);
  });

  test("one that the API lacks stops the call", () => {
    expect(() => sent(GPT, [refund, search])).toThrow(`${GPT} cannot be called with web_search_20250305`);
    expect(() => sent(CLAUDE, [{ type: "file_search" }])).toThrow("cannot be called with file_search");
  });
});

test("a prompt's `stream` does not decide how it is called, and Anthropic's betas go as a header", async () => {
  const server = await startModel();
  const caller = new Caller({ env: server.env });
  const modelParameters = { max_tokens: 64_000, stream: true, betas: ["one", "two"] };
  await caller.send(caller.prepare(promptOf({ model: CLAUDE, modelParameters }), {}));
  const [{ body, headers }] = server.requests;
  expect(Object.keys(body).sort()).toEqual(["max_tokens", "messages", "model"]);
  expect(headers["anthropic-beta"]).toBe("one,two");
});

test("a judge's messages are no template", () => {
  const messages = [{ role: "user", content: "{{ not a variable }}" }];
  const call = new Caller({ env: {} }).prepareMessages(GPT, messages, { parameters: { temperature: 0 } });
  expect(call.request).toEqual({ model: "gpt-4o-mini", messages, temperature: 0 });
});
