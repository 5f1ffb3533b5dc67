import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { OPENAI_KEY, type Script, startModel } from "../support/model-server.js";
import { newFolder, newRepo, promptText } from "../support/project.js";

const WITH_OUTPUTS = `model: openai/gpt-4o-mini
outputs:
  - { identifier: queue, type: str }
  - { identifier: urgent, type: bool }`;
const SUITE = "prompts/triage.eval.yaml";
const TICKET = ["--var", "ticket=I was billed twice"];

async function triage(script: Script, more?: string) {
  const model = await startModel(script);
  const repo = newRepo(model.env);
  await repo.save("triage", "Sort {{ ticket }}", more);
  return { model, repo };
}

test("the answer goes to stdout, and the figures to stderr", async () => {
  const { model, repo } = await triage({
    text: "It is billing.",
    usage: { inputTokens: 1200, outputTokens: 4 },
  });
  expect(await repo.prompts("run", "triage", ...TICKET)).toEqual({
    exit: 0,
    stdout: "It is billing.\n",
    stderr: expect.stringMatching(
      /^triage 1.0.0 · openai\/gpt-4o-mini · 1,200 tokens in, 4 out · \$0.00018 · [\d.]+ m?s\n$/,
    ),
  });
  const rendered = await repo.json("render", "triage", ...TICKET, "--for", "openai");
  expect(model.requests.map(({ body }) => body)).toEqual([
    { ...rendered, stream: true, stream_options: { include_usage: true } },
  ]);
});

test("--json gives the parsed output", async () => {
  const text = '{"queue": "billing", "urgent": false}';
  const { model, repo } = await triage({ text, model: "gpt-4o-mini-2024-07-18" }, WITH_OUTPUTS);
  expect(await repo.json("run", "triage", ...TICKET)).toEqual({
    name: "triage",
    version: "1.0.0",
    model: "openai/gpt-4o-mini",
    answeredBy: "gpt-4o-mini-2024-07-18",
    host: model.host,
    text,
    output: { queue: "billing", urgent: false },
    toolCalls: [],
    ending: "complete",
    problems: [],
    usage: { inputTokens: 10, outputTokens: 5 },
    cost: expect.closeTo(0.0000045, 10),
    ms: expect.any(Number),
  });
});

test("a bare name is the file as it is now, and any other reference a saved version", async () => {
  const { repo } = await triage(({ last }) => last);
  await repo.ok("tag", "assign", "production", "triage");
  repo.writePrompt("triage", "File {{ ticket }}");
  const run = (...reference: string[]) => repo.json("run", ...reference, "--var", "ticket=it");

  for (const reference of [["triage"], [], ["prompts/triage.prompt.yaml"]])
    expect(await run(...reference)).toMatchObject({ version: "working", text: "File it" });
  for (const reference of ["triage:latest", "triage:production", "production", "triage@1.x"])
    expect(await run(reference)).toMatchObject({ version: "1.0.0", text: "Sort it" });

  repo.writePrompt("fresh", "New {{ ticket }}");
  expect(await run("fresh")).toMatchObject({ name: "fresh", version: "working", text: "New it" });
});

test("a file runs outside any repo", async () => {
  const model = await startModel("Hi");
  const folder = newFolder(model.env);
  folder.write("hello.prompt.yaml", promptText("Hello"));
  expect(await folder.ok("run", "hello.prompt.yaml")).toBe("Hi\n");
});

test("--model asks another provider in its own protocol", async () => {
  const { model, repo } = await triage("Billing");
  const { stdout, stderr } = await repo.prompts(
    "run",
    "triage",
    ...TICKET,
    "--model",
    "anthropic/claude-haiku-4-5",
  );
  expect(stdout).toBe("Billing\n");
  expect(stderr).toContain("warning: max_tokens is sent as 4096");
  expect(model.requests).toMatchObject([{ protocol: "anthropic", model: "claude-haiku-4-5" }]);
});

test.each<[string, string[], object, number, string]>([
  ["a missing key", TICKET, { OPENAI_API_KEY: "" }, 2, "needs OPENAI_API_KEY, which is not set"],
  ["a missing value", [], {}, 4, "ticket"],
  ["an empty model", [...TICKET, "--model", ""], {}, 2, "--model takes a model's name"],
  ["a case with no suite", ["--case", "1"], {}, 3, "triage has no suite"],
  ["a bad setting", TICKET, { PROMPTS_MODEL_TIMEOUT: "soon" }, 2, "PROMPTS_MODEL_TIMEOUT takes seconds"],
])("%s is named before any call", async (_, flags, env, exit, message) => {
  const { model, repo } = await triage("Billing");
  const result = await repo.with({ ...env }).prompts("run", "triage", ...flags);
  expect(result).toMatchObject({ exit, stdout: "", stderr: expect.stringContaining(message) });
  expect(model.requests).toEqual([]);
});

test("an answer that does not fit the outputs is shown, and exits 1", async () => {
  const text = '{"queue": "billing", "urgent": "no"}';
  const { repo } = await triage(text, WITH_OUTPUTS);
  expect(await repo.prompts("run", "triage", ...TICKET)).toMatchObject({
    exit: 1,
    stdout: `${text}\n`,
    stderr: expect.stringContaining("error: the answer does not fit at urgent"),
  });
  const { exit, stdout } = await repo.prompts("run", "triage", ...TICKET, "--json");
  expect({ exit, ...JSON.parse(stdout) }).toMatchObject({
    exit: 1,
    text,
    output: null,
    problems: [{ field: "urgent" }],
  });
});

