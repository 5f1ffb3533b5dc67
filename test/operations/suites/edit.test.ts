import { expect, test } from "vitest";
import { appendCase, editRows, suiteRows } from "../../../src/operations/suites/edit.js";
import { newRepo, promptText } from "../../support/project.js";
import { type Contents, opened, PROMPT, SUITE, withData } from "./support.js";

async function repoWith(contents: Contents) {
  const project = newRepo();
  project.writePrompt("triage", "Sort {{ ticket }}");
  for (const [path, content] of Object.entries(contents)) project.write(path, content);
  return { project, repo: await opened(project) };
}

const ROW = { ticket: 'Late, "again"', expected: "shipping" };
const AS_YAML = '  - ticket: Late, "again"\n    expected: shipping\n';
const AS_JSON = JSON.stringify(ROW);

test.each([
  [
    "triage.eval.yaml",
    "# Why\ntestData:\n  # First\n  - { ticket: 007, expected: b } # odd\n\n# Strict\nrepeat: 2\n",
    `# Why\ntestData:\n  # First\n  - { ticket: 007, expected: b } # odd\n${AS_YAML}\n# Strict\nrepeat: 2\n`,
  ],
  ["triage.eval.yaml", "testData: [] # later\n", `testData: # later\n${AS_YAML}`],
  ["triage.eval.yaml", "# To do", `# To do\ntestData:\n${AS_YAML}`],
  [
    "triage.eval.yaml",
    "testData: [\n  { ticket: 007, expected: b }, # odd\n]\n",
    "testData: [\n  { ticket: 007, expected: b }, # odd\n  { ticket: 'Late, \"again\"', expected: shipping },\n]\n",
  ],
  [
    "cases.csv",
    "\ufeffTitle\r\nExpected;Ticket;Note\r\nb;a;c\r\n",
    '\ufeffTitle\r\nExpected;Ticket;Note\r\nb;a;c\r\nshipping;"Late, ""again""";\r\n',
  ],
  ["cases.csv", "", 'ticket,expected\n"Late, ""again""",shipping\n'],
  ["cases.jsonl", '{"ticket": 1.10, "expected": "b"}', `{"ticket": 1.10, "expected": "b"}\n${AS_JSON}\n`],
  [
    "cases.json",
    '[\n  {"ticket": 1.10, "expected": "b"}\n]\n',
    '[\n  {"ticket": 1.10, "expected": "b"},\n  {\n    "ticket": "Late, \\"again\\"",\n    "expected": "shipping"\n  }\n]\n',
  ],
  [
    "cases.yaml",
    "# Why\n- { ticket: a, expected: b }\n",
    '# Why\n- { ticket: a, expected: b }\n- ticket: Late, "again"\n  expected: shipping\n',
  ],
])("a case is appended to %s holding %j, and the rest stays", async (name, before, after) => {
  const { project, repo } = await repoWith(withData(name, before));
  expect(await appendCase(repo, "triage", ROW)).toMatchObject({ file: `prompts/${name}`, created: false });
  expect(project.read(`prompts/${name}`)).toBe(after);
});

test("a table gets the columns that a case needs", async () => {
  const { project, repo } = await repoWith(withData("cases.csv", "ticket,expected.queue\na,b\n"));
  const { name } = await appendCase(repo, "triage", { ticket: "c", expected: { queue: "d", urgent: true } });
  expect(name).toBe("case 2");
  expect(project.read("prompts/cases.csv")).toBe("ticket,expected.queue,expected.urgent\na,b,\nc,d,true\n");
});

test("a new suite starts with the cases in the prompt's file, which stays as it is", async () => {
  const prompt = promptText(
    "{{ ticket }}",
    "testData: [{ ticket: 007 }]\nevaluators: [{ uses: github/fluency }]",
  );
  const { project, repo } = await repoWith({ [PROMPT]: prompt });
  expect(await appendCase(repo, "triage", ROW)).toMatchObject({ file: SUITE, created: true, name: "case 2" });
  expect(project.read(SUITE)).toBe(
    `testData:\n  - ticket: "007"\n${AS_YAML}evaluators:\n  - uses: github/fluency\n`,
  );
  expect(project.read(PROMPT)).toBe(prompt);
});

test("cases that are appended at once all arrive", async () => {
  const { repo } = await repoWith({});
  await Promise.all(["a", "b", "c"].map((ticket) => appendCase(repo, "triage", { ticket, expected: "x" })));
  expect((await suiteRows(repo, "triage")).map(({ ticket }) => ticket).sort()).toEqual(["a", "b", "c"]);
});

test("replacing cases keeps comments and commands, and can write no command", async () => {
  const kept = "  # Slow\n  - ticket: a\n    _evaluators: [{ command: [node, a.js] }]\n";
  const { project, repo } = await repoWith({
    [SUITE]: `testData:\n${kept}  - { ticket: b, expected: c } # hard\n`,
  });
  const [first, second] = await suiteRows(repo, "triage");
  const { suite } = await editRows(repo, "triage", () => [first, { ...second, expected: "d" }]);
  const edited = `testData:\n${kept}  - { ticket: b, expected: d } # hard\n`;
  expect(project.read(SUITE)).toBe(edited);

  const command = [{ command: ["node", "b.js"] }];
  for (const row of [{ _evaluators: command }, { _Evaluators: JSON.stringify(command) }])
    await expect(appendCase(repo, "triage", { ticket: "e", ...row })).rejects.toMatchObject({
      code: "usage",
    });
  await expect(editRows(repo, "triage", () => [])).rejects.toMatchObject({ code: "invalid" });
  await expect(editRows(repo, "triage", () => [ROW], { ifDigest: "0" })).rejects.toMatchObject({
    code: "conflict",
  });
  expect(project.read(SUITE)).toBe(edited);
  expect((await editRows(repo, "triage", () => [ROW], { ifDigest: suite.digest })).suite.cases).toHaveLength(
    1,
  );
});

test.each([
  ["a block", "testData:\n  - { ticket: a, expected: b }\n  - { ticket: 007, expected: c } # odd\n"],
  ["brackets", "testData: [\n  { ticket: a, expected: b },\n  { ticket: 007, expected: c } # odd\n]\n"],
])("removing a case from a list in %s keeps the next one's spelling and comment", async (_, text) => {
  const { project, repo } = await repoWith({ [SUITE]: text });
  const { suite } = await editRows(repo, "triage", (rows) => rows.slice(1));
  expect(suite.cases).toMatchObject([{ row: { ticket: "007" } }]);
  expect(project.read(SUITE)).toContain('{ ticket: "007", expected: c } # odd');
});
