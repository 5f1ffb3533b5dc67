import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { suiteChanges } from "../../../src/core/suite/changes.js";
import { fillColumns } from "../../../src/core/suite/columns.js";
import { promptText, ROOT } from "../../support/project.js";
import { faultsOf, PROMPT, read, SUITE, withData } from "./support.js";

const fitsSchema = new Ajv({ allowUnionTypes: true, strict: false }).compile(
  JSON.parse(readFileSync(`${ROOT}/schemas/eval.schema.json`, "utf8")),
);
const ONE_CASE = "testData: [{ ticket: a, expected: b }]\n";
const withEvaluator = (line: string) => `${ONE_CASE}judge: openai/gpt-4o\nevaluators:\n  - ${line}\n`;
const OUTPUTS = `outputs: [{ identifier: queue, type: str }, { identifier: urgent, type: bool }]
tools: [{ type: function, function: { name: search } }]`;
const STRUCTURED = { [PROMPT]: promptText("Sort {{ ticket }}", OUTPUTS) };

describe("evaluators", () => {
  test.each([
    ["string: { contains: sorry }", { string: { contains: "sorry" }, name: 'contains "sorry"', not: false }],
    ["{ string: { equals: 007 }, not: true }", { string: { equals: "007" }, name: 'not equals "007"' }],
    ["{ string: { matches: '^b' }, output: queue }", { output: "queue", name: 'queue: matches "^b"' }],
    ["{ rubric: Is polite, name: tone }", { kind: "rubric", rubric: "Is polite", name: "tone" }],
    [
      "llm: { prompt: 'Is {{completion}} right?', choices: [{ choice: 1, score: 0.5 }] }",
      { kind: "llm", choices: [{ choice: "1", score: 0.5 }] },
    ],
    ["uses: github/fluency", { kind: "uses", metric: "fluency" }],
    ["tool: { name: search, arguments: { n: 1 } }", { tool: "search", arguments: { n: 1 } }],
    ["tool: search", { kind: "tool", name: "calls search" }],
    ["limit: { tokens: 50, cost: 0.01 }", { tokens: 50, cost: 0.01, name: "below 50 tokens and $0.01" }],
    ["command: [node, check.js, 1.10]", { command: ["node", "check.js", "1.10"] }],
  ])("%s is read, and fits the schema", async (line, evaluator) => {
    const { suite } = await read({ ...STRUCTURED, [SUITE]: withEvaluator(line) });
    expect(suite.evaluators).toMatchObject([evaluator]);
    expect(fitsSchema(parse(withEvaluator(line)))).toBe(true);
  });

  test.each([
    ["type: code_quality", "unknown evaluator code_quality"],
    ["contains: sorry", "unknown evaluator contains"],
    ["uses: github/kindness", "unknown evaluator github/kindness"],
    ["name: only a name", "this evaluator has nothing to check"],
    ["string: {}", "string has nothing to check"],
    ["string: { contain: a }", "unknown field contain"],
    ["string: { contains: }", "contains is empty, so it checks nothing"],
    ["string: sorry", 'string must be a map, not "sorry"'],
    ["{ string: { contains: a }, nto: true }", "unknown field nto"],
    ["{ string: { contains: a }, not: maybe }", 'not must be true or false, not "maybe"'],
    ["{ string: { contains: a }, rubric: b }", "one evaluator has both string and rubric"],
    ["llm: { prompt: a }", "llm needs a list of choices"],
    ["llm: { prompt: a, choices: [{ choice: b }] }", "score is missing"],
    ["tool: { arguments: {} }", "name is missing"],
    ["limit: {}", "limit has nothing to check"],
    ["limit: { tokens: 0 }", "tokens must be a whole number of at least 1, not 0"],
    ["command: node check.js", "command must be a list of a program and its arguments"],
  ])("%s is refused, by the schema too", async (line, message) => {
    expect(await faultsOf({ [SUITE]: withEvaluator(line) })).toEqual([`triage.eval.yaml:4: ${message}`]);
    expect(fitsSchema(parse(withEvaluator(line)))).toBe(false);
  });
});

