import fc from "fast-check";
import { Liquid } from "liquidjs";
import { describe, expect, test } from "vitest";
import type { JsonObject } from "../../src/base/json.js";
import { changesBetween } from "../../src/core/diff/changes.js";
import { editPrompt } from "../../src/core/parse/edit.js";
import { parsePrompt, promptFrom } from "../../src/core/parse/parse.js";
import { compile } from "../../src/core/template/compile.js";
import { readTemplate } from "../../src/core/template/template.js";
import type { Version } from "../../src/core/version/version.js";
import * as vendors from "../../src/formats/vendors.js";

const VERSION = {
  name: "a",
  version: "2.3.4",
  number: 9,
  author: { name: "Dev" },
  tags: [],
} as unknown as Version;
const promptOf = (content: string, more = {}) =>
  promptFrom({ messages: [{ role: "user", content }], ...more }, "test").prompt;
const messagesIn = (shape: JsonObject) =>
  (shape.messages ?? shape.prompt) as { role: string; content: string }[];

const VENDORS = {
  langwatch: { out: vendors.toLangWatch, back: vendors.fromLangWatch },
  helicone: { out: vendors.toHelicone, back: vendors.fromHelicone },
  langfuse: { out: vendors.toLangfuse, back: vendors.fromLangfuse },
};

