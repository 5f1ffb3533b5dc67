import fc from "fast-check";
import { expect, test } from "vitest";
import { CASES } from "./cases.js";
import { compareWithPython } from "./engines.js";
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
