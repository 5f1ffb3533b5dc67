import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { describeInput } from "../../../src/core/diff/changes.js";
import { promptFrom } from "../../../src/core/parse/parse.js";
import { canonicalJson } from "../../../src/core/prompt/canonical-json.js";
import { compile } from "../../../src/core/template/compile.js";
import { chatRequest } from "../../../src/core/template/request.js";
import { scan } from "../../../src/core/template/scan.js";
import { valueFromText } from "../../../src/core/template/values.js";
import { parse, problemsOf, SEEDED } from "../../support/prompts.js";

const CASES = parseYaml(readFileSync(new URL("cases.yaml", import.meta.url), "utf8"));

/** Compiles from the stored JSON, as a reader of a saved version does. */
function run({ text, prompt: data = { prompt: text }, values = {} }) {
  const { prompt, warnings } = promptFrom(data, "case");
  const compiled = compile(JSON.parse(canonicalJson(prompt)), values);
  return {
    gives: compiled.messages[0].content,
    request: chatRequest(compiled),
    inputs: prompt.inputs.map(describeInput),
    warnings: [...warnings, ...compiled.warnings].map(({ message }) => message).join("\n"),
  };
}

test.each(CASES)("$name", (example) => {
  if (example.fails) {
    const [{ message, hint }] = problemsOf(() => run(example));
    return expect(`${message}; ${hint}`).toMatch(new RegExp(example.fails));
  }
  const result = run(example);
  for (const key of ["gives", "request", "inputs"])
    if (key in example) expect(result[key]).toEqual(example[key]);
  expect(result.warnings).toMatch(example.warns ?? /^$/);
});

test.each([
  ["str", "007", "007"],
  ["int", "3", 3],
  ["float", "", ""],
  ["bool", "No", false],
  ["list[int]", "[1, 2]", [1, 2]],
  ["dict", "{oops", "{oops"],
])("a %s given as the text %j", (type, text, value) => {
  expect(valueFromText({ identifier: "a", type }, text)).toEqual(value);
});

test("a 2 MB prompt parses and renders", () => {
  const prompt = parse(`prompt: |\n${"  A line of forty characters for {{ a }}.\n".repeat(50_000)}`);
  expect(compile(prompt, { a: "you" }).messages[0].content).toBe(
    "A line of forty characters for you.\n".repeat(50_000),
  );
});

test("output is limited", () => {
  const text = "{% for i in (1..9999) %}{{ a }}{% endfor %}";
  expect(problemsOf(() => run({ text, values: { a: "x".repeat(100_000) } }))[0].message).toContain(
    "longer than",
  );
});

const PIECES = [
  "{{",
  "}}",
  "{%",
  "%}",
  "{",
  "}",
  "-",
  " ",
  "\n",
  "a",
  ".",
  "|",
  "'",
  "[",
  "]",
  ":",
  "hc:",
  "é",
  "upcase",
];
const TAGS = [
  "{{ a }}",
  "{{- a -}}",
  "{% if a ",
  "{% endif %}",
  "{% raw %}",
  "{% endraw %}",
  "{% for b in ",
  "{% endfor %}",
];
const soup = fc
  .array(fc.constantFrom(...PIECES, ...TAGS), { maxLength: 14, size: "max" })
  .map((list) => list.join(""));

test("any text is refused with a place, or renders the same with and without Liquid", () => {
  fc.assert(
    fc.property(soup, (text) => {
      for (const { offset } of scan(text).errors) expect(text[offset]).toBe("{");
      const values = { a: "A", aa: "B", é: "C" };
      let alone: unknown;
      try {
        alone = run({ text: `<${text}>`, values }).gives;
      } catch (error) {
        return void expect(error).toMatchObject({ code: "invalid" });
      }
      expect(run({ text: `{% if true %}<${text}>{% endif %}`, values }).gives).toBe(alone);
    }),
    { ...SEEDED, numRuns: 3_000 },
  );
});

test("the scanner loses no text", () => {
  fc.assert(
    fc.property(soup, (text) => {
      const rebuilt = scan(text, "plain").tokens.map((token) => token.text ?? `«${token.name}»`);
      expect(rebuilt.join("")).toBe(text.replace(/\{\{\s*(\p{L}[\p{L}-]*)\s*\}\}/gu, "«$1»"));
    }),
    { ...SEEDED, numRuns: 1_000 },
  );
});