test.each([
  ["", "1: the suite has no case"],
  ["testData: []", "1: the suite has no case"],
  ["testData:\n  - ticket: a\n  - ticket: b", "2: the suite has nothing to check"],
  [
    "testData:\n  - { ticket: a, expected: b }\n  - { ticket: b, expected: {} }",
    "3: case 2 has nothing to check",
  ],
  ["testData:\n  - just text", '2: a case must be a map of columns, not "just text"'],
  [`${ONE_CASE}evaluators: [{ rubric: Is kind }]`, "2: a rubric needs a judge"],
  [`${ONE_CASE}minPassRate: 90`, "2: minPassRate must be a number from 0 to 1, not 90"],
  [`${ONE_CASE}minPasRate: 0.9`, "2: unknown field minPasRate"],
  [`${ONE_CASE}repeat: 101`, "2: repeat must be a whole number from 1 to 100, not 101"],
  [withEvaluator("string: { matches: '(' }"), "4: matches is not a regular expression: unterminated group"],
  ["testData: [{ ticket: a, expected: b, _evaluator: [] }]", "1: unknown column _evaluator"],
  [
    "testData:\n- { _name: a, expected: b }\n- { _name: a, expected: c }",
    '3: the case on line 2 is called "a" too',
  ],
  ["testData: cases.xlsx", '1: "cases.xlsx" is no data file'],
  ["testData: ../../cases.csv", '1: "../../cases.csv" is outside the repo'],
  ["testData: cases.csv", "1: there is no file prompts/cases.csv"],
  ["testData:\n- expected: a\n- expected: b", "2: case 1 and 1 more: missing input ticket (str)"],
  [withEvaluator("{ name: it, string: { contains: '{{ word }}' } }"), "1: case 1: it needs the column word"],
  [withEvaluator("tool: serch"), "1: case 1: the prompt has no tool serch"],
  [
    "testData: [{ ticket: a, expected: { queu: b } }]",
    "1: case 1: expected.queu names no field of the prompt's output",
  ],
])("the suite %j is refused at line %s", async (text, fault) => {
  expect(await faultsOf({ ...STRUCTURED, [SUITE]: text })).toEqual([`triage.eval.yaml:${fault}`]);
});

test("the manual's first suite is read whole", async () => {
  const [, text] = /```yaml\n([\s\S]*?)```/.exec(readFileSync(`${ROOT}/docs/reference/suites.md`, "utf8"));
  const { suite, cases } = await read({ ...STRUCTURED, [SUITE]: text });
  expect(suite).toMatchObject({ minPassRate: 0.9, maxBroken: 0, repeat: 1, judge: "openai/gpt-4o" });
  expect(cases).toMatchObject([
    { name: "case 1", values: { ticket: "I was billed twice" }, expected: { queue: "billing" } },
    { name: "angry but polite", evaluators: [{ kind: "rubric" }] },
  ]);
  expect(fitsSchema(parse(text))).toBe(true);
});

describe("a prompt's own cases", () => {
  const own = (more: string) => ({ [PROMPT]: promptText("Sort {{ ticket }}", more) });

  test("count only where they have something to check", async () => {
    expect(await read(own("testData: [{ ticket: a }]\nevaluators: []"))).toBeUndefined();
    expect((await read(own(ONE_CASE))).suite).toMatchObject({ file: PROMPT, cases: [{ line: 1 }] });
    expect((await read({ ...own("evaluators: [nonsense]"), [SUITE]: ONE_CASE })).suite.file).toBe(SUITE);
  });

  test("cannot run a program", async () => {
    expect(await faultsOf(own(`${ONE_CASE}evaluators: [{ command: [node] }]`))).toEqual([
      "triage.prompt.yaml:2: a prompt's file cannot hold a command",
    ]);
  });
});

