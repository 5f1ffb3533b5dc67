import { describe, expect, test } from "vitest";
import type { Received, Script } from "../../support/model-server.js";
import { evalSetting, okCases } from "./setting.js";

/** `Old tN` is in production as 1.0.0, and the file says `New tN`. */
async function edited(script: Script, settings = {}, cases = 5) {
  const setting = await evalSetting(script, { testData: okCases(cases), ...settings });
  const { project, model } = setting;
  await project.save("triage", "Old {{ ticket }}");
  await project.ok("tag", "assign", "production", "triage@1.0.0");
  project.writePrompt("triage", "New {{ ticket }}");
  const asked = (text: string) => model.requests.filter(({ last }) => last.startsWith(text)).length;
  return { ...setting, asked };
}

const failing =
  (pattern: RegExp) =>
  ({ last }: Received) =>
    pattern.test(last) ? "no" : "ok";
const against = "production";

test("a case that broke is asked again on both sides, and the others are not", async () => {
  const { run, asked, report } = await edited(failing(/New t2|Old t3|t4/));

  const found = await run({ against });

  expect(found).toMatchObject({ outcome: "failed", minPassRate: null });
  expect(found.against).toMatchObject({ verdict: "worse", broke: ["case 2"], fixed: ["case 3"], flaky: [] });
  expect(found.against?.differences[0]).toMatchObject({
    baseline: { answer: { text: "ok" }, tally: { asked: 5, passed: 5 } },
    candidate: { answer: { text: "no" }, tally: { asked: 5, passed: 0 } },
  });
  expect(["Old t2", "New t2", "Old t1", "New t4"].map(asked)).toEqual([5, 5, 1, 1]);
  expect(await report({ against })).toMatchObject({ calls: 0, outcome: "failed" });
});

test("a fluke is flaky, and fails nothing", async () => {
  let flukes = 1;
  const { run, asked } = await edited(({ last }) => (last === "New t2" && flukes-- > 0 ? "no" : "ok"));
  expect(await run({ against })).toMatchObject({
    outcome: "passed",
    against: { verdict: "same", flaky: ["case 2"] },
  });
  expect(asked("New t2")).toBe(4);
});

test("maxBroken and minPassRate both count", async () => {
  const { run, writeSuite } = await edited(failing(/New t2/), { maxBroken: 1 });
  expect(await run({ against })).toMatchObject({ outcome: "passed", against: { verdict: "same" } });
  writeSuite({ testData: okCases(5), maxBroken: 1, minPassRate: 0.9 });
  expect(await run({ against })).toMatchObject({ outcome: "failed", against: { verdict: "same" } });
});

test("an error while asking again leaves it incomplete", async () => {
  let asked = 0;
  const { run } = await edited(({ last }) =>
    last !== "New t2" ? "ok" : asked++ < 2 ? "no" : { status: 500 },
  );
  const found = await run({ against });
  expect(found).toMatchObject({
    errors: 0,
    outcome: "incomplete",
    against: { verdict: "incomplete", broke: [] },
  });
  expect(found.against?.differences).toMatchObject([{ change: null, error: expect.stringContaining("500") }]);
});

test("so does an error of the baseline", async () => {
  const { run } = await edited(({ last }) => (last === "Old t1" ? { status: 500 } : "ok"));
  expect(await run({ against })).toMatchObject({ passed: 5, outcome: "incomplete" });
});

test("two sides that send the same request share the answer, also without the cache", async () => {
  const { report } = await edited(({ number }) => (number % 2 ? "ok" : "no"));
  const found = await report({ references: ["triage@1.0.0"], against, cache: false });
  expect(found).toMatchObject({ calls: 5, runs: [{ against: { verdict: "same", flaky: [] } }] });
});

test("another model is compared with the version's own", async () => {
  const { run } = await edited(({ model }) => (model === "gpt-4o" ? "ok" : "no"));
  expect((await run({ against: "triage", models: ["openai/gpt-4o"] })).against).toMatchObject({
    verdict: "better",
    baseline: { version: "working", model: "openai/gpt-4o-mini" },
  });
});

describe("the baseline", () => {
  test("is a saved version, however it is written", async () => {
    const { run } = await edited("ok", {}, 1);
    for (const against of ["latest", "1.0.0", "1.x", ":production", "triage:production", "triage@1"])
      expect((await run({ against })).against?.baseline.version, against).toBe("1.0.0");
  });

  test("may not be a slip", async () => {
    const { run } = await edited("ok", {}, 1);
    await expect(run({ against: "prodution" })).rejects.toMatchObject({ code: "not_found" });
    await expect(run({ against: "1.0.1" })).rejects.toMatchObject({ code: "not_found" });
    await expect(run({ against: "other@1" })).rejects.toMatchObject({ code: "usage" });
  });

  test("is left out where the tag lacks the prompt or has another major, and all must pass", async () => {
    const { run, project, writeSuite, asked } = await edited(failing(/t1/));
    const alone = { against: null, minPassRate: 1, outcome: "failed" };
    expect(await run({ against: "staging" })).toMatchObject({
      ...alone,
      notCompared: "staging has no version of it",
    });

    project.writePrompt("triage", "New {{ mail }}");
    writeSuite({ testData: [{ mail: "t1", expected: "ok" }] });
    expect(await run({ against })).toMatchObject({ ...alone, notCompared: "1.0.0 is of another major" });
    expect(asked("Old")).toBe(0);
  });
});

describe("a recorded run", () => {
  async function recorded(script: Script, cases?: number) {
    const setting = await edited(script, {}, cases);
    expect(await setting.report({ references: ["triage:production"], record: true })).toMatchObject({
      recorded: 1,
    });
    setting.model.requests.length = 0;
    return setting;
  }

  test("stands in for the baseline, but for the cases that differ", async () => {
    const { run, asked } = await recorded(failing(/New t2/));
    const found = await run({ against, cache: false });
    expect(found.against).toMatchObject({ isRecorded: true, broke: ["case 2"], baseline: { passed: 5 } });
    expect(found.against?.differences[0]?.baseline.answer?.text).toBe("ok");
    expect([asked("Old"), asked("Old t2")]).toEqual([5, 5]);
  });

  test("does not blame the prompt for a model that has changed since", async () => {
    const { run, model } = await recorded("ok", 10);
    model.script = "no";
    expect((await run({ against, cache: false })).against).toMatchObject({ verdict: "same", broke: [] });
  });

  test("counts only for its own suite", async () => {
    const { run, writeSuite } = await recorded("ok");
    writeSuite({ testData: okCases(6) });
    expect((await run({ against })).against).toMatchObject({ isRecorded: false, baseline: { passed: 6 } });
  });

  test("is made of a complete run only", async () => {
    const { report, project } = await edited({ status: 500 });
    expect(await report({ against, record: undefined })).toMatchObject({ recorded: 0 });
    expect(project.refs()).not.toContain("prompt-evals");
  });
});
