import fc from "fast-check";
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { fromHandlebars } from "../../../src/formats/translate/handlebars/handlebars.js";
import { handlebars, PARTIALS } from "./handlebars-templates.js";
import { type Data, including, RUNS, render, SAMPLES } from "./js-engines.js";

const isTrue = (value: unknown) => (Array.isArray(value) ? value.length > 0 : Boolean(value));
const LOGIC: Record<string, (values: never[]) => boolean> = {
  eq: ([a, b]) => a === b,
  ne: ([a, b]) => a !== b,
  gt: ([a, b]) => Number(a) > Number(b),
  gte: ([a, b]) => Number(a) >= Number(b),
  lt: ([a, b]) => Number(a) < Number(b),
  lte: ([a, b]) => Number(a) <= Number(b),
  and: (values) => values.every(isTrue),
  or: (values) => values.some(isTrue),
  not: ([a]) => !isTrue(a),
};
/** Each serves in brackets and as a block. */
const helpers = Object.fromEntries(
  Object.entries({ ...LOGIC, ifEquals: LOGIC.eq }).map(([name, holds]) => [
    name,
    function (this: unknown, ...args: never[]) {
      const { fn, inverse }: Partial<Handlebars.HelperOptions> = args.pop() ?? {};
      return fn && inverse ? (holds?.(args) ? fn : inverse)(this) : holds?.(args);
    },
  ]),
);

const theirs = (source: string, values: Data, partials: Record<string, string> = PARTIALS) =>
  Handlebars.compile(source, { noEscape: true })(values, { partials, helpers });

test("random templates render as Handlebars renders them", () => {
  fc.assert(
    fc.property(handlebars(3), SAMPLES, (body, samples) => {
      const source = `.${body}`;
      const translated = fromHandlebars(source, including(PARTIALS));
      for (const values of samples)
        expect(render(translated, values), translated.text).toBe(theirs(source, values));
    }),
    RUNS,
  );
});

