import { describe, expect, test, vi } from "vitest";
import type { Json } from "../../../src/base/json.js";
import { evaluate } from "../../../src/operations/evals/evaluate.js";
import type { Script, Step } from "../../support/model-server.js";
import { evalSetting } from "./setting.js";

const MODEL = "model: openai/gpt-4o-mini";
const OUTPUTS = `${MODEL}\noutputs: [{ identifier: queue, type: str }, { identifier: score, type: float }]`;
const TOOLS = `${OUTPUTS}\ntools: [{ type: function, function: { name: find } }, { type: function, function: { name: pay } }]`;

type Row = [name: string, answer: string | Step, row: object, status: string, reason: string];

/** All rows are cases of one suite, so that they share a repo. */
async function expectCases(rows: Row[], more = MODEL) {
  const script: Script = ({ last }) => rows[Number(last)]?.[1] ?? "";
  const testData = rows.map(([_name, , row], ticket) => ({ _name, ticket, ...row }));
  const { project, run } = await evalSetting(script, { testData });
  project.writePrompt("triage", "{{ ticket }}", more);
  const { cases } = await run();
  expect(cases.map(({ name, status, checks }) => [name, status, checks.at(-1)?.reason])).toEqual(
    rows.map(([name, , , status, reason]) => [name, status, expect.stringContaining(reason)]),
  );
}

const by = (evaluator: object, columns = {}) => ({ ...columns, _evaluators: [evaluator] });

test("string", () =>
  expectCases([
    ["equals", " Yes\n", by({ string: { equals: "Yes" } }), "passed", 'is "Yes"'],
    ["equals minds case", "yes", by({ string: { equals: "Yes" } }), "failed", 'is not "Yes"'],
    [
      "the others do not",
      "A REFUND!",
      by({ string: { startsWith: "a", contains: "refund", endsWith: "d!" } }),
      "passed",
      "contains",
    ],
    [
      "all must hold",
      "A refund",
      by({ string: { contains: "refund", endsWith: "!" } }),
      "failed",
      'does not end with "!"',
    ],
    ["accents", "cafe\u0301", by({ string: { contains: "CAFÉ" } }), "passed", "contains"],
    ["a column", "In Oslo", by({ string: { contains: "{{ city }}" } }, { city: "oslo" }), "passed", '"oslo"'],
    [
      "an empty column",
      "In Oslo",
      by({ string: { contains: "{{ city }}" } }, { city: "" }),
      "error",
      "checks nothing",
    ],
    ["an empty pattern", "a", by({ string: { matches: "{{ n }}" } }, { n: "" }), "error", "checks nothing"],
    ["not", "Sorry!", by({ string: { contains: "sorry" }, not: true }), "failed", 'contains "sorry"'],
    ["matches", "Éa", by({ string: { matches: "^\\p{Lu}a$" } }), "passed", "matches"],
    ["matches minds case", "a", by({ string: { matches: "A\\-?" } }), "failed", "does not match"],
    [
      "a column is no pattern",
      "1x5",
      by({ string: { matches: "^{{ n }}$" } }, { n: "1.5" }),
      "failed",
      "/^1\\.5$/",
    ],
    [
      "read by an evaluator",
      "It is Oslo",
      by({ string: { contains: "{{ expected }}" } }, { expected: "Oslo" }),
      "passed",
      "contains",
    ],
  ]));

test("a pattern that backtracks without end is an error, also under `not`", () =>
  expectCases([
    [
      "slow",
      `${"a".repeat(60)}!`,
      by({ string: { matches: "^(a+)+$" }, not: true }),
      "error",
      "more than 1 s",
    ],
  ]));

test("an empty answer passes only where a check asks for it", () => {
  const polite = { string: { contains: "sorry" }, not: true };
  return expectCases([
    ["not", " \n", by(polite), "failed", "the answer is empty"],
    ["not a command", "", by({ command: ["false"], not: true }), "failed", "the answer is empty"],
    ["a limit", "", by({ limit: { tokens: 99 } }), "failed", "the answer is empty"],
    ["expected", "", by(polite, { expected: "" }), "passed", "does not contain"],
    ["equals", "", { _evaluators: [polite, { string: { equals: "" } }] }, "passed", 'is ""'],
  ]);
});

test("a command that crashes has not said no", () => {
  const not = (...command: string[]) => by({ command, not: true });
  return expectCases([
    ["no", "a", not("sh", "-c", "echo clean; exit 1"), "passed", "clean"],
    ["yes", "a", not("sh", "-c", "echo rude >&2"), "failed", "rude"],
    ["no script", "a", not(process.execPath, "missing.js"), "error", "Cannot find module"],
    ["another exit", "a", not("sh", "-c", "exit 2"), "error", "exited 2"],
  ]);
});

