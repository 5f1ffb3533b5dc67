import { expect, test } from "vitest";
import { newRepo } from "../../support/project.js";

/** Imports the first of the files, as the prompt `a`. */
async function imported(files: Record<string, string | object>, ...flags: string[]) {
  const repo = newRepo();
  for (const [path, content] of Object.entries(files))
    repo.write(`in/${path}`, typeof content === "string" ? content : JSON.stringify(content, null, 2));
  const result = await repo.prompts("import", `in/${Object.keys(files)[0]}`, "--name", "a", ...flags);
  const render = (values: object = {}, ...more: string[]) => {
    repo.write("values.json", JSON.stringify(values));
    return repo.json("render", "a", "--vars", "values.json", ...more);
  };
  return { ...result, repo, render, prompt: async () => (await repo.json("get", "a")).prompt };
}

const turn = (role: string) => (content: unknown) => ({ role, content });
const [system, user, assistant] = [turn("system"), turn("user"), turn("assistant")];
const lc = (kind: string, kwargs: object) => ({
  lc: 1,
  type: "constructor",
  id: ["langchain", kind],
  kwargs,
});
const template = (text: string) => lc("PromptTemplate", { template: text, template_format: "f-string" });

test.each<[string, string | object, object, object[]]>([
  ["a.hbs", "Read {{{doc}}}{{#if note}}, {{note}}{{/if}}", { doc: "D", note: "" }, [system("Read D")]],
  ["a.mustache", "{{#docs}}{{title}};{{/docs}}", { docs: [{ title: "T" }] }, [system("T;")]],
  ["a.md.j2", "{% if style %}A{% else %}B{% endif %}\n", { style: "" }, [system("B")]],
  [
    "a.md",
    "{% if docs|length > 0 %}{{ docs|join(', ') }}{% endif %}",
    { docs: ["x", "y"] },
    [system("x, y")],
  ],
  ["a.md", "---\nNOW: {{ now }}\n---\nHi", { now: 1 }, [system("---\nNOW: 1\n---\nHi")]],
  ["a.prompt.md", "---\nrole: user\n---\n\n{{#if a}}A{{/if}}.", { a: 0 }, [user(".")]],
  [
    "a.json",
    [turn("human")("Hi {{ n }}"), turn("ai")("Yes"), turn("model")("No")],
    { n: 1 },
    [user("Hi 1"), assistant("Yes"), assistant("No")],
  ],
  [
    "a.json",
    [["system", "S"], { type: "human", data: { content: "H" } }, { role: "model", parts: [{ text: "M" }] }],
    {},
    [system("S"), user("H"), assistant("M")],
  ],
  ["a.yaml", "- role: system\n  content: S\n- role: Human\n  content: H\n", {}, [system("S"), user("H")]],
  [
    "a.prompt.yaml",
    "description: D\nsystem: S\nmessages: [{ role: human, content: H }]\n",
    {},
    [system("S"), user("H")],
  ],
  [
    "a.yaml",
    "_type: prompt\ninput_variables: [n]\ntemplate: 'Say {{a}} {n}'\n",
    { n: 1 },
    [user("Say {a} 1")],
  ],
  [
    "a.json",
    { _type: "prompt", template: "{{ n|upper }}", template_format: "jinja2" },
    { n: "x" },
    [user("X")],
  ],
  [
    "a.json",
    {
      _type: "few_shot",
      prefix: "Opposites:",
      suffix: "{word} ->",
      example_prompt: { template: "{a} -> {b}" },
      examples: [{ a: "hot", b: "cold" }],
    },
    { word: "up" },
    [user("Opposites:\n\nhot -> cold\n\nup ->")],
  ],
  [
    "a.json",
    lc("ChatPromptTemplate", {
      messages: [
        lc("SystemMessagePromptTemplate", { prompt: template("Be {tone}.") }),
        lc("MessagesPlaceholder", { variable_name: "chat" }),
        lc("HumanMessage", { content: "{{ as typed }}" }),
      ],
      partial_variables: { tone: "kind" },
    }),
    { chat: [assistant("Before")] },
    [system("Be kind."), assistant("Before"), user("{{ as typed }}")],
  ],
  [
    "a.yaml",
    "template: Sum up {{$input}}\ntemplate_format: semantic-kernel\n",
    { input: "it" },
    [user("Sum up it")],
  ],
  [
    "a.prompty",
    "---\nmodel: m\ninputs:\n  - { name: chat, kind: thread }\n---\nBe brief.\n{% if note %}\n{{note}}\n{% endif %}\n\n{{chat}}\n\n# User:\n{{q}}\n",
    { note: "", chat: [assistant("Before")], q: "user:\nQ" },
    [system("Be brief."), assistant("Before"), user("user:\nQ")],
  ],
  [
    "a.prompty",
    "---\nmodel: { api: chat }\n---\nsystem:\n  S\n{% for t in history %}\n{{t.role}}:\n{{t.content}}\n{% endfor %}\nuser:\nSee ![it]({{url}})\n",
    { history: [user("Before")], url: "https://example.com/a.png" },
    [
      system("S"),
      user("Before"),
      user([
        { type: "text", text: "See" },
        { type: "image_url", image_url: { url: "https://example.com/a.png" } },
      ]),
    ],
  ],
  [
    "a.prompty",
    "{% set a = u.name %}{% set b = a|upper %}\nsystem:\n{{u.id}}\nuser:\n{{b}} {{u.id}}",
    { u: { id: 1, name: "x" } },
    [system("1"), user("X 1")],
  ],
  [
    "a.prompt",
    "{{media url=photo}}From {{photo}}",
    { photo: "https://a.example" },
    [
      user([
        { type: "image_url", image_url: { url: "https://a.example" } },
        { type: "text", text: "From https://a.example" },
      ]),
    ],
  ],
  ["a.prompty", "---\ntemplate: { format: mustache }\n---\nuser:\n{{#a}}A{{/a}}\n", { a: true }, [user("A")]],
])("%s with %j renders as it did", async (path, content, values, messages) => {
  const { exit, stderr, render } = await imported({ [path]: content });
  expect(exit, stderr).toBe(0);
  expect((await render(values)).messages).toEqual(messages);
});