test("random conditions with the common helpers render as Handlebars renders them", () => {
  const one = (...words: string[]) => fc.constantFrom(...words);
  const call = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((words) => words.join(" "));
  const compared = one("name", "title", "user.name", "user.title", '"x"', '"a and b"', "0", "1", "true");
  const number = one("tags.length", "docs.length", "n", "@index", "0", "1", "2", "-1");
  const tested = one("name", "flag", "user.flag", "docs.[0].flag", "other", "tags", "user", "@first");
  const logic = (depth: number): fc.Arbitrary<string> => {
    const inner =
      depth === 0
        ? tested
        : fc.oneof(
            tested,
            logic(depth - 1).map((text) => `(${text})`),
          );
    return fc.oneof(
      call(one("eq", "ne", "ifEquals"), compared, compared),
      call(one("gt", "gte", "lt", "lte"), number, number),
      call(one("and", "or"), inner, inner),
      call(one("and", "or"), inner, inner, inner),
      call(one("not"), inner),
    );
  };
  const block = logic(2).chain((head) =>
    one(
      `{{#if (${head})}}Y{{else}}N{{/if}}`,
      `{{#unless (${head})}}Y{{/unless}}`,
      `{{#if title}}T{{else if (${head})}}Y{{/if}}`,
      `{{#${head}}}Y{{else}}N{{/${head.split(" ")[0]}}}`,
    ),
  );
  const around = one("", "{{name}}", "{{#each tags}}.{{/each}}");
  fc.assert(
    fc.property(block, around, SAMPLES, (body, before, samples) => {
      const inLoop = body.replace(/(?<=[ (])(?:name|title|user|flag|other|tags|docs|n)\b/g, "../$&");
      const source = `.${before}{{#each turns}}${inLoop}{{/each}}`;
      const translated = fromHandlebars(source);
      for (const [at, sample] of samples.entries()) {
        const values = { ...sample, turns: ["a", "b"], n: [undefined, 0, 1, -2.5][at] };
        expect(render(translated, values), translated.text).toBe(theirs(source, values));
      }
    }),
    RUNS,
  );
});

test("the common helpers become plain conditions, with one note on what they are taken to mean", () => {
  const { text, warnings } = fromHandlebars(
    '{{#if (and (eq plan "pro") (gt seats 5))}}A{{else if (not (eq plan "free"))}}B{{/if}}{{#lt seats 2}}C{{/lt}}',
  );
  expect(text).toBe(
    '{% if plan == "pro" and seats > 5 %}A{% elsif plan != "free" %}B{% endif %}{% if seats != nil and seats < 2 %}C{% endif %}',
  );
  expect(warnings).toMatchObject([{ line: 1, message: expect.stringContaining("compare as ===") }]);
});

test.each([
  [
    "{{#each docs as |d i|}}{{#each d.tags}}{{i}}{{d.title}}{{this}}{{/each}}{{/each}}",
    {
      docs: [
        { title: "T", tags: ["a", "b"] },
        { title: "U", tags: ["c"] },
      ],
    },
  ],
  ["{{#each labels as |value key|}}{{key}}={{value.text}};{{/each}}", { labels: { a: { text: 1 }, b: {} } }],
  ["{{#each docs}}{{title}}{{../doc}}{{/each}}", { docs: [{ title: "T" }], doc: "outer" }],
  [
    '{{lookup labels lang}} {{lookup labels "b c"}} {{labels.[b c]}}',
    { labels: { en: "E", "b c": "B" }, lang: "en" },
  ],
  ["{{#if n includeZero=true}}set{{/if}}", { n: 0 }],
  ["{{#with user as |u|}}{{u.name}}{{name}}{{/with}}", { user: { name: "N" } }],
  [
    "{{video.length}} {{#if blank}}{{empty}}{{/if}}",
    { video: { length: 90, id: 1 }, blank: true, empty: "E" },
  ],
  ["{{tags}}: {{#each tags}}{{.}}{{/each}}", { tags: ["a", "b"] }],
  ["{{> sign user}}{{> sign}}", { user: { name: "N" }, name: "M" }],
])("%s renders as in Handlebars", (source, values) => {
  expect(render(fromHandlebars(source, including(PARTIALS)), values)).toBe(theirs(source, values));
});

test("blocks keep their lines, comments stay, and a partial becomes a fragment", () => {
  const source =
    "{{! for support }}\n{{#if docs}}\nRead:\n{{#each docs}}\n- {{{this}}}\n{{/each}}\n{{else if note}}\n{{note}}\n{{/if}}\n{{> sign}}\n";
  const { text, fragments } = fromHandlebars(source, including(PARTIALS));
  expect(text).toBe(`{% # for support -%}
{% if docs.size > 0 -%}
Read:
{% for doc in docs -%}
- {{ doc }}
{% endfor -%}
{% elsif note and note != 0 and note != empty -%}
{{ note }}
{% endif -%}
{% include "sign" %}
`);
  expect([...fragments]).toEqual([["sign", "Yours,\n{{ name }}"]]);
});

test("it is said that values are no longer escaped for HTML", () => {
  const inputs = [{ identifier: "a", type: "int" }] as const;
  expect(fromHandlebars("{{{a}}}", { inputs }).warnings).toEqual([]);
  expect(fromHandlebars("\n{{a}}", { inputs }).warnings).toMatchObject([
    { line: 2, message: expect.stringContaining("HTML") },
  ]);
});

test("it is said once that a list is written otherwise, unless the template shows the list", () => {
  expect(fromHandlebars("{{{a}}} {{{b.c}}}").warnings).toMatchObject([
    { message: expect.stringContaining("writes as x,y") },
  ]);
  expect(fromHandlebars("{{{a}}}{{#each a}}{{{@index}}}{{/each}}").warnings).toEqual([]);
});

test.each([
  ["{{upper name}}", "{{upper name}}: the helper upper"],
  ['{{#if (includes a "b")}}x{{/if}}', "the helper includes"],
  ['{{or title "None"}}', "or is translated only as a condition"],
  ["{{#if (eq a)}}x{{/if}}", "eq takes two values"],
  ["{{#eq a compare=b}}x{{/eq}}", "eq takes no named values"],
  ["{{#items}}x{{/items}}", "{{#items}}: it may be a condition, a loop or a helper"],
  ["{{@user.id}}", "@user.id is set by your app's code"],
  ["{{this}}", "all its values as one"],
  ["{{> absent}}", "the partial absent is not found"],
  ["{{> (pick)}}", "a fragment's name is fixed"],
  ["{{#> layout}}x{{/layout}}", "takes no block"],
  ["{{#if a >= 18}}x{{/if}}", "not valid Handlebars: it cannot read {{#if a >= 18}}"],
  ["{{#if a}}x{{/each}}", "if doesn't match each"],
])("%s is refused with its line", (source, said) => {
  expect(() => fromHandlebars(`Hello.\n${source}`)).toThrow(
    expect.objectContaining({
      problems: [expect.objectContaining({ line: 2, message: expect.stringContaining(said) })],
    }),
  );
});

test("a fault in a partial names that file, and a partial cannot include itself", () => {
  expect(() => fromHandlebars("{{> a}}", including({ a: "\n\n{{> a}}" }))).toThrow(
    "_a:3: cannot translate {{> a}}",
  );
});