describe("values", () => {
  const TYPED = promptText(
    "{{ zip }} {{ n }} {{ price }} {{ vip }} {{ tags }} {{ user.name }} {{ note | default: '' }}",
    `${OUTPUTS}
inputs:
  - { identifier: n, type: int }
  - { identifier: price, type: float }
  - { identifier: vip, type: bool }
  - { identifier: tags, type: "list[str]" }`,
  );
  const values = { zip: "01234", n: 3, price: 1.5, vip: true, tags: ["1.10"], user: { name: "Ann" } };

  test.each([
    [
      "cases.csv",
      'Zip;N;Price;VIP;Tags;User.name;Note;Expected.Queue;Expected.Urgent\n01234;3;1,5;TRUE;"[""1.10""]";Ann;;7;no\n',
    ],
    [
      "cases.yaml",
      "- { zip: 01234, n: '3', price: 1.50, vip: yes, tags: [1.10], user: { name: Ann }, expected: { queue: 7, urgent: false } }",
    ],
    [
      "cases.jsonl",
      '{"zip":"01234","n":3,"price":1.50,"vip":true,"tags":[1.10],"user":{"name":"Ann"},"expected.queue":7,"expected.urgent":false}',
    ],
  ])("in %s get the types of the inputs and outputs", async (name, content) => {
    const [one] = (await read({ [PROMPT]: TYPED, ...withData(name, content) })).cases;
    expect(one.values).toEqual(values);
    expect(one.expected).toEqual({ queue: "7", urgent: false });
  });

  test("a number that may be read in two ways is refused", async () => {
    const table = "zip;n;price;vip;tags;user.name;expected\n1;1;1,250;no;[];Ann;x\n";
    expect(await faultsOf({ [PROMPT]: TYPED, ...withData("cases.csv", table) })).toEqual([
      'cases.csv:2: case 1: input price must be a number, not "1,250"',
    ]);
  });

  test("a point that may part thousands is never read without a word", async () => {
    const table = (row: string) => ({
      [PROMPT]: TYPED,
      ...withData(
        "cases.csv",
        `zip;n;price;vip;tags;user.name;expected\n1;1;0,5;no;[];Ann;x\n1;${row};no;[];Ann;x\n`,
      ),
    });
    expect(await faultsOf(table("1.000;1"))).toEqual([
      'cases.csv:3: case 2: input n must be a whole number, not "1.000"',
    ]);
    expect((await read(table("1;1.250"))).warnings).toMatchObject([{ line: 3 }]);
  });

  test.each([
    ["string: { contains: a }", "b"],
    ["command: [node]", "b"],
    ["string: { contains: '{{ expected }}' }", undefined],
    ["uses: github/similarity", undefined],
  ])("beside %s, the check of expected is %s", async (line, expected) => {
    const [one] = (await read({ [SUITE]: withEvaluator(line) })).cases;
    expect([one.expected, one.row.expected]).toEqual([expected, "b"]);
  });

  test("a slip in `expected` is not passed over", async () => {
    const text = "testData: [{ ticket: a, expeted: b }]\nevaluators: [{ limit: { tokens: 9 } }]";
    expect((await read({ [SUITE]: text })).warnings).toMatchObject([{ hint: "did you mean expected?" }]);
  });

  test("a cell is never read as a template", () => {
    expect(fillColumns("{{a}} {{ b.c }}", { a: "{{ b.c }} $&", b: { c: 2 } })).toBe("{{ b.c }} $& 2");
  });
});

test("changes between suites follow a case through renumbering", async () => {
  const suiteOf = async (rows: string[], more = "") =>
    (await read({ [SUITE]: `${more}testData:\n${rows.map((row) => `- { ${row} }\n`).join("")}` })).suite;
  const before = await suiteOf([
    "ticket: a, expected: x",
    "ticket: b, expected: x",
    "ticket: c, expected: x",
    "_name: rude, ticket: d, expected: x",
  ]);
  const after = await suiteOf(
    [
      "ticket: b, expected: x",
      "ticket: c, expected: y",
      "_name: rude, ticket: e, expected: x",
      "ticket: f, expected: x",
    ],
    "maxBroken: 3\n",
  );
  expect(suiteChanges(before, after)).toEqual({
    removed: ["case 1"],
    altered: ["case 3", "rude"],
    added: ["case 4"],
    settings: ["maxBroken"],
  });
  expect(suiteChanges(before, undefined).removed).toHaveLength(4);
});