test("stock Liquid, which LangWatch's client runs, renders whatever we send it as we do", () => {
  const piece = fc.constantFrom(
    ...[
      "{",
      "}",
      "{{",
      "}}",
      "%}",
      " ",
      "\n",
      '"a": 1',
      "endraw",
      "{{a}}",
      "{{- a -}}",
      "{{hc:n:number}}",
      "{{ empty }}",
    ],
    ...["{{ list }}", "{{ tone }}", "{% raw %}{{a}}{% endraw %}", "{% comment %}{% endcomment %}"],
    "{% if no %}1{% elif tone %}2{% endif %}",
  );
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  const values = { a: "<{{ n }}", n: 0, empty: "e", list: ["x", { y: 1 }], endraw: "r" };
  const liquid = new Liquid();
  const property = fc.property(
    text,
    text,
    fc.constantFrom("liquid", "plain", "none"),
    (content, tone, templateFormat) => {
      fc.pre(readTemplate(content, templateFormat).errors.length === 0);
      const inputs = [
        { identifier: "list", type: "list" },
        { identifier: "tone", default: tone },
      ];
      const prompt = promptOf(content, { templateFormat, inputs });
      const [sent] = messagesIn(vendors.toLangWatch(prompt, VERSION).shape);
      expect(liquid.parseAndRenderSync(sent?.content ?? "", values)).toBe(
        compile(prompt, values).messages[0]?.content,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ["langwatch", "Hi {{name}}, {% if a %}x{% endif %}", "Hi {{name}}, {% if a %}x{% endif %}"],
  ["langwatch", "{ {{% comment %}{% endcomment %} a", "{ { a"],
  ["langwatch", "{{ a | split: ',' }}", "{{ a | split: ',' | json }}"],
  ["helicone", '{{ name }} {{hc:n:number}} {{"a": 1}}', '{{hc:name:string}} {{hc:n:number}} {{"a": 1}}'],
  ["langfuse", "{{ user.name }} {{hc:n:number}}", "{{user.name}} {{n}}"],
  ["langfuse", '{{"a": 1}}', '{{=<% %>=}}{{<%={{ }}=%>"a": 1}}'],
  ["langfuse", "{{ tone | default: 'kind' }}", "{{tone}}{{^tone}}kind{{/tone}}"],
] as const)("%s is given %j as %j", (vendor, ours, theirs) => {
  const { shape, untranslatable } = VENDORS[vendor].out(promptOf(ours), VERSION);
  expect([messagesIn(shape)[0]?.content, untranslatable]).toEqual([theirs, []]);
});

test.each([
  ["helicone", "{% raw %}{{hc:a:string}}{% endraw %}", {}],
  ["helicone", "{% raw %}{{hcp:tone01:0}}{% endraw %}", {}],
  ["langwatch", "{{ a | upcase }}", { inputs: [{ identifier: "a", type: "dict" }] }],
  ["helicone", "{{ 名前 }}", {}],
  ["helicone", "{{ a }}", { inputs: [{ identifier: "a", default: "x" }] }],
  ["langfuse", "{% if a %}x{% endif %}", {}],
  ["langfuse", "{{ a }}", { inputs: [{ identifier: "a", type: "dict" }] }],
  ["langfuse", "{{ a }}", { inputs: [{ identifier: "a", type: "int", default: 5 }] }],
  ["langfuse", "Hi", { tools: [{ name: "find", description: "{{hc:a:string}}" }] }],
  ["langwatch", "{{ a }}", { inputs: [{ identifier: "a", type: "list", default: [1] }] }],
] as const)("%s cannot be given %j with %j", (vendor, ours, more) => {
  expect(VENDORS[vendor].out(promptOf(ours, more), VERSION).untranslatable).not.toEqual([]);
});

test.each([
  ["{{a}} {{{a}}} {{& a }}{{! a note }}", "A A A"],
  ["{% if a %} {{user.name}}", "{% if a %} N"],
  [
    "{{#list}}\n- {{.}}\n{{/list}}\n{{#a}}set{{/a}}{{#blank}}no{{/blank}}{{^unset}}, unset{{/unset}}",
    "- x\n- y\nset, unset",
  ],
  ["{{=<% %>=}}{{a}} <%a%>", "{{a}} A"],
])("Langfuse's %j renders as %j, here and when it goes back", (prompt, text) => {
  const values = { a: "A", blank: "", user: { name: "N" }, list: ["x", "y"] };
  const read = (body: JsonObject) => promptFrom(vendors.fromLangfuse(body).fields, "test").prompt;
  const { shape, untranslatable } = vendors.toLangfuse(read({ prompt }), VERSION);
  expect(untranslatable).toEqual([]);
  for (const body of [{ prompt }, shape]) expect(compile(read(body), values).messages[0]?.content).toBe(text);
});

const FILE = `
description: Sorts a ticket
modelParameters: { temperature: 0, top_p: 0.5 }
messages:
  - { role: developer, content: 'Be brief, {{hc:age:number}}. Reply {{"a": 1}}' }
  - { role: system, content: Second. }
  - placeholder: history
  - { role: user, name: customer, content: "{{ ticket }} {{ count }}" }
inputs:
  - { identifier: count, type: int, description: How many }
outputs: [{ identifier: queue, description: Where to }]
responseFormat: { type: json_schema, json_schema: { name: queue, strict: true, schema: { type: object } } }
tools: [{ name: find }]
demonstrations: { columns: [input, output], rows: [{ input: "{{ data }}", output: billing }] }
parameters: { retries: 2 }
`;
const current = parsePrompt(FILE, "test").prompt;
const changesBy = ({ fields }: vendors.Inward, file = FILE) =>
  changesBetween(parsePrompt(file, "test").prompt, parsePrompt(editPrompt(file, fields), "test").prompt).map(
    ({ path, bump }) => `${bump} ${path}`,
  );

describe.each(Object.entries(VENDORS))("a %s client", (_, { out, back }) => {
  test("that sends back what it got changes nothing", () => {
    expect(back(out(current, VERSION).shape, current).fields).toEqual({});
  });

  test.each([
    [0, "patch messages[0].content"],
    [-1, "patch messages[3].content"],
  ])("that rewords message %i changes that alone", (index, change) => {
    const { prompt, ...shape } = structuredClone(out(current, VERSION).shape);
    const body = shape.messages ? shape : { ...shape, prompt: prompt ?? null };
    Object(messagesIn(body).at(index)).content += " Thanks.";
    expect(changesBy(back(body, current))).toEqual([change]);
  });

  test("that edits a plain template leaves it plain", () => {
    const file = "templateFormat: plain\nmessages: [{ role: user, content: '{% x %} {{ a }}' }]\n";
    const plain = parsePrompt(file, "test").prompt;
    const { shape } = out(plain, VERSION);
    Object(messagesIn(shape)[0]).content += "!";
    expect(back(shape, plain).fields).toEqual({ messages: [{ role: "user", content: "{% x %} {{ a }}!" }] });
  });
});

test("LangWatch's push, with its dummies and only the first system message, erases nothing", () => {
  const { prompt, messages, temperature } = vendors.langWatchConfigData(current);
  const pushed = {
    ...{ prompt, temperature, model: "openai/gpt-5" },
    messages: (messages as JsonObject[]).filter(({ role }) => role !== "system"),
    inputs: [{ identifier: "input", type: "str" }],
    outputs: [{ identifier: "output", type: "str" }],
  } as JsonObject;
  expect(changesBy(vendors.fromLangWatchSync(pushed, current))).toEqual(["minor model"]);
  expect(changesBy(vendors.fromLangWatch({ prompt: `${prompt}!` }, current))).toEqual([
    "patch messages[0].content",
  ]);
});

test.each(["boolean", "string"])("a number that a client really makes a %s is a major", (type) => {
  const { shape } = vendors.toHelicone(current);
  Object(messagesIn(shape).at(-1)).content = `{{hc:ticket:string}} {{hc:count:${type}}}`;
  expect(changesBy(vendors.fromHelicone(shape, current))).toContainEqual(
    expect.stringMatching(/^major inputs.*count/),
  );
});

test("Langfuse's config reads back as it was given, whatever its keys", () => {
  const config = { model: "gpt-4o", temperature: 7, maxTokens: 5, top_p: 0.5, languages: ["de"] };
  const { prompt } = promptFrom(vendors.fromLangfuse({ prompt: "Hi", config }).fields, "test");
  expect([vendors.langfuseConfig(prompt), prompt.modelParameters]).toEqual([config, { top_p: 0.5 }]);
});
