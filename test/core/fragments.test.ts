import fc from "fast-check";
import { Liquid } from "liquidjs";
import { expect, test } from "vitest";
import { describeProblem } from "../../src/base/errors.js";
import { Fragments } from "../../src/core/fragments/fragments.js";
import { includeTag } from "../../src/core/fragments/names.js";
import { fileWithTexts } from "../../src/core/fragments/whole-file.js";
import { editPrompt } from "../../src/core/parse/edit.js";
import { parseDespiteErrors, parsePrompt } from "../../src/core/parse/parse.js";
import { promptText } from "../support/project.js";
import { parse, problemsOf, SEEDED } from "../support/prompts.js";

const of = (files: Record<string, string | Uint8Array>) => new Fragments("p", new Map(Object.entries(files)));
const read = (text: string, files = {}, more?: string) =>
  parsePrompt(promptText(text, more), "a.yaml", of(files));
const whole = (text: string, files = {}, more?: string) =>
  Object(read(text, files, more).prompt.messages[0]).content;
const faults = (text: string, files = {}) => problemsOf(() => read(text, files)).map(describeProblem);
const X = includeTag("x");

test.each([
  ["one final line end goes", `<${X}>`, "a\n\n", "<a\n>"],
  ["as does none", `<${X}>`, "a", "<a>"],
  ["line ends are read as in a prompt", X, Buffer.from("\ufeffa\r\nb\r\n"), "a\nb"],
  ["an empty fragment", `<${X}>`, "", "<>"],
  ["single quotes", "{%include 'x'%}", "a", "a"],
  ["trim marks", "< \n{%- include 'x' -%}\n {%- include 'x' %} >", " a ", "< a  a  >"],
  ["raw", `{% raw %}${X}{% endraw %}`, "a", `{% raw %}${X}{% endraw %}`],
  [
    "a comment",
    '{% comment %}{% include "none" %}{% endcomment %}.',
    "",
    '{% comment %}{% include "none" %}{% endcomment %}.',
  ],
  ["replacement patterns", X, "$& $1", "$& $1"],
])("%s", (_, text, x, expected) => expect(whole(text, { x })).toBe(expected));

test("a prompt that is not Liquid keeps the tag as text", () => {
  expect(whole(X, { x: "a" }, "templateFormat: plain")).toBe(X);
});

test("an include outside the messages is warned of, since it stays as typed", () => {
  const { warnings } = read("Hi", { x: "a" }, `tools: [{ name: t, description: '${X}' }]`);
  expect(warnings.map(describeProblem)).toEqual([expect.stringMatching(/^a.yaml:1:.*only in messages/)]);
});

test("a fragment's variables are the prompt's, and a loop's are not", () => {
  const { inputs } = read(`{% for item in items %}${X}{% endfor %}`, {
    x: "{{ item.id }} {{ shop }}",
  }).prompt;
  expect(inputs).toEqual(
    parse(promptText("{% for item in items %}{{ item.id }} {{ shop }}{% endfor %}")).inputs,
  );
});

test.each([
  [X, {}, "a.yaml:4:15: there is no fragment x"],
  [X, { x: `\n${includeTag("y")}` }, "p/x.fragment.md:2:1: there is no fragment y (included from a.yaml:4)"],
  [
    X,
    { x: includeTag("y"), y: X },
    "p/y.fragment.md:1:1: fragments include each other in a cycle: x → y → x (included from a.yaml:4 → p/x.fragment.md:1)",
  ],
  [includeTag("../x"), {}, "it must be a path below the prompts folder"],
  [includeTag("/etc/x"), {}, "it must be a path below the prompts folder"],
  ["{% include name %}", {}, "takes a fragment's name in quotes"],
  ['{% include "x", a: 1 %}', { x: "" }, "and nothing else"],
  [`${X}{% raw %}{% endraw %}`, { x: "a {% raw %}" }, "p/x.fragment.md:1:3: {% raw %} is never closed"],
  [X, { x: "a\n<<<<<<< HEAD\n" }, "p/x.fragment.md:2:1: the file has git conflict markers"],
  [X, { x: Buffer.from("ok\ncaf\xe9 ", "latin1") }, "p/x.fragment.md:2: this line is not UTF-8"],
  [`${X} {% endif %}`, { x: "{{ a }}\n{{ b }}" }, "a.yaml:4:35: {% endif %} has no"],
])("a fault has its place: %s %#", (text, files, fault) => {
  expect(faults(text, files)).toEqual([expect.stringContaining(fault)]);
});

