import { readFileSync } from "node:fs";
import { filters, tags } from "liquidjs";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { changesBetween, whatBreaks } from "../../../src/core/diff/changes.js";
import { parseDespiteErrors, promptFrom } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import { FILTERS, TAGS } from "../../../src/core/template/language.js";
import { highestBump } from "../../../src/core/version/bump.js";
import { problemsOf } from "../../support/prompts.js";

const rows = (file: string) => parseYaml(readFileSync(new URL(file, import.meta.url), "utf8"));
const promptOf = (text: string) => promptFrom({ prompt: text }, "case").prompt;
const render = (text: string, values: object) => compile(promptOf(text), values).messages[0].content;
const read = (source: string) => parseDespiteErrors(source, "a.prompt.yaml");

test("the tables have all that Liquid has, but for what the scanner takes or refuses", () => {
  expect([...FILTERS.keys()].sort()).toEqual(Object.keys(filters).sort());
  const others = ["raw", "comment", "#", "include", "render", "layout", "block"];
  const standalone = Object.keys(TAGS).filter((name) => !TAGS[name].within);
  expect([...standalone, ...others].sort()).toEqual(Object.keys(tags).sort());
});

test.each(rows("edits.yaml"))("a %s: %s → %s", (bump, before, after) => {
  const [a, b] = [before, after].map(promptOf);
  for (const changes of [changesBetween(a, b), changesBetween(b, a)]) {
    expect(highestBump(changes.map((change) => change.bump))).toBe(bump);
  }
});

test.each(rows("mistakes.yaml"))("%s: %s", (kind, text, pattern) => {
  const { errors, warnings } = read(`prompt: |\n  Hello.\n  ${text.replaceAll("\n", "\n  ")}\n`);
  const [first] = kind === "error" ? errors : warnings;
  if (kind !== "error") expect(errors).toEqual([]);
  if (kind === "nothing") return expect(warnings).toEqual([]);
  expect(`${first.line}: ${first.message}; ${first.hint}`).toMatch(new RegExp(`^3: .*${pattern}`));
});

test("a saved text that stricter rules refuse still renders", () => {
  const { prompt, errors } = read('prompt: "{% for d in docs | sort %}{{ d.id }}{% endfor %}"');
  expect(errors).toHaveLength(1);
  expect(compile(prompt, { docs: [{ id: 2 }, { id: 1 }] }).messages[0].content).toBe("21");
});

