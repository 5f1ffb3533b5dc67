import fc from "fast-check";
import Mustache from "mustache";
import { expect, test } from "vitest";
import { promptFrom } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import { langfuseDialect } from "../../../src/formats/langfuse/dialect.js";
import { fromMustache } from "../../../src/formats/translate/handlebars/mustache.js";
import { Notes } from "../../../src/formats/translate/translation.js";
import { fromLangfuse } from "../../../src/formats/vendors.js";
import { type Data, including, joined, RUNS, render, SAMPLES, TEXT } from "./js-engines.js";

const PARTIALS = { sign: "Yours,\n{{name}}\n" };
const theirs = (source: string, values: Data) =>
  Mustache.render(source, values, PARTIALS, { escape: String });

function mustache(depth: number, more: string[]): fc.Arbitrary<string> {
  const leaves = [
    TEXT,
    TEXT,
    fc.constantFrom(
      "{{name}}",
      "{{{title}}} ",
      "{{& user.name }}",
      "{{tags.length}}",
      "{{! note }}",
      ...more,
    ),
  ];
  if (depth === 0) return joined(fc.oneof(...leaves));
  const names = fc.constantFrom("flag", "other", "docs", "user", "tags", "name", "user.tags", "docs.length");
  const section = fc
    .tuple(fc.constantFrom("#", "#", "^"), names, mustache(depth - 1, more))
    .map(([sign, name, body]) => `{{${sign}${name}}}${body}{{/${name}}}`);
  return joined(fc.oneof(...leaves, section, section, fc.constant("{{#tags}}<{{.}}>{{/tags}}")));
}

test("random templates render as Mustache renders them", () => {
  const templates = mustache(3, ["{{> sign}}", "\n  {{> sign}}\n", "{{=<% %>=}}{{a}}<%name%><%={{ }}=%>"]);
  fc.assert(
    fc.property(templates, SAMPLES, (body, samples) => {
      const source = `.${body}`;
      const translated = fromMustache(source, including(PARTIALS));
      for (const values of samples)
        expect(render(translated, values), translated.text).toBe(theirs(source, values));
    }),
    RUNS,
  );
});

test.each([
  ["{{#a}}\nx", "not valid Mustache: unclosed section"],
  ["\n{{first name}}", "cannot translate {{first name}}"],
  ["\n{{> absent}}", "the partial absent is not found"],
])("%j is refused with its line", (source, said) => {
  expect(() => fromMustache(source)).toThrow(new RegExp(`^2: .*${said}`.replace(/[{}]/g, "\\$&")));
});

test("an input's declared type spares a section its other readings", () => {
  const { text, warnings } = fromMustache("{{#vip}}Dear {{{name}}}{{/vip}}", {
    inputs: [{ identifier: "vip", type: "bool" }],
  });
  expect(text).toBe("{% if vip %}Dear {{ name }}{% endif %}");
  expect(warnings).toMatchObject([{ message: expect.stringContaining("writes as x,y") }]);
});

const fromThem = (prompt: string) => promptFrom(fromLangfuse({ prompt }).fields, "test").prompt;

function toThem(prompt: ReturnType<typeof fromThem>): { text: string; refused: unknown[] } {
  const notes = new Notes("Langfuse");
  const text = langfuseDialect.write(String(Object(prompt.messages[0]).content), "liquid", {
    prompt,
    field: "",
    notes,
  });
  return { text, refused: notes.untranslatable };
}

test.each([
  [
    "Hi.{{#vip}} Dear {{name}}.{{/vip}}",
    [{ vip: false }, {}, { vip: true, name: "Al" }, { vip: { name: "Bo" } }],
  ],
  [
    "{{#docs}}\n- {{title}} ({{lang}})\n{{/docs}}\n{{^docs}}None{{/docs}}",
    [{ docs: [] }, { docs: [{ title: "A" }, { title: "B", lang: "de" }], lang: "en" }],
  ],
  ["{{#docs}}{{#tags}}{{.}}{{/tags}}{{^tags}}-{{/tags}};{{/docs}}", [{ docs: [{ tags: ["a", "b"] }, {}] }]],
  [
    "{{#name}}Hi {{.}}{{/name}}{{#note}} ({{note}}){{/note}}",
    [
      { name: "Al", note: "" },
      { name: "", note: "n" },
    ],
  ],
  ["{{#docs.length}}{{docs.0.title}}{{/docs.length}}!", [{ docs: [] }, { docs: [{ title: "A" }] }]],
])("Langfuse's %j renders as there, and goes back as sections", (source, samples) => {
  const prompt = fromThem(source);
  const back = toThem(prompt);
  expect(back.refused).toEqual([]);
  for (const values of samples) {
    expect(compile(prompt, values).messages[0]?.content).toBe(theirs(source, values));
    expect(theirs(back.text, values)).toBe(theirs(source, values));
  }
});

test("Langfuse's comment stays a comment, and a variable outside any section is required", () => {
  expect(fromThem("{{! for support }}Hi {{name}}")).toMatchObject({
    messages: [{ content: "{% # for support %}Hi {{name}}" }],
    inputs: [{ identifier: "name", type: "str" }],
  });
  expect(() => compile(fromThem("Hi {{name}}"), {})).toThrow("missing input name");
});

test("the sections that release 0.1 made still go back", () => {
  const content =
    "{% if vip and vip != 0 and vip != empty %}Dear {{name}}{% endif %}{% for item in tags %}{{ item }}{% endfor %}";
  expect(toThem(promptFrom({ prompt: content }, "test").prompt)).toEqual({
    text: "{{#vip}}Dear {{name}}{{/vip}}{{#tags}}{{.}}{{/tags}}",
    refused: [],
  });
});