test("arguments that no application could read fail, whatever is checked", () => {
  const call = (name: string, given: Json): Step => ({ toolCalls: [{ name, arguments: given }] });
  const small = by({ tool: { name: "pay", arguments: { amount: 900 } }, not: true });
  const fault = "the arguments for pay are not a JSON object";
  return expectCases(
    [
      ["broken", call("pay", '{"amount": 900'), small, "failed", fault],
      ["a list", call("pay", [900]), small, "failed", fault],
      ["the name alone", call("pay", "{"), by({ tool: "pay" }), "failed", fault],
      ["sound", call("pay", { amount: 9 }), small, "passed", "amount is 9"],
      ["free text", call("sql", "SELECT 1"), small, "passed", "called sql"],
    ],
    `${MODEL}\ntools: [{ type: function, function: { name: pay } }, { type: custom, custom: { name: sql } }]`,
  );
});

test("expected, where the prompt declares no output", () =>
  expectCases([
    ["a number", "42", { expected: 42 }, "passed", '"42"'],
    ["fields", '```json\n{"a": {"b": 1, "c": 2}}\n```', { expected: { a: { b: 1 } } }, "passed", "has"],
    ["a list", '{"a": [1, 2]}', { expected: { a: [1] } }, "failed", "a is [1,2], not [1]"],
    ["a type", '{"a": "1"}', { expected: { a: 1 } }, "failed", 'a is "1", not 1'],
    ["null is not missing", "{}", { expected: { a: null } }, "failed", "a is missing"],
    ["no JSON", "Sure!", { expected: { a: 1 } }, "failed", "not JSON"],
    [
      "no field, under not",
      "{}",
      by({ output: "a", string: { equals: "x" }, not: true }),
      "failed",
      "no field a",
    ],
    ["cut off", { text: "ok", ending: "truncated" }, { expected: "ok" }, "failed", "token limit"],
    [
      "refused",
      { text: "No", ending: "refused" },
      by({ string: { equals: "x" }, not: true }),
      "failed",
      "refused",
    ],
  ]));

test("outputs", () => {
  const answer = '{"queue": "billing", "score": 0.5}';
  return expectCases(
    [
      ["a field", answer, { expected: { queue: "billing" } }, "passed", "has"],
      [
        "a wrong field",
        answer,
        { expected: { queue: "other" } },
        "failed",
        'queue is "billing", not "other"',
      ],
      ["output", answer, by({ output: "score", string: { equals: "0.5" } }), "passed", 'score is "0.5"'],
      [
        "only that field",
        answer,
        by({ output: "queue", string: { contains: "score" } }),
        "failed",
        "queue does not",
      ],
      ["it must fit", '{"queue": "billing"}', { expected: { queue: "billing" } }, "failed", "does not fit"],
    ],
    OUTPUTS,
  );
});

test("tool", () => {
  const call = (name: string, values: object): Step => ({ toolCalls: [{ name, arguments: { ...values } }] });
  const find = (values: object, columns = {}) => by({ tool: { name: "find", arguments: values } }, columns);
  return expectCases(
    [
      ["more arguments", call("find", { id: 7, all: true }), find({ id: 7 }), "passed", "called find"],
      [
        "a column",
        call("find", { id: 7 }),
        find({ id: "{{ order }}" }, { order: 7 }),
        "passed",
        "called find",
      ],
      ["another value", call("find", { id: 8 }), find({ id: 7 }), "failed", "but id is 8, not 7"],
      ["another tool", call("pay", {}), by({ tool: "find" }), "failed", "called pay, not find"],
      ["none", '{"queue": "a", "score": 1}', by({ tool: "pay", not: true }), "passed", "called no tool"],
      ["in place of an answer", call("pay", {}), { expected: { queue: "a" } }, "failed", "gave no answer"],
    ],
    TOOLS,
  );
});

test("limit", () => {
  const usage = { inputTokens: 600, outputTokens: 400 };
  return expectCases([
    [
      "below",
      { text: "a", usage },
      by({ limit: { tokens: 1001, cost: 0.01 } }),
      "passed",
      "1000 tokens and $0.00033",
    ],
    ["at it", { text: "a", usage }, by({ limit: { tokens: 1000 } }), "failed", "1000 tokens"],
    ["too dear", { text: "a", usage }, by({ limit: { cost: 0.0001 } }), "failed", "$0.00033"],
    ["unknown", { text: "a", usage: null }, by({ limit: { tokens: 5 } }), "error", "did not tell"],
  ]);
});

