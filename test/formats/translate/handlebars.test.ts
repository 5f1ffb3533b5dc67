import fc from "fast-check";
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { fromHandlebars } from "../../../src/formats/translate/handlebars/handlebars.js";
import { handlebars, PARTIALS } from "./handlebars-templates.js";
import { type Data, including, RUNS, render, SAMPLES } from "./js-engines.js";

const theirs = (source: string, values: Data, partials: Record<string, string> = PARTIALS) =>
  Handlebars.compile(source, { noEscape: true })(values, { partials });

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
  expect(fromHandlebars("{{{a}}}").warnings).toEqual([]);
  expect(fromHandlebars("\n{{a}}").warnings).toMatchObject([{ line: 2, message: /HTML/ }]);
});

test.each([
  ["{{upper name}}", "{{upper name}}: the helper upper"],
  ['{{#if (eq a "b")}}x{{/if}}', "the helper eq"],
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
