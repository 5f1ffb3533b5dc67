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

const HISTORY = { lc: 1, id: ["MessagesPlaceholder"], kwargs: { variable_name: "turns", n_messages: 2 } };

test.for([
  ["a.prompt", "---\nmodel: gpt-4o\n---\n{% if vip %}Dear{% endif %}", "{% if vip %} is text to Dotprompt"],
  ["a.jinja2", "# system:\nBe kind.\n# user:\n{{ q }}", 'the line "# system:" is sent as text'],
  ["a.hbs", "{{#each a.b}}{{{this}}}{{/each}}", "{{#each a.b}} is taken for a loop over a list"],
  [
    "a.json",
    JSON.stringify({
      _type: "chat",
      messages: [{ lc: 1, id: ["SystemMessage"], kwargs: { content: "Hi" } }, HISTORY],
    }),
    "LangChain keeps the last 2",
  ],
])("%s is imported with a word on what may differ", async ([file = "", text = "", warning]) => {
  const repo = newRepo();
  repo.write(`../${file}`, text);
  expect(await repo.prompts("import", `../${file}`)).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining(warning),
  });
});

test("the hints on role lines and on loops over maps work", async () => {
  const repo = newRepo();
  repo.write("../a.jinja2", "# system:\nBe kind.\n# user:\n{% for k in a.b.keys() %}{{ k }}{% endfor %}");
  repo.write("../b.hbs", "{{#each a.b as |value key|}}{{{this}}}{{/each}}");
  repo.write("../values.json", '{"a": {"b": {"K": "V"}}}');
  await repo.ok("import", "../a.jinja2", "--from", "prompty");
  await repo.ok("import", "../b.hbs");
  expect((await repo.json("render", "a", "--vars", "../values.json")).messages).toEqual([
    { role: "system", content: "Be kind." },
    { role: "user", content: "K" },
  ]);
  expect((await repo.json("render", "b", "--vars", "../values.json")).messages[0].content).toBe("V");
});

test.for([
  ["a.prompt", "{% if name %}{{ name }}{% endif %}{% if vip %}!{% endif %}", "Ann"],
  ["a.minijinja", "{{ name }}{# a note #}", "Ann"],
  ["a.txt", "{# a note #}{{ name|upper }}", "ANN"],
])("%s in a folder is known for Jinja", async ([file, text = "", rendered]) => {
  const repo = newRepo();
  repo.write(`../old/${file}`, text);
  await repo.ok("import", "../old");
  expect((await repo.json("render", "a", "--var", "name=Ann")).messages[0].content).toBe(rendered);
});

test("a fault in a partial is named once, however many files include it", async () => {
  const repo = newRepo();
  for (const name of ["a", "b"]) repo.write(`../old/${name}.j2`, '{% include "part.j2" %}');
  repo.write("../old/part.j2", "{{ shout() }}");
  expect((await repo.prompts("import", "../old")).stderr.match(/part\.j2:1/g)).toHaveLength(1);
});

test("one note names every prompt that may write a value otherwise than Python did", async () => {
  const repo = newRepo();
  repo.write("old/a.j2", "{{ tags }} {{ vip }}");
  repo.write("old/b.j2", "{{ options | first }}");
  repo.write("old/c.j2", "{{ tags | length }}");
  const { stderr } = await repo.prompts("import", "old");
  expect(stderr.match(/^warning: .{1,24}/gm)).toEqual(["warning: a and b: Python's True, "]);
});
