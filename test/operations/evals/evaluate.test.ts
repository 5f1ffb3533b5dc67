import { describe, expect, test, vi } from "vitest";
import type { Progress } from "../../../src/core/eval/run.js";
import { summaryOf } from "../../../src/core/eval/summary.js";
import { evalSetting, okCases } from "./setting.js";

describe("a run", () => {
  test("tells of each case, and fails below the pass rate", async () => {
    const { report, model } = await evalSetting(({ last }) => (last === "Sort t2" ? "no" : " ok\n"), {
      testData: okCases(2),
    });

    const found = await report();

    const checks = (passed: boolean, reason: string) => [{ name: "expected", passed, reason }];
    expect(summaryOf(found)).toEqual({
      ...{ ok: false, calls: 2, cached: 0, cost: expect.any(Number) },
      results: [
        {
          ...{ name: "triage", version: "working", digest: expect.stringMatching(/^[0-9a-f]{64}$/) },
          ...{ model: "openai/gpt-4o-mini", total: 2, passed: 1, failed: 1, errors: 0, against: null },
          cases: [
            { name: "case 1", status: "passed", answer: " ok\n", checks: checks(true, 'the answer is "ok"') },
            {
              name: "case 2",
              status: "failed",
              answer: "no",
              checks: checks(false, 'the answer is "no", not "ok"'),
            },
          ],
        },
      ],
    });
    expect(found.runs[0]).toMatchObject({ outcome: "failed", minPassRate: 1, host: model.host });
    expect(found.runs[0]?.cases[1]?.values).toEqual({ ticket: "t2" });
  });

  test("passes at exactly minPassRate", async () => {
    const { run } = await evalSetting(({ last }) => (/t[123]$/.test(last) ? "no" : "ok"), {
      testData: okCases(10),
      minPassRate: 0.7,
    });
    expect(await run()).toMatchObject({ passed: 7, outcome: "passed" });
  });

  test("is incomplete after one error, whatever the pass rate", async () => {
    const { report } = await evalSetting(({ last }) => (last === "Sort t2" ? { status: 500 } : "ok"), {
      testData: okCases(3),
      minPassRate: 0,
    });
    const { outcome, runs } = await report();
    expect(outcome).toBe("incomplete");
    expect(runs[0]).toMatchObject({ passed: 2, failed: 0, errors: 1 });
    expect(runs[0]?.cases[1]).toMatchObject({
      answer: null,
      checks: [{ name: "call", reason: expect.stringContaining("500") }],
    });
  });

  test("does not send a wrong key for every case", async () => {
    const { report, model } = await evalSetting({ status: 401 }, { testData: okCases(50) });
    const { runs, hints, calls } = await report({ concurrency: 2 });
    expect(runs[0]?.errors).toBe(50);
    expect([model.requests.length, calls]).toEqual([2, 2]);
    expect(hints).toEqual([expect.stringContaining("OPENAI_API_KEY")]);
  });

  test("asks each case `repeat` times, and passes it only if all answers do", async () => {
    const { run, model } = await evalSetting(["ok", "ok", "ok", "ok", "no", "ok"], {
      testData: okCases(2),
      repeat: 3,
    });
    const { cases } = await run({ concurrency: 1 });
    expect(model.requests).toHaveLength(6);
    expect(cases).toMatchObject([{ status: "passed" }, { status: "failed", answer: { text: "no" } }]);
  });

  test("keeps to its concurrency, and tells its progress", async () => {
    const { report, model } = await evalSetting({ text: "ok", delayMs: 20 }, { testData: okCases(9) });
    const told: Progress[] = [];
    await report({ concurrency: 3, onProgress: (progress) => told.push(progress) });
    expect(Math.max(...model.requests.map(({ atOnce }) => atOnce))).toBeLessThanOrEqual(3);
    expect(told.map(({ done }) => done)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(told.at(-1)).toMatchObject({ phase: "cases", total: 9, passed: 9, calls: 9 });
  });
});

describe("what is evaluated", () => {
  test("a bare name is the file, and any other reference a saved version", async () => {
    const { project, report, model } = await evalSetting("ok", { testData: okCases(1) });
    await project.save("triage", "Old {{ ticket }}");
    project.writePrompt("triage", "New {{ ticket }}");

    const { runs } = await report({ references: ["triage", "triage:latest", "1.0.0"], concurrency: 1 });

    expect(runs.map(({ version }) => version)).toEqual(["working", "1.0.0"]);
    expect(model.requests.map(({ last }) => last)).toEqual(["New t1", "Old t1"]);
    await project.ok("save", "-m", "New");
    expect((await report()).runs).toMatchObject([{ version: "1.0.1", digest: runs[0]?.digest }]);
  });

  test("each model gets a run", async () => {
    const { report } = await evalSetting(({ protocol }) => (protocol === "chat" ? "ok" : "no"), {
      testData: okCases(1),
    });
    const { runs } = await report({ models: ["openai/gpt-4o-mini", "anthropic/claude-haiku-4-5"] });
    expect(runs).toMatchObject([
      { isOwnModel: true, passed: 1 },
      { isOwnModel: false, passed: 0, model: "anthropic/claude-haiku-4-5" },
    ]);
  });

  test("with no name, every prompt that has a suite", async () => {
    const { project, report } = await evalSetting("ok", { testData: okCases(1) });
    project.write("prompts/broken.prompt.yaml", "messages: 3\n");
    const { runs, withoutSuite } = await report({ references: [] });
    expect([runs.map(({ name }) => name), withoutSuite]).toEqual([["triage"], ["broken"]]);
  });

  test("an older major is judged by the suite that it had", async () => {
    const { project, run, writeSuite } = await evalSetting("ok", { testData: okCases(2) });
    await project.ok("save", "-m", "First");
    writeSuite({ testData: [{ mail: "m", expected: "ok" }] });
    await project.save("triage", "Sort {{ mail }}");
    expect(await run({ references: ["triage@1"] })).toMatchObject({ version: "1.0.0", passed: 2 });
    expect(await run({ references: ["triage@2"] })).toMatchObject({ version: "2.0.0", passed: 1 });
  });
});

describe("before the first call", () => {
  test("a missing suite is an error that shows what to write", async () => {
    const { report } = await evalSetting("ok");
    await expect(report()).rejects.toMatchObject({
      code: "invalid",
      hint: expect.stringContaining("  testData:\n    - ticket: …\n      expected: …"),
    });
    await expect(report({ references: [] })).rejects.toMatchObject({ code: "invalid" });
  });

  test("the last case of the last prompt is checked", async () => {
    const { project, report, model, writeSuite } = await evalSetting("ok", { testData: okCases(2) });
    project.writePrompt("zebra", "Hello {{ ticket }}");
    writeSuite({ testData: [...okCases(2), { tiket: "t", expected: "ok" }] }, "zebra");
    await expect(report({ references: [] })).rejects.toThrow(
      /zebra\.eval\.yaml:6: case 3: missing input ticket/,
    );
    expect(model.requests).toEqual([]);
  });

  test("a judge's missing key is named", async () => {
    const { report, model } = await evalSetting("ok", {
      testData: [{ ticket: "t", _evaluators: [{ rubric: "Polite" }] }],
      judge: "anthropic/claude-haiku-4-5",
    });
    vi.stubEnv("ANTHROPIC_API_KEY", undefined);
    await expect(report()).rejects.toMatchObject({
      code: "usage",
      message: expect.stringContaining("ANTHROPIC_API_KEY"),
    });
    expect(model.requests).toEqual([]);
  });

  test.each([
    { concurrency: 0 },
    { concurrency: 1.5 },
    { maxCost: -1 },
    { maxCost: Number.NaN },
    { models: [""] },
  ])("%o is refused", async (options) => {
    const { report } = await evalSetting("ok", { testData: okCases(1) });
    await expect(report(options)).rejects.toMatchObject({ code: "usage" });
  });
});