test.each([...FILTERS].filter(([name]) => name !== "base64_decode"))(
  "%s keeps data as JSON",
  (name, rule) => {
    const args = name.endsWith("_exp")
      ? ["'x'", "'x'"]
      : Array(rule.fewestArguments).fill(rule.role === "slice" ? "0" : "b");
    const text = `{% capture c %}{{ a | ${name}${args.length > 0 ? `: ${args}` : ""} }}{% endcapture %}{{ c }}`;
    const inputs = ["a", "b"].map((identifier) => ({ identifier, type: "str" }));
    for (const a of [{ id: 7 }, [{ id: 7 }, [{ id: 8 }]]]) {
      const { content } = compile(
        { messages: [{ role: "user", content: text }], inputs },
        { a, b: { id: 9 } },
      ).messages[0];
      expect(content).not.toMatch(/object|^\[$/i);
    }
  },
);

const AWKWARD = ["Hi!", "", "%E9", "a\ud83d", "a[", "x | nope", 2 ** 50, -(2 ** 50), 0.5, 5n, true];

test.each([...FILTERS])("to add %s is a major exactly where a value can make it fail", (name, rule) => {
  const usual = name.endsWith("_exp") ? "'x'" : /measure|slice|sample/.test(rule.role) ? "1" : "'b'";
  for (let operand = 0; operand <= rule.mostArguments; operand++) {
    const others = Array(Math.max(operand, rule.fewestArguments)).fill(usual);
    const [value, ...args] = [name.startsWith("date") ? "n" : "list", ...others].with(operand, "a");
    const inputs = ["a", "n", "list"].map((identifier) => ({ identifier, type: "str" }));
    const text = `{{ ${value} | ${name}${args.length > 0 ? `: ${args}` : ""} }}`;
    const [before, after] = ["{{ a }}", text].map((content) => ({
      messages: [{ role: "user", content }],
      inputs,
    }));
    const fails = [...AWKWARD, [1, "a", null, { b: 1 }], { b: 1 }].some((a) => {
      compile(before, { a, n: 1, list: [] });
      try {
        return !compile(after, { a, n: 1, list: [{ b: 1 }, { b: 2 }] });
      } catch {
        return true;
      }
    });
    expect(highestBump(changesBetween(before, after).map(({ bump }) => bump)), text).toBe(
      fails ? "major" : "patch",
    );
  }
});

test("callers are told what a text now demands", () => {
  const [a, b] = ["{{ mail.body }}", "{{ mail.body | base64_decode }}"].map(promptOf);
  expect(whatBreaks(changesBetween(a, b))).toEqual(["callers must now pass base64 in mail.body"]);
  expect(whatBreaks(changesBetween(b, a))).toEqual(["the text no longer expects base64 in mail.body"]);
});

test.each([
  ["{{ n }}", Promise.resolve("a"), "input n is a Promise"],
  ["{% if n %}Yes{% endif %}", Promise.resolve(false), "input n is a Promise"],
  ["{{ n }}", new Error("a"), "input n is an Error"],
  ["{{ n.a }}", new Map([["a", 1]]), "input n is a Map"],
  ["{{ n }}", { a: [new Set([1])] }, "input n.a[0] is a Set"],
  ["{{ n.a | upcase }}", { a: Promise.resolve("a") }, "input n.a is a Promise"],
  ["{{ n | json }}", { a: new Map() }, "input n.a is a Map"],
])("%s refuses %o", (text, n, message) => {
  expect(problemsOf(() => render(text, { n }))[0].message).toContain(message);
});

test("objects that have a text or fields are taken", () => {
  const values = { at: new Date(0), url: new URL("https://example.com/"), error: new Error("No"), none: {} };
  expect(render("{{ at | strip }} {{ url | strip }} {{ error.message }} {{ none }}", values)).toBe(
    "1970-01-01T00:00:00.000Z https://example.com/ No {}",
  );
});

test("the limit on length holds for all messages together", () => {
  const { prompt } = promptFrom({ messages: Array(30).fill({ role: "user", content: "{{ a }}" }) }, "case");
  expect(problemsOf(() => compile(prompt, { a: "x".repeat(2_000_000) }))[0].message).toContain("longer than");
});

test("a huge bound in a schema stays a number, and a property that moves gets a warning", () => {
  const schema = (properties: string) => read(`prompt: Hi\njsonSchema: { properties: { ${properties} } }`);
  const { prompt, warnings } = schema("1: { maximum: 9223372036854775807 }, reasoning: {}");
  expect(prompt.responseFormat.json_schema.schema.properties[1].maximum).toBe(2 ** 63);
  expect(warnings).toEqual([]);
  expect(schema('reasoning: {}, "1": {}').warnings).toMatchObject([
    { line: 2, message: expect.stringContaining("1 first") },
  ]);
});

test.each([
  "jsonSchema: { type: object, description: 'In {{ lang }}' }",
  "tools: [{ name: a, description: 'In {{ lang }}' }]",
  "messages: [{ role: user, content: Hi, name: '{{ lang }}' }]",
  "messages: [{ role: assistant, tool_calls: [{ function: { arguments: '{{ lang }}' } }] }]",
])("a variable that is not filled in gets a warning: %s", (line) => {
  const { warnings } = read(`prompt: Hi\n${line}`);
  expect(warnings.map(({ line, hint }) => `${line} ${hint}`).join()).toMatch(/^2 .*{{hc:lang:string}}/);
});