/** `x`, then `1`, `2`, …, each of which includes the next so many times. */
function chain(depth: number, times: number, last: string) {
  const text = (level: number) => (level === depth - 1 ? last : includeTag(`${level + 1}`).repeat(times));
  return Object.fromEntries(Array.from({ length: depth }, (_, level) => [level || "x", text(level)]));
}

test("depth and size have limits, which a fragment that was expanded before does not lift", () => {
  expect(whole(X, chain(20, 1, "end"))).toBe("end");
  for (const text of [X, includeTag("5") + X])
    expect(faults(text, chain(21, 1, "end"))[0]).toContain("more than 20 levels");
  expect(faults(X, chain(20, 10, "ha"))[0]).toContain("more than 5,000,000 characters");
  expect(whole(`.${X}`, chain(20, 10, ""))).toBe(".");
  const twice = `messages:\n${`  - { role: user, content: '${X}' }\n`.repeat(2)}`;
  expect(problemsOf(() => parsePrompt(twice, "a", of({ x: "a".repeat(3e6) })))).toMatchObject([{ line: 3 }]);
});

const pieces = (...from: string[]) =>
  fc.array(fc.constantFrom(...from), { maxLength: 6 }).map((list) => list.join(""));

test("a prompt renders as Liquid's own include does", () => {
  const parts = ["a", " ", "\n", "{{ v }}", "{% if v %}y{% endif %}", "{% assign v = 'z' %}"];
  const text = (name: string) =>
    pieces(...parts, includeTag(name), `{% for i in (1..2) %}${includeTag(name)}{% endfor %}`);
  fc.assert(
    fc.property(text("x"), text("y"), pieces(...parts, "{{ i }}"), (top, x, y) => {
      const render = (source: string) =>
        new Liquid({ templates: { x, y } }).parseAndRenderSync(source, { v: "v" });
      expect(render(whole(`.${top}`, { x: `${x}\n`, y: `${y}\n` }))).toBe(render(`.${top}`));
    }),
    SEEDED,
  );
});

const LAYOUTS = [
  `prompt: '${X}'\n\n# Below\nmodel: a\n`,
  `\ufeffmessages:\r\n  - role: user\r\n    content: |+\r\n      ${X}\r\n\r\n  - content: a ${X}\r\n      b\r\n    role: user`,
  `messages:\n- role: user\n  content: |2\n    ${X}\n   \n       \n  # Below\nprompt: "a\n  {% include 'x' %}"  \n      \n`,
  `# Mine\nprompt: '${X}' # too\nmodel: 4.10\n`,
  `prompt: |\n  a ${X}\n\n# Below\nmessages: [{ role: user, content: "{% include 'x' %}" }]\n`,
  `messages:\n- content: >-\n    a\n    ${X}\n  role: user\n      # Deep\n`,
  `messages:\n- role: user\n  content: a ${X}\n      # Deep\n- role: user\n  content:\n  - { type: text, text: '${X}' }\n`,
  `description: &same '${X}'\r\nprompt: *same\r\n`,
  JSON.stringify({ messages: [{ role: "user", content: X }] }),
];

test("the file that a version holds means what the file with its fragments does", () => {
  const awkward = pieces(
    "a",
    " ",
    "\n",
    "\t",
    ": ",
    " #",
    "- ",
    '"',
    "'",
    "\\",
    "1.10",
    "null",
    "世",
    "---",
    "|",
    "\x1b",
    "\u2028",
    "\x85",
    "{{ v }}",
  );
  fc.assert(
    fc.property(fc.constantFrom(...LAYOUTS), awkward, (file, x) => {
      fc.pre(x.replace(/\n$/, "") !== "");
      const { prompt, includes } = parseDespiteErrors(file, "a", of({ x }));
      expect(parse(fileWithTexts(Buffer.from(file), includes))).toEqual(prompt);
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

test("an edit of other fields leaves an include as written, and declares no input that it implies", () => {
  const file = `prompt: '${X}' # Shared\n`;
  const fragments = of({ x: "{{ a }} {{ b.id }}" });
  const edited = editPrompt(file, { inputs: [{ identifier: "a", default: "z" }] }, "a", fragments);
  expect(edited).toBe(`${file}inputs:\n  - identifier: a\n    type: str\n    default: z\n`);
});