describe("a judge", () => {
  const suite = {
    testData: [{ ticket: "Refund?" }],
    evaluators: [{ rubric: "It is polite" }],
    judge: "openai/gpt-4o",
  };
  const judging =
    (reply: (mark: string) => string | Step): Script =>
    ({ model, text }) =>
      model === "gpt-4o" ? reply(/Verdict-\w+/.exec(text)?.[0] ?? "") : "Go away";

  test("sees the inputs, the answer and the rubric, and its reason is kept", async () => {
    const { report, model } = await evalSetting(
      judging((mark) => `It is rude.\n${mark}: fail`),
      suite,
    );
    const { runs, calls } = await report();
    expect(runs[0]?.cases[0]?.checks).toMatchObject([{ passed: false, reason: "It is rude." }]);
    expect(model.requests[1]?.last).toMatch(/ticket: Refund\?[\s\S]*Go away[\s\S]*It is polite/);
    expect([calls, (await report()).cached]).toEqual([2, 2]);
  });

  test.each<string | Step>(["Hard to say", { status: 500 }, { text: "pass", ending: "truncated" }])(
    "that gives %j is an error, and is asked again next time",
    async (reply) => {
      const { report, model } = await evalSetting(
        judging(() => reply),
        suite,
      );
      expect((await report()).runs).toMatchObject([{ errors: 1, failed: 0, outcome: "incomplete" }]);
      model.script = judging(() => "pass");
      expect(await report()).toMatchObject({ outcome: "passed", calls: 1, cached: 1 });
    },
  );

  test("runs a file from GitHub Models as it is", async () => {
    const { project, run } = await evalSetting(({ model, text }) =>
      model === "gpt-4o" ? (text.includes("reference-") ? "2" : "Incorrect") : "Paris",
    );
    const evaluators = `evaluators:
  - { name: close, uses: github/similarity }
  - name: right
    llm:
      modelId: openai/gpt-4o
      prompt: Is {{completion}} the capital of {{input}}?
      choices: [{ choice: correct, score: 1 }, { choice: incorrect, score: 0 }]`;
    project.writePrompt(
      "triage",
      "{{input}}",
      `${MODEL}\ntestData: [{ input: France, expected: It is Paris }]\n${evaluators}`,
    );
    expect((await run()).cases[0]?.checks).toEqual([
      { name: "close", passed: true, reason: "the judge gave 2" },
      { name: "right", passed: false, reason: "the judge said incorrect" },
    ]);
  });
});

describe("a command", () => {
  async function outcome(command: string[]) {
    const suite = { testData: [{ ticket: "t", note: 1 }], evaluators: [{ command }] };
    const { project, run } = await evalSetting('{"a": 1}', suite);
    project.write("prompts/beside.txt", "here");
    const [one] = (await run()).cases;
    return [one?.status, one?.checks[0]?.reason ?? ""] as const;
  }

  test("gets the case and the answer, in the suite's folder", async () => {
    const [status, reason] = await outcome(["sh", "-c", "test -f beside.txt && cat"]);
    expect([status, JSON.parse(reason)]).toEqual([
      "passed",
      { name: "case 1", case: { ticket: "t", note: 1 }, answer: '{"a": 1}', output: { a: 1 }, toolCalls: [] },
    ]);
  });

  test.each([
    [["sh", "-c", "echo too long >&2; exit 3"], "failed", "too long"],
    [["sh", "-c", "sleep 30 & echo done"], "passed", "done"],
    [["sh", "-c", "kill -9 $$"], "error", "SIGKILL"],
    [["./missing.sh"], "error", "cannot be started"],
    [["./beside.txt"], "error", "not executable"],
  ])("%j has %s", async (command, status, reason) => {
    expect(await outcome(command)).toEqual([status, expect.stringContaining(reason)]);
  });

  test("that hangs is an error", async () => {
    const { run } = await evalSetting("ok", {
      testData: [{ ticket: "t" }],
      evaluators: [{ command: ["sleep", "30"] }],
    });
    vi.stubEnv("PROMPTS_COMMAND_TIMEOUT", "0.05");
    expect((await run()).cases).toMatchObject([
      { status: "error", checks: [{ reason: expect.stringContaining("0.05 s") }] },
    ]);
  });

  test("gets no key or token, under any name", async () => {
    const command = ["sh", "-c", "env > seen.txt"];
    const { project, run, model } = await evalSetting("ok", {
      testData: [{ ticket: "t" }],
      evaluators: [{ command }],
    });
    const secrets = { PROMPTS_GIT_TOKEN: "s3cret1", PROMPTS_TOKENS: "s3cret2", GITHUB_TOKEN: "s3cret3" };
    const env = { ...secrets, COPY: `Bearer ${model.env.OPENAI_API_KEY}`, KEYBOARD: "kept" };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    await run();
    expect(project.read("prompts/seen.txt")).toContain("KEYBOARD=kept");
    expect(project.read("prompts/seen.txt")).not.toMatch(/s3cret|sk-openai|sk-ant/);
  });

  test.each(["http", "mcp"] as const)("is an error over %s, and does not run", async (face) => {
    const evaluators = [{ command: ["touch", "ran"] }];
    const { project, open } = await evalSetting("ok", { testData: [{ ticket: "t" }], evaluators });
    const { outcome } = await evaluate(await open({ face }), { record: false });
    expect([outcome, project.has("prompts/ran")]).toEqual(["incomplete", false]);
  });
});