test("front matter becomes settings, and is not sent", async () => {
  const file =
    "---\ndescription: Reviews\nmodel: gpt-4o\ntemperature: 0.2\nmode: agent\ntools: [search]\n---\n\nReview {{ code }}.\n";
  const { stderr, prompt } = await imported({ "a.prompt.md": file });
  expect(stderr).toContain("the tools are only named");
  expect(await prompt()).toEqual({
    description: "Reviews",
    model: "gpt-4o",
    modelParameters: { temperature: 0.2 },
    messages: [system("Review {{ code }}.\n")],
    inputs: [{ identifier: "code", type: "str" }],
    metadata: { mode: "agent", tools: ["search"] },
  });
});

test("an Anthropic request renders as the same request", async () => {
  const request = (name: string, content: (text: string) => unknown) => ({
    model: "claude-sonnet-4-5",
    max_tokens: 100,
    stop_sequences: ["END"],
    system: content(`You help ${name}.`),
    tools: [{ name: "find", input_schema: { type: "object" } }],
    messages: [
      user([{ type: "image", source: { type: "url", url: "https://example.com/a.png" } }]),
      assistant([{ type: "tool_use", id: "t1", name: "find", input: { id: 7 } }]),
      user([{ type: "tool_result", tool_use_id: "t1", content: content("Found") }]),
    ],
  });
  const { render } = await imported({ "a.json": request("{{ name }}", String) });
  expect(await render({ name: "Ada" }, "--for", "anthropic")).toEqual(
    request("Ada", (text) => [{ type: "text", text }]),
  );
  expect((await render({ name: "Ada" })).messages.map(({ role }: { role: string }) => role)).toEqual([
    "system",
    "user",
    "assistant",
    "tool",
  ]);
});

test("Prompty's settings come over, without its connection and with nothing expanded", async () => {
  const reference = (text: string) => `\${${text}}`;
  const file = `---
model:
  id: ${reference("env:HOME")}
  connection: { apiKey: written-in }
  options: { maxOutputTokens: 50 }
sample: ${reference("file:secret.json")}
inputs: { city: Oslo }
tools:
  - { name: weather, kind: function, parameters: [{ name: city, kind: string, required: true }] }
---
user:
{{city}} ${reference("env:HOME")}
`;
  const { stderr, render, repo } = await imported({ "a.prompty": file, "secret.json": { city: "Hidden" } });
  expect(stderr).toContain("reads no variable or file: sample and model.id");
  expect(repo.read("prompts/a.prompt.yaml")).not.toMatch(/written-in|Hidden/);
  const parameters = { type: "object", properties: { city: { type: "string" } }, required: ["city"] };
  expect(await render()).toEqual({
    messages: [user(`Oslo ${reference("env:HOME")}`)],
    max_tokens: 50,
    tools: [{ type: "function", function: { name: "weather", parameters } }],
  });
});