test.each<[Script, number, string]>([
  [{ text: "Half an", ending: "truncated" }, 0, "warning: the answer is cut short"],
  [{ text: "Half an", ending: "refused" }, 1, "error: the model refused to answer"],
  [{ text: "Half an", fault: "break" }, 6, "broke off: the connection was closed"],
  [[{ status: 503 }, "Half an"], 0, "answered 503: scripted failure; trying again in 0 ms"],
])("%j exits %i", async (script, exit, message) => {
  const { repo } = await triage(script);
  expect(await repo.prompts("run", "triage", ...TICKET)).toMatchObject({
    exit,
    stdout: "Half an\n",
    stderr: expect.stringContaining(message),
  });
});

test("a character that comes in two pieces is printed whole", async () => {
  const { repo } = await triage({ pieces: ["\ud83d", "\ude00\r", "\n"] });
  expect(await repo.ok("run", "triage", ...TICKET)).toBe("😀\r\n");
});

test("a key that the server echoes is not printed, even with a stack", async () => {
  const { repo } = await triage(({ headers }) => ({ status: 401, text: `Bad: ${headers.authorization}` }));
  const { exit, stderr } = await repo.with({ PROMPTS_DEBUG: "1" }).prompts("run", "triage", ...TICKET);
  expect({ exit, stderr }).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("401: Bad: Bearer [hidden]"),
  });
  expect(stderr).not.toContain(OPENAI_KEY);
});

describe("cases", () => {
  const WRITTEN = `# Seen in March
testData:
  - ticket: One # the first
    expected: a
  - _name: angry
    ticket: Two
    expected: b
`;

  test("--case takes a number or a name, and --var goes over it", async () => {
    const { repo } = await triage(({ last }) => last);
    repo.write(SUITE, WRITTEN);
    expect(await repo.ok("run", "triage", "--case", "1")).toBe("Sort One\n");
    expect(await repo.ok("run", "triage", "--case", "angry")).toBe("Sort Two\n");
    expect(await repo.ok("run", "triage", "--case", "2", "--var", "ticket=Three")).toBe("Sort Three\n");
    for (const wanted of ["0", "3"]) {
      expect(await repo.prompts("run", "triage", "--case", wanted)).toMatchObject({
        exit: 3,
        stderr: expect.stringContaining("it has 2 cases"),
      });
    }
  });

  test("--save-case keeps the suite's comments, and leaves out values that are no inputs", async () => {
    const { repo } = await triage(" billing\n");
    repo.write(SUITE, WRITTEN);
    const { stderr } = await repo.prompts("run", "triage", ...TICKET, "--var", "other=1", "--save-case");
    expect(stderr).toContain(`note: added case 3 to ${SUITE}`);
    expect(repo.read(SUITE)).toBe(`${WRITTEN}  - ticket: I was billed twice\n    expected: billing\n`);
  });

  test.each([
    [SUITE, WRITTEN],
    ["prompts/cases.csv", "Ticket;Expected\nOne;a\nTwo;b\n"],
  ])("--save-case adds no second case with the same values to %s", async (file, text) => {
    const { model, repo } = await triage("a");
    repo.write(SUITE, "testData: cases.csv\n");
    repo.write(file, text);
    for (const values of [
      ["--var", "ticket=Two", "--var", "other=1"],
      ["--case", "2"],
    ]) {
      expect(await repo.prompts("run", "triage", ...values, "--save-case")).toMatchObject({
        exit: 2,
        stderr: expect.stringContaining("case 2 of triage has these values already"),
      });
    }
    expect(model.requests).toEqual([]);
    expect(repo.read(file)).toBe(text);
  });

  test("--save-case starts a suite, with the parsed output", async () => {
    const { repo } = await triage('{"queue": "billing", "urgent": false}', WITH_OUTPUTS);
    const result = await repo.json("run", "prompts/triage.prompt.yaml", ...TICKET, "--save-case");
    expect(result.savedCase).toEqual({ name: "case 1", file: SUITE });
    expect(parse(repo.read(SUITE)).testData).toEqual([
      { ticket: "I was billed twice", expected: { queue: "billing", urgent: false } },
    ]);
  });

  test("a call of a tool is printed, and saved as a check", async () => {
    const tool = { name: "refund", arguments: { amount: 5 } };
    const { repo } = await triage(
      { toolCalls: [tool] },
      `${WITH_OUTPUTS}\ntools: [{ type: function, function: { name: refund } }]`,
    );
    expect(await repo.ok("run", "triage", ...TICKET, "--save-case")).toBe(
      '{"tool":"refund","arguments":{"amount":5}}\n',
    );
    expect(parse(repo.read(SUITE)).testData).toEqual([
      { ticket: "I was billed twice", _evaluators: [{ tool }] },
    ]);
  });

  test.each<Script>([{ text: "Half", ending: "truncated" }, { text: "No", ending: "refused" }, " "])(
    "%j does not become a case",
    async (script) => {
      const { repo } = await triage(script);
      expect(await repo.prompts("run", "triage", ...TICKET, "--save-case")).toMatchObject({
        exit: 1,
        stderr: expect.stringContaining("no case was added"),
      });
      expect(repo.has(SUITE)).toBe(false);
    },
  );

  test("an older major reads its own suite, and cannot add to the newer one's", async () => {
    const { model, repo } = await triage(({ last }) => last);
    repo.write(SUITE, WRITTEN);
    repo.commitAll("Add cases");
    repo.write(SUITE, "testData: [{ text: New, expected: a }]\n");
    await repo.save("triage", "Sort {{ text }}");

    expect(await repo.prompts("run", "triage@1.x", ...TICKET, "--save-case")).toMatchObject({ exit: 2 });
    expect(model.requests).toEqual([]);
    expect(await repo.ok("run", "triage@1.x", "--case", "1")).toBe("Sort One\n");
  });
});
