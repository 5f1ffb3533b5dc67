import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newRepo, ROOT } from "../../support/project.js";

const fixture = (name: string) => join(ROOT, "fixtures/transfer", name);

test("an OpenAI request body renders as the very same body", async () => {
  const repo = newRepo();
  await repo.ok("import", fixture("request.json"), "--name", "track");
  expect(await repo.json("render", "track")).toEqual(
    JSON.parse(readFileSync(fixture("request.json"), "utf8")),
  );
});

test("LangWatch's stored data keeps both system texts, and loses its dummy input and output", async () => {
  const repo = newRepo();
  await repo.ok("import", fixture("langwatch-stored.json"));
  const { prompt, ...version } = await repo.json("get", "shop/returns:3");
  expect(version).toMatchObject({
    message: "Mention the deadline",
    author: { name: "user_7" },
    createdAt: "2025-02-03T09:15:00.000Z",
  });
  expect(prompt).toEqual({
    scope: "organization",
    model: "openai/gpt-4o-mini",
    modelParameters: { temperature: 0, max_tokens: 200 },
    messages: [
      { role: "system", content: "Returns close after {{days}} days." },
      { role: "system", content: "Be brief." },
      { role: "user", content: "{{question}}" },
    ],
    inputs: [
      { identifier: "days", type: "float" },
      { identifier: "question", type: "str" },
    ],
  });
});

test.each([
  ["---\nrole: not front matter\n---\n\n  indented  \n\n\n", ""],
  ['Reply as {"a": {"b": 1}}, 用中文 🙂', ""],
  ["Translate {{$input}}.", "looks like Semantic Kernel"],
  ["{{#each items}}{{/each}}", "looks like Handlebars"],
  ["Dear {{ .Name }},", "looks like a Go template"],
  ["Dear {customer},", "looks like a Python format string"],
  ["{% macro row() %}x{% endmacro %}", "the text is not Liquid"],
])("the text %j renders with nothing lost", async (text, remark) => {
  const repo = newRepo();
  repo.write("one.md", text);
  const { exit, stderr } = await repo.prompts("import", "one.md");
  expect([exit, stderr]).toEqual([0, remark && expect.stringContaining(remark)]);
  expect((await repo.json("render", "one")).messages).toEqual([{ role: "system", content: text }]);
});

test("a folder keeps its layout, and Windows' encodings and line ends make no difference", async () => {
  const repo = newRepo();
  repo.write("old/plain.txt", "Café\n\n{{ name }}\n");
  repo.write("old/returns.txt", "Café\r\r{{ name }}\r\r\n");
  repo.write("old/eu/wide.txt", Buffer.from("\ufeffCafé\r\n\r\n{{ name }}\r\n", "utf16le"));
  repo.write("old/logo.png", "x");
  const { stderr } = await repo.prompts("import", "old", "--into", "legacy");
  expect(stderr).toContain("left out 1 file in old: logo.png");
  const [wide, plain, returns] = await repo.json("list");
  expect([wide.name, plain.name]).toEqual(["legacy/eu/wide", "legacy/plain"]);
  expect([wide.digest, returns.digest]).toEqual([plain.digest, plain.digest]);
});

test("every bad file is named, and none of the good ones comes in", async () => {
  const repo = newRepo();
  repo.write("in/good.txt", "Fine.");
  repo.write("in/empty.txt", "\n");
  repo.write("in/latin.txt", Buffer.from("ok\ncaf\xe9", "latin1"));
  repo.write("in/cut.json", '{\n"messages": [] x');
  repo.write("in/nan.json", '{\n"messages": [],\n"top_p": NaN,\n"n": 1\n}\n');
  repo.write("in/other.json", '{"a": 1}');
  const { exit, stderr } = await repo.prompts("import", "in");
  expect(exit).toBe(4);
  for (const fault of [
    "empty.txt: the file is empty",
    "latin.txt:2: this line is not UTF-8",
    "cut.json:2: not valid JSON",
    "nan.json:3: not valid JSON",
    "other.json: this is neither",
  ])
    expect(stderr).toContain(fault);
  expect([repo.refs(), repo.has("prompts")]).toEqual(["", false]);
});

test("no file is overwritten, no prompt continued and no deleted name revived", async () => {
  const repo = newRepo();
  await repo.save("saved", "Ours.");
  await repo.save("gone", "Ours.");
  await repo.ok("delete", "gone", "--yes");
  repo.write("prompts/Draft.prompt.yml", "prompt: Ours.\n");
  for (const name of ["saved", "gone", "draft"]) repo.write(`in/${name}.txt`, "Theirs.");
  const refs = repo.refs();

  const { exit, stdout } = await repo.prompts("import", "in", "--json");
  expect(exit).toBe(5);
  expect(JSON.parse(stdout).refused.map(({ reason }: { reason: string }) => reason)).toEqual([
    "prompts/Draft.prompt.yml exists already",
    "a prompt of that name was deleted here",
    "a different prompt has that name",
  ]);
  expect([repo.refs(), repo.read("prompts/Draft.prompt.yml")]).toEqual([refs, "prompt: Ours.\n"]);
});

test.each([
  [[], "nothing to import from"],
  [["--from", "langfuse"], "add --url"],
  [["--url", "http://127.0.0.1:9"], "add --from"],
  [["--history", "--into", "x"], "takes no --into"],
])("import %j is wrong usage", async (flags, said) => {
  expect(await newRepo().prompts("import", ...flags)).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining(said),
  });
});
