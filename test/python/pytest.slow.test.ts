import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { ROOT } from "../support/project.js";
import { python } from "../support/tools.js";

// Runs the Python package's own tests, and reports each of them here, so that one line counts both languages.

interface Report {
  $report_type: string;
  nodeid: string;
  outcome: "passed" | "failed" | "skipped";
}

const log = join(inject("scratchRoot"), "pytest.jsonl");
const { isOk, output } = await new Promise<{ isOk: boolean; output: string }>((resolve) => {
  const options = { cwd: join(ROOT, "python"), timeout: 900_000, maxBuffer: 2 ** 28 };
  execFile(python(), ["-m", "pytest", "--quiet", `--report-log=${log}`], options, (error, stdout, stderr) =>
    resolve({ isOk: error === null, output: stdout + stderr }),
  );
});

const lines = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
// A test has a report for its setup, one for its call and one for its teardown.
const outcomes = new Map<string, Report["outcome"][]>();
for (const { $report_type, nodeid, outcome } of lines.map((line): Report => JSON.parse(line))) {
  if ($report_type === "TestReport") outcomes.set(nodeid, [...(outcomes.get(nodeid) ?? []), outcome]);
}

test("pytest ran to its end with no failure", () => {
  expect(isOk, output).toBe(true);
});

for (const [name, steps] of outcomes) {
  const isSkipped = steps.includes("skipped") && !steps.includes("failed");
  test.skipIf(isSkipped)(name, () => expect(steps).toEqual(["passed", "passed", "passed"]));
}
