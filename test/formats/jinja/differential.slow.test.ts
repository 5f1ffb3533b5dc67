import fc from "fast-check";
import { expect, test } from "vitest";
import { CASES } from "./cases.js";
import { compareWithPython, type Job, translated } from "./engines.js";
import { formatJobs, jinjaJobs, values } from "./random-templates.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);

test.for([
  { language: "Jinja", jobs: fc.sample(jinjaJobs, { seed: 1, numRuns }) },
  { language: "format", jobs: fc.sample(formatJobs, { seed: 1, numRuns }) },
  {
    language: "chosen",
    jobs: CASES.translated.map((one) => ({ ...one, values: fc.sample(values, { seed: 1, numRuns: 60 }) })),
  },
])("$language templates render as they do in Python", ({ jobs }) => {
  const { compared, differences } = compareWithPython(jobs);
  expect(differences.slice(0, 3)).toEqual([]);
  // Python fails on some values, such as a field of a missing one. Most must be left to compare.
  expect(compared).toBeGreaterThan(jobs.flatMap((job) => job.values).length / 2);
});

test("numbers are formatted as in Python, where none lies halfway", () => {
  const numbers = [
    0, 7, -7, 42, 999, 1000, -123456, 1234567, 0.001, -0.001, 0.07, 0.456, 9.999, 999.9999, -1234.5678,
  ];
  const values = numbers.map((n) => ({ n, scaled: "S", doc: { n } }));
  const jobs: Job[] = [
    ...["d", "03d", ",", ",d", ".0f", ".2f", "f", ",.2f", ".0%", ".1%"].flatMap((spec): Job[] => [
      { language: "format", source: `{scaled} {n:${spec}}|{doc[n]:${spec}} {scaled}`, values },
      { source: `{% for i in [1, 2] %}{{ "<{:${spec}}>".format(n) }}{{ loop.index }}{% endfor %}`, values },
    ]),
    { source: '{{ "%.2f and %.1f%%" | format(n, doc.n * 3) }} {{ "%04d" % n }} {{ "%i" % n }}', values },
    {
      source:
        '{% for i in [1, 2] %}{{ "%02d" | format(loop.index) }}{{ "{:,}".format(loop.index * 999) }}{% endfor %}',
      values,
    },
  ];
  const { compared, differences } = compareWithPython(jobs);
  expect(differences).toEqual([]);
  expect(compared).toBeGreaterThan(250);
});

test("a template that shows its types gets no note, and renders as in Python", () => {
  const values = [{}, { vip: true, a: { options: { x: 1, y: [2] } } }, { vip: false, a: { options: {} } }];
  const jobs = [
    "{{ vip | default(false) }}",
    "{% set vip = vip | default(true) %}{{ vip }} {{ 'is ' ~ vip }}",
    "{{ vip is defined }} {{ none }} {{ 'a' if vip }} {{ a | length }} {{ (a | length) / 1 }}",
    "{% for key in a.options.keys() %}{{ key }}{% endfor %} {{ '+'.join(a.options) }}",
    "{% if a.options.x and a.options | first == 'x' %}first{% endif %}",
  ].map((source) => ({ source, values }));
  expect(jobs.filter((job) => translated(job).warnings.length > 0)).toEqual([]);
  expect(compareWithPython(jobs)).toEqual({ compared: 13, differences: [] });
});

test("true equals 1 and false equals 0, but neither is the other", () => {
  const values = [true, false, 0, 1, 2, "1", ""].map((n) => ({ n, doc: { n } }));
  const jobs = ["true", "false", "1", "0"]
    .flatMap((fixed) => [
      `n == ${fixed}`,
      `${fixed} != doc.n`,
      `n is eq(${fixed})`,
      `(n is true) == ${fixed}`,
    ])
    .concat("n is true", "n is sameas false", "n is boolean", "n == 1 and doc.n != false")
    .map((condition) => ({ source: `{% if ${condition} %}yes{% else %}no{% endif %}`, values }));
  expect(compareWithPython(jobs)).toEqual({ compared: jobs.length * values.length, differences: [] });
});
