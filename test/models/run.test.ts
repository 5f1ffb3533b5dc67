import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { newRepo } from "../support/project.js";
import { realModel } from "./support.js";

const QUESTION = "What is the capital of {{ country }}?";
const FRANCE = ["--var", "country=France"];
const SCHEMA = `outputs:
  - identifier: place
    type: json_schema
    json_schema:
      type: object
      properties: { city: { type: string, enum: [Paris, Rome] } }
      required: [city]
      additionalProperties: false`;

function repoAsking(model: string, { tokens = 24, more = "" } = {}) {
  const repo = newRepo(realModel()).built();
  repo.writePrompt(
    "capital",
    QUESTION,
    `model: ${model}\nmodelParameters: { temperature: 0, max_tokens: ${tokens}, stop: ["."] }\n${more}`,
  );
  return repo;
}

describe.each(["openai/smol", "anthropic/smol"])("%s", (model) => {
  test("the answer is streamed, and is the one that --json gives", async () => {
    const repo = repoAsking(model);
    const { exit, stdout, stderr } = await repo.prompts("run", "capital", ...FRANCE);
    expect({ exit, stdout }, stderr).toEqual({ exit: 0, stdout: expect.stringContaining("Paris") });

    const { text, usage, ...result } = await repo.json("run", "capital", ...FRANCE);
    expect(`${text}\n`).toBe(stdout);
    expect(result).toMatchObject({ model, answeredBy: "smol", ending: "complete", cost: null });
    expect(usage.inputTokens).toBeGreaterThan(10);
    expect(stderr).toContain(`${usage.inputTokens} tokens in, ${usage.outputTokens} out`);
  });

  test("an answer that reaches the limit is called truncated", async () => {
    const result = await repoAsking(model, { tokens: 2 }).json("run", "capital", ...FRANCE);
    expect(result).toMatchObject({ ending: "truncated", usage: { outputTokens: 2 } });
  });

  test("a wrong key is named", async () => {
    const repo = repoAsking(model).with({ OPENAI_API_KEY: "wrong-1", ANTHROPIC_API_KEY: "wrong-2" });
    expect(await repo.prompts("run", "capital", ...FRANCE)).toMatchObject({
      exit: 6,
      stderr: expect.stringMatching(/answered 401: .*\nhint: check \w+_API_KEY/),
    });
  });
});

test("a schema holds the answer, which becomes a case that can be run again", async () => {
  const repo = repoAsking("openai/smol", { more: SCHEMA });
  const output = { place: { city: "Paris" } };
  expect(await repo.json("run", "capital", ...FRANCE, "--save-case")).toMatchObject({ output });
  expect(parse(repo.read("prompts/capital.eval.yaml")).testData).toEqual([
    { country: "France", expected: output },
  ]);
  expect(JSON.parse(await repo.ok("run", "capital", "--case", "1"))).toEqual(output.place);
});

test("a server that ignores the schema is found out", async () => {
  // llama-server reads no schema from a request in Anthropic's shape.
  expect(
    await repoAsking("anthropic/smol", { more: SCHEMA }).prompts("run", "capital", ...FRANCE),
  ).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("the answer is not JSON"),
  });
});

test("a text with no user's turn is answered, through the gateway's address", async () => {
  const { OPENAI_BASE_URL, OPENAI_API_KEY } = realModel();
  const repo = newRepo({ PROMPTS_MODEL_URL: OPENAI_BASE_URL, PROMPTS_MODEL_KEY: OPENAI_API_KEY }).built();
  repo.write(
    "prompts/capital.prompt.yaml",
    `modelParameters: { temperature: 0, max_tokens: 12 }\nprompt: ${QUESTION}\n`,
  );
  expect(await repo.ok("run", "capital", ...FRANCE, "--model", "acme/smol")).toContain("Paris");
});