test.each<[string, string | object, string]>([
  ["a.hbs", "---\nmodel: m\n---\n\n{{shout name}}", "a.hbs:5: cannot translate {{shout name}}"],
  ["a.hbs", "{{> ../outside}}", "the partial ../outside is not found"],
  ["a.hbs", "{{> [.env]}}", "the partial .env is not found"],
  ["a.md", "Hi\n{% for a in b %}{{ a|mine }}{% endfor %}", "a.md:2: cannot translate"],
  ["a.md", "---\nmodel: m\ndescription: a: b\n---\nHi", "a.md:3:"],
  ["a.prompt", "---\nmodel: m\nHi", "a.prompt:1: the front matter is never closed"],
  [
    "a.prompty",
    "---\nmodel: m\n---\n{% for t in chat %}\nuser:\n{{t.q}}\n{% endfor %}",
    "a.prompty:5: cannot translate user:",
  ],
  [
    "a.prompty",
    "{% if a %}{% set n = 1 %}{% endif %}\nuser:\n{{ n }}",
    "a.prompty:3: cannot translate n: a block of an earlier message sets it",
  ],
  [
    "a.prompty",
    "---\nmodel:\n  apiType: embedding\n---\n{{text}}",
    "a.prompty:3: this file is for the embedding API",
  ],
  ["a.yaml", "_type: prompt\ntemplate: |\n  One\n  {n:^*9}\n", "a.yaml:4: cannot translate"],
  ["a.json", lc("PipelinePromptTemplate", {}), "LangChain's PipelinePromptTemplate"],
  [
    "a.yaml",
    "template: |\n  Hi\n  {{time.now}}\nexecution_settings: {}\n",
    "a.yaml:3: cannot translate Semantic Kernel's {{time.now}}",
  ],
])("%s with %j is refused", async (path, content, said) => {
  const { exit, stderr, repo } = await imported({ [path]: content, "../outside.hbs": "x", ".env": "KEY=1" });
  expect([exit, stderr, repo.refs()]).toEqual([4, expect.stringContaining(said), ""]);
});

test("--from names a text's language, or keeps it as typed", async () => {
  const text = "---\nmodel: m\n---\n{{shout name}} {name}";
  const asTyped = await imported({ "a.prompt": text }, "--from", "text");
  expect((await asTyped.render()).messages).toEqual([system(text)]);
  const list = await imported({ "a.json": [["human", "Hi {name}"]] }, "--from", "format-string");
  expect((await list.render({ name: "Ada" })).messages).toEqual([user("Hi Ada")]);
});

test("partials become fragments and not prompts, and a second import adds nothing", async () => {
  const repo = newRepo();
  repo.write("in/_tone.prompt", "Be kind to {{name}}.\n");
  repo.write("in/one.prompt", "{{> tone}}\nOne.");
  repo.write("in/two.prompt", "{{#each people}}{{> tone}}{{/each}}");
  repo.write("in/three.j2", "{% include 'parts/rule.j2' %} Three.");
  repo.write("in/parts/rule.j2", "No {{ what|upper }}.");
  await repo.ok("import", "in", "--into", "old");
  expect((await repo.json("list")).map(({ name }: { name: string }) => name)).toEqual([
    "old/one",
    "old/three",
    "old/two",
  ]);
  expect(repo.read("prompts/old/one.prompt.yaml")).toContain('{% include "old/tone" %}');
  expect(repo.read("prompts/old/tone.fragment.md")).toBe("Be kind to {{ name }}.\n");
  const text = async (name: string, value: string) =>
    (await repo.json("render", name, "--var", value)).messages[0].content;
  expect(await text("old/two", 'people=[{"name":"Ada"}]')).toBe("Be kind to Ada.\n");
  expect(await text("old/three", "what=jokes")).toBe("No JOKES. Three.");
  expect((await repo.json("import", "in", "--into", "old")).unchanged).toHaveLength(3);
});
