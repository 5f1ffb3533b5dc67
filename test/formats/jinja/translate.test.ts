import { expect, test } from "vitest";
import type { Problem } from "../../../src/base/errors.js";
import { fromFormatString } from "../../../src/formats/translate/jinja/format-string.js";
import { fromJinja } from "../../../src/formats/translate/jinja/jinja.js";
import type { Translated } from "../../../src/formats/translate/translated.js";
import { CASES } from "./cases.js";
import { rendererOf, type Template, translated } from "./engines.js";

const isOfKinds = ({ message }: Problem): boolean => message.startsWith("Python's True, None, 2.0 and ['x']");
const ofTags = ({ warnings }: Translated): Problem[] => warnings.filter((one) => !isOfKinds(one));

test.for(CASES.translated)("translates $source", ({ liquid, fragments = {}, ...template }) => {
  const result = translated(template);
  expect(result.text).toBe(liquid);
  expect(Object.fromEntries(result.fragments)).toEqual(fragments);
  expect(ofTags(result)).toEqual([]);
});

test.for(CASES.refused)("refuses $source", ({ error, ...template }) => {
  expect(() => translated(template)).toThrow(error);
});

test("inputs and their fields may be missing, as in Jinja", () => {
  const result = fromJinja("{{ name }}:{% for doc in docs %}{{ doc.title }};{% endfor %}");
  expect(result.inputs).toEqual([
    { identifier: "docs", type: "list", optional: true },
    { identifier: "name", optional: true },
  ]);
  expect(rendererOf(result)({ docs: [{ title: "A" }, {}] })).toBe(":A;;");
});

test("a value of a kind that the Liquid would misread is refused", () => {
  expect(() => rendererOf(fromJinja("{% for a in b %}{{ a }}{% endfor %}"))({ b: { key: 1 } })).toThrow(
    "must be a list",
  );
  expect(() => rendererOf(fromJinja("{{ a * 2 }}"))({ a: "text" })).toThrow("must be a number");
});

test("a declared type shortens a condition, and decides how a value is written", () => {
  const { text } = fromJinja("{% if vip %}{{ vip }}{% endif %}", {
    inputs: [{ identifier: "vip", type: "bool" }],
  });
  expect(text).toBe("{% if vip %}{{ vip | capitalize }}{% endif %}");
});

test.for([
  ["{{ a | tojson }}", "the JSON holds the same data"],
  ["{{ a | round(1) }}", "a value halfway is rounded away from zero"],
  ["{{ '%.2f' | format(a) }}", "a value halfway is rounded away from zero"],
  ["{% for key in a.options %}{{ key }}{% endfor %}", "if it is a map, add .keys()"],
  ["{% for a in b.values() %}{% for c in a %}{{ c }}{% endfor %}{% endfor %}", "if it is a map"],
  ["{{ a.size }}", "where the field size is missing"],
  ["{% if a is none %}{% endif %}", "a missing value counts as none"],
])("%s is translated with a warning", ([source = "", message = ""]) => {
  expect(ofTags(fromJinja(`\n${source}`))).toMatchObject([
    { line: 2, message: expect.stringContaining(message) },
  ]);
});

test.for<Template>([
  { source: "{{ a }} {{ b.c }} {{ d | upper }}" },
  { source: "{{ a.split() }}" },
  { source: "{{ a + 1 }}" },
  { source: "{{ 'is ' ~ a }}" },
  { source: "{{ a.vip | default(false) }}" },
  { source: "{{ flags | join(', ') }}" },
  { source: "{{ ', '.join(a.options) }}" },
  { source: "{% if a.options | first == 'b' %}B{% endif %}" },
  { source: "{% if options | last == 'b' %}B{% endif %}" },
  { source: "{{ a.options | list | length }}" },
  { source: "{% include 'a.j2' %}{% include 'b.j2' %}", files: { "a.j2": "{{ a }}", "b.j2": "{{ b }}" } },
  { language: "format", source: "{a} {b[c]!s}" },
])("$source gets one note on the values that Python writes otherwise", (template) => {
  expect(translated(template).warnings.map(isOfKinds)).toEqual([true]);
});

test("declared flags and whole numbers need no note", () => {
  const inputs = [
    { identifier: "vip", type: "bool" },
    { identifier: "n", type: "int" },
  ] as const;
  for (const result of [
    fromJinja("{{ vip }} {{ n }}", { inputs }),
    fromFormatString("{vip} {n}", { inputs }),
  ])
    expect([result.text, result.warnings]).toEqual(["{{ vip | capitalize }} {{ n }}", []]);
});

test("a default shows a flag only where the flag is written", () => {
  expect(() => rendererOf(fromJinja("{{ vip | default(false) }}"))({ vip: "yes" })).toThrow("true or false");
  const guarded = fromJinja("{% if note | default(false) %}{{ note }}{% endif %}");
  expect(rendererOf(guarded)({ note: "a b" })).toBe("a b");
  expect(rendererOf(fromJinja("{% if vip | default(true) %}A{% endif %}"))({ vip: 1 })).toBe("A");
});

test("a template whose Liquid would pass a limit is refused", () => {
  expect(() => fromJinja(`{% set a = "${"a".repeat(6000)}" %}`)).toThrow(
    "in Liquid, this tag is longer than 5,000 characters",
  );
});

test("macros that double at each level are refused, not written out", () => {
  const macros = Array.from(
    { length: 40 },
    (_, n) => `{% macro m${n + 1}() %}{{ m${n}() }}{{ m${n}() }}{% endmacro %}`,
  );
  expect(() => fromJinja(`{% macro m0() %}a{% endmacro %}${macros.join("")}{{ m40() }}`)).toThrow(
    "more than 2,000 times",
  );
});
