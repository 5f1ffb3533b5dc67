import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { Caller } from "../../../src/operations/models/caller.js";
import { ANTHROPIC_KEY, OPENAI_KEY, startModel } from "../../support/model-server.js";
import { asking, GPT, promptOf, WAYS } from "./support.js";

describe.each(WAYS)("$model, streamed: $streams", (way) => {
  const key = way.model === GPT ? OPENAI_KEY : ANTHROPIC_KEY;

  test("the server gets its own key alone", async () => {
    const { server, ask } = await asking("OK", way);
    await ask();
    expect(JSON.stringify(server.requests).match(/sk-[\w-]+/g)).toEqual([key]);
  });

  test("a key that comes back in an answer is hidden, however it is cut", async () => {
    const pieces = ["Yours is ", ...key, ", not sk-"];
    const { ask, shown } = await asking(
      { pieces, model: key, toolCalls: [{ name: key, arguments: { key } }] },
      way,
    );
    const answer = await ask();
    expect(answer.text).toBe("Yours is [hidden], not sk-");
    expect(shown.join("")).toBe(way.streams ? answer.text : "");
    expect(inspect(answer, { depth: null })).not.toContain(key);
  });

  test.each([401, 500, 200])(
    "a key that comes back with a %i is hidden, where the message ends too",
    async (status) => {
      const text = `${key} ${"x".repeat(380)}${key}`;
      const { failure, ask } = await asking(
        { status, text },
        { ...way, env: { PROMPTS_MODEL_RETRIES: "1" } },
      );
      const reasons: string[] = [];
      await ask({ onRetry: (reason) => reasons.push(reason) }).catch(() => {});
      const error = await failure();
      expect(error.message).toContain("[hidden] xxx");
      expect(inspect([error, reasons], { depth: null })).not.toContain(key.slice(0, 6));
    },
  );

  test("a key follows no redirect", async () => {
    const other = await startModel();
    const headers = { location: `${other.url}/chat/completions` };
    const { failure } = await asking({ status: 307, headers }, way);
    expect(await failure()).toMatchObject({
      isFinal: true,
      hint: expect.stringContaining("follows no redirect"),
    });
    expect(other.requests).toEqual([]);
  });
});

test("what the OpenAI SDK finds in the environment goes to OpenAI's address alone", async () => {
  const server = await startModel();
  const env = {
    ...server.env,
    OPENAI_ORG_ID: "private-org",
    OPENAI_PROJECT_ID: "private-project",
    OPENAI_ADMIN_KEY: "private-admin",
    OPENAI_CUSTOM_HEADERS: "X-Team: private-team",
    ACME_BASE_URL: `${server.url}?api-version=1`,
    ACME_API_KEY: "acme-key",
    OLLAMA_BASE_URL: server.url,
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const send = (model: string, caller = new Caller()) => caller.send(caller.prepare(promptOf({ model }), {}));
  for (const model of [GPT, "acme/one", "ollama/two"]) await send(model);
  await send(GPT, new Caller({ env: { ...env, PROMPTS_MODEL_URL: server.url } }));

  const [own, ...others] = server.requests;
  expect(own.headers).toMatchObject({ "openai-organization": "private-org", "x-team": "private-team" });
  expect(others.map(({ headers }) => headers.authorization)).toEqual([
    "Bearer acme-key",
    undefined,
    undefined,
  ]);
  expect(others[0].path).toBe("/v1/chat/completions?api-version=1");
  expect(JSON.stringify(others)).not.toMatch(/private|sk-/);
});

test("a key in the address's query is hidden too", async () => {
  const server = await startModel(({ path }) => ({ status: 404, text: `No ${path}` }));
  const caller = new Caller({ env: { PROMPTS_MODEL_URL: `${server.url}?key=a%2Bb-123456` } });
  const call = caller.prepare(promptOf(), {});
  expect(JSON.stringify(call)).not.toContain("123456");
  await expect(caller.send(call)).rejects.toThrow(/\?key=\[hidden\]$/);
});

test("a key that is a plain word spoils no answer", async () => {
  const { ask } = await asking("Ask me anything", { env: { OPENAI_API_KEY: "anything" } });
  expect((await ask()).text).toBe("Ask me anything");
});

test.each([
  [{ OPENAI_API_KEY: "sk-private\nline" }, "OPENAI_API_KEY has a space, a line break"],
  [{ OPENAI_BASE_URL: "sk-private" }, "OPENAI_BASE_URL is not an address"],
  [{ OPENAI_BASE_URL: "http://me:private@127.0.0.1:1" }, "OPENAI_BASE_URL has a user or a password"],
])("%j is refused without being quoted", (env, message) => {
  const requiring = () => new Caller({ env }).requireKeys([GPT]);
  expect(requiring).toThrow(message);
  expect(requiring).not.toThrow("private");
});
