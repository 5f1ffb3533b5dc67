import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import type { ModelAnswer } from "../../../src/core/eval/answer.js";
import { AnswerCache } from "../../../src/operations/evals/answer-cache.js";
import { startModel } from "../../support/model-server.js";
import { evalSetting, okCases } from "./setting.js";

describe("the cache", () => {
  test("makes a run pay only for what is new", async () => {
    const { report, writeSuite } = await evalSetting("ok", { testData: okCases(3) });
    const first = await report();
    const second = await report();
    expect(second).toMatchObject({ calls: 0, cached: 3, cost: 0, runs: first.runs });

    writeSuite({ testData: okCases(4).reverse(), repeat: 2, evaluators: [{ string: { contains: "o" } }] });
    expect(await report()).toMatchObject({ calls: 5, cached: 3 });
  });

  test("is by address", async () => {
    const { report } = await evalSetting("ok", { testData: okCases(1) });
    await report();
    vi.stubEnv("OPENAI_BASE_URL", (await startModel("no")).url);
    expect(await report()).toMatchObject({ calls: 1, outcome: "failed" });
  });

  test("gives twin cases an answer each", async () => {
    const { report } = await evalSetting(["ok", "no"], { testData: [...okCases(1), ...okCases(1)] });
    expect(await report()).toMatchObject({ calls: 2, runs: [{ passed: 1 }] });
    expect(await report()).toMatchObject({ calls: 0, runs: [{ passed: 1 }] });
  });

  test("keeps no error, and a run without it replaces its answers", async () => {
    const { report } = await evalSetting([{ status: 500 }, "no", "ok"], { testData: okCases(1) });
    const outcomes = [
      await report(),
      await report(),
      await report(),
      await report({ cache: false }),
      await report(),
    ];
    expect(outcomes.map(({ outcome }) => outcome)).toEqual([
      "incomplete",
      "failed",
      "failed",
      "passed",
      "passed",
    ]);
  });

  test("takes a damaged file for a miss, and is shared by runs at once", async () => {
    const { report, project } = await evalSetting("ok", { testData: okCases(3) });
    await Promise.all([report(), report()]);
    const folder = join(project.dir, ".git/prompts/answers");
    const [first = "", second = "", ...others] = readdirSync(folder);
    expect(others).toHaveLength(1);
    writeFileSync(join(folder, first), '{"text": "o');
    writeFileSync(join(folder, second), "null");
    expect(await report()).toMatchObject({ outcome: "passed", calls: 2, cached: 1 });
  });

  test("that cannot be written is one warning", async () => {
    const { report, project, remarks } = await evalSetting("ok", { testData: okCases(3) });
    project.write(".git/prompts/answers", "a file");
    expect(await report()).toMatchObject({ outcome: "passed" });
    expect(remarks.filter(({ message }) => message.includes("cannot be cached"))).toHaveLength(1);
  });

  test("drops what was used longest ago", async () => {
    const { open, project } = await evalSetting("ok");
    const cache = new AnswerCache(await open(), 5 * 4096);
    const folder = join(project.dir, ".git/prompts/answers");
    for (const [index, key] of [..."abcdef"].entries()) {
      cache.put(key, { text: key, toolCalls: [] } as unknown as ModelAnswer);
      utimesSync(join(folder, key), index, index);
    }
    cache.touch("a");
    cache.trim();
    expect(readdirSync(folder).join("")).toBe("adef");
  });
});

test("an interrupted run is incomplete, and keeps what was paid for", async () => {
  const controller = new AbortController();
  const { report, model } = await evalSetting(
    ({ number }) => {
      if (number <= 3) return "ok";
      controller.abort();
      return { fault: "hang" };
    },
    { testData: okCases(10) },
  );

  const cut = await report({ concurrency: 1, signal: controller.signal, record: true });

  expect(cut).toMatchObject({ outcome: "incomplete", stopped: { cause: "interrupted" }, recorded: 0 });
  expect(cut.runs).toMatchObject([{ passed: 3, errors: 7 }]);
  model.script = "ok";
  expect(await report()).toMatchObject({ outcome: "passed", calls: 7, cached: 3, stopped: null });
});

describe("a budget", () => {
  /** A call to gpt-4o-mini then costs 1.5 cents. */
  const dear = { text: "ok", usage: { inputTokens: 100_000, outputTokens: 0 } };

  test("is kept, however many calls go at once, and the next run goes on from there", async () => {
    const { report } = await evalSetting(dear, { testData: okCases(10) });
    const cut = await report({ maxCost: 0.1, concurrency: 16 });
    expect(cut).toMatchObject({ outcome: "incomplete", calls: 6, stopped: { cause: "budget" } });
    expect(cut.cost).toBeCloseTo(0.09);
    expect(await report({ maxCost: 0.1 })).toMatchObject({ outcome: "passed", calls: 4, stopped: null });
    expect(await report({ maxCost: 0 })).toMatchObject({ outcome: "passed", calls: 0 });
  });

  test("needs a price", async () => {
    const { report, model } = await evalSetting(dear, { testData: okCases(1) });
    await expect(report({ maxCost: 1, models: ["openai/homemade"] })).rejects.toMatchObject({
      code: "usage",
    });
    expect(model.requests).toEqual([]);
    expect(await report({ models: ["openai/homemade"] })).toMatchObject({ outcome: "passed", cost: null });
  });

  test("stops a server that counts no tokens", async () => {
    const { report } = await evalSetting({ text: "ok", usage: null }, { testData: okCases(5) });
    expect(await report({ maxCost: 1 })).toMatchObject({ calls: 1, stopped: { cause: "budget" } });
  });
});

test("a dry run counts the calls that the run makes, with no key", async () => {
  const settings = { evaluators: [{ rubric: "Polite" }], judge: "openai/gpt-4o", repeat: 2 };
  const script = ({ model }: { model: string }) => (model === "gpt-4o" ? "pass" : "ok");
  const { report, model, writeSuite } = await evalSetting(script, { testData: okCases(1), ...settings });
  await report();
  writeSuite({ testData: okCases(3), ...settings });

  vi.stubEnv("OPENAI_API_KEY", undefined);
  expect(await report({ dryRun: true })).toMatchObject({
    calls: 8,
    cached: 4,
    runs: [],
    planned: [{ cases: 3 }],
  });
  expect(model.requests).toHaveLength(4);

  vi.stubEnv("OPENAI_API_KEY", model.env.OPENAI_API_KEY);
  expect(await report()).toMatchObject({ calls: 8, cached: 4 });
});
