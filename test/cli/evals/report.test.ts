import { Chalk } from "chalk";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { progressLine } from "../../../src/cli/evals/progress.js";
import { terminalReport } from "../../../src/cli/evals/terminal.js";
import { COMPLETE } from "../../../src/cli/terminal/completion-word.js";
import { widthOf } from "../../../src/cli/terminal/width.js";
import { dollars, percent } from "../../../src/core/report/amounts.js";
import { evaluate } from "../../../src/operations/evals/evaluate.js";
import { Repo } from "../../../src/store/repo/repo.js";
import { GOOD, sorter, triage, UNRULY, WORDY, writeSuite } from "./support.js";

/** Without what differs from run to run. */
const steady = (text: string) =>
  text
    .replace(/127\.0\.0\.1:\d+/g, "HOST")
    .replace(/^latency .*/gm, "latency")
    // The latency also sets the width of its column.
    .replace(/(?<=^.{13}\S+(?: \S+)*) {3,}(?=working$|\d|-\d|\$)/gm, " | ");

describe("the report", () => {
  test("shows the cases that broke, the figures, the verdict and the next command", async () => {
    const { repo } = await triage({ cases: 3 });
    repo.writePrompt("triage", WORDY);
    const { exit, stdout, stderr } = await repo.prompts("eval", "triage", "--against", "production");
    expect({ exit, stderr }).toEqual({ exit: 1, stderr: "" });
    expect(steady(stdout)).toMatchInlineSnapshot(`
      "triage  working against 1.0.0
      3 cases · openai/gpt-4o-mini · HOST

      broke case 2 ──────────────────────────────────────────────────────────── passed 4/4 before, 0/4 now
        ticket      ticket 2
        expected    billing
        1.0.0     ✓ billing
        working   ✗ the billing queue
                    ^^^^       ^^^^^^
                    ↳ expected: the answer is "the billing queue", not "billing"

                   1.0.0 | working
      passed       3 of 3 | 2 of 3
      pass rate    100% (44–100%) | 67% (21–94%)
      change       – | -33 points (-86 to +46)
      tokens in    30 | 30
      tokens out   15 | 15
      cost         $0.000013 | $0.000013
      latency

      A suite of 3 cases shows little: it misses a fault in one input of ten 73% of the time. With 29
      cases that is 5%.
      Made 12 calls for $0.000054. Recorded on prompt-evals.

      Worse: your edit of triage breaks 1 case that 1.0.0 passes.
      Next: prompts run triage --case 2
      "
    `);
    expect(await repo.ok("run", "triage", "--case", "2")).toBe("the billing queue\n");
  });

  test("of a large suite shows each way of failing, and all cases only when asked", async () => {
    const { repo, model } = await triage({ cases: 40 });
    writeSuite(repo, 40, { evaluators: [{ name: "polite", string: { contains: "stupid" }, not: true }] });
    model.script = ({ last }) => (last.endsWith(" 39") ? "stupid" : `bug\n${"and more\n".repeat(30)}the end`);
    const { stdout } = await repo.prompts("eval");
    expect(stdout.match(/^failed case \d+/gm)).toEqual([1, 2, 3, 4, 39].map((n) => `failed case ${n}`));
    expect(stdout).toMatch(/and 35 more.*\nIn all, 40 failed.*\n +40 +expected\n +1 +polite\n/);
    expect(stdout).not.toMatch(/^ +the end$|shows little/m);
    expect((await repo.prompts("eval", "--all")).stdout.match(/^ +the end$/gm)).toHaveLength(39);
  });

  test("finds a difference that is far down in a long answer", async () => {
    const { repo, model } = await triage();
    repo.write(
      "prompts/triage.eval.yaml",
      "testData: [{ ticket: a }]\nevaluators: [{ string: { endsWith: Ada } }]",
    );
    model.script = ({ last }) =>
      `${"A line.\n".repeat(50)}Best wishes from ${last.startsWith("Sort") ? "Ada" : "Bob"}`;
    repo.writePrompt("triage", WORDY);
    const { stdout } = await repo.prompts("eval", "--against", "production");
    expect(stdout).toMatch(/49 equal lines\n +A line\.\n +Best wishes from Bob\n +\^\^\^\n/);
  });

  test("marks what is added to a short answer, and shows a failure that the baseline has no answer for", async () => {
    const { repo, model } = await triage({ cases: 1 });
    repo.writePrompt("triage", WORDY);
    const added = ", since the customer has paid twice";
    model.script = ({ last }) => (last.startsWith("Sort") ? { status: 400 } : `billing${added}`);
    const { stdout } = await repo.prompts("eval", "--against", "production");
    expect(stdout).toMatch(/^failed case 1[\s\S]*^passed +– +0 of 1$/m);
    expect((await repo.prompts("eval")).stdout).toMatch(
      new RegExp(`✗ billing${added}\\n +\\^{${added.length}}\\n`),
    );
  });

  test("puts models side by side", async () => {
    const { repo, model } = await triage();
    model.script = ({ model, last }) => (model === "small" && last.endsWith("3") ? "bug" : "billing");
    const { exit, stdout } = await repo.prompts(
      "eval",
      "triage",
      "--model",
      "openai/big",
      "--model",
      "openai/small",
    );
    expect(exit).toBe(1);
    expect(stdout).toMatch(/differs case 3[\s\S]*openai\/big +✓ billing\n +openai\/small +✗ bug\n/);
    expect(stdout).toMatch(/model +openai\/big +openai\/small\npassed +5 of 5 +4 of 5\n/);
    expect(stdout).toContain("Next: prompts run triage@1.0.0 --case 3 --model openai/small\n");
  });

  test("tells a failed call from a wrong answer, and its cause once", async () => {
    const { repo, model } = await triage();
    model.script = ({ last }) => (/[24]$/.test(last) ? { status: 400, text: "too long" } : "billing");
    const { exit, stdout } = await repo.prompts("eval", "triage", "--no-cache");
    expect(exit).toBe(6);
    expect(stdout).toMatch(/error \(2\): case 2 and case 4\n.*too long/);
    expect(stdout).toContain(
      "Incomplete: triage 1.0.0 has no result for 2 of 5 cases.\nNext: prompts eval triage\n",
    );
  });

  test("leads from an edit to its deploy", async () => {
    const { repo } = await triage();
    const follow = async (...more: string[]) => {
      const [, next = ""] =
        /Next: prompts (.*)/.exec(await repo.ok("eval", "triage", "--against", "production")) ?? [];
      await repo.ok(...next.split(" "), ...more);
    };
    repo.writePrompt("triage", `Please. ${GOOD}`);
    await follow("-m", "Kinder");
    await follow();
    expect(await repo.resolve("triage:production")).toBe("1.0.1");
    expect(await repo.ok("eval", "triage", "--against", "production")).not.toContain("Next:");
  });

  test("keeps answers and cases as text", async () => {
    const { repo, model } = await triage();
    writeSuite(repo, 0, { testData: [{ _name: "\x1b[31m\u202ered", ticket: UNRULY, expected: "billing" }] });
    model.script = UNRULY;
    const { stdout } = await repo.prompts("eval", "--all");
    expect(stdout).toContain("\\u001b[2J");
    expect(stdout).not.toMatch(/(?!\n)[\p{Cc}\u202e]|^Passed/mu);
  });

  test.each([40, 80, 120])("fits %i columns", async (width) => {
    const { repo, model } = await triage();
    const wide = `${"漢字 wide words 👩‍👩‍👧 ".repeat(20)}${"x".repeat(300)}`;
    writeSuite(repo, 0, { testData: [{ _name: wide.slice(0, 60), ticket: wide, expected: "billing" }] });
    model.script = ({ model }) => (model === "gpt-4o-mini" ? "billing" : wide);
    const models = ["a", "b", "c"].map((name) => `openai/${name.repeat(15)}`);
    for (const [name, value] of Object.entries(repo.env)) vi.stubEnv(name, value);
    const opened = await Repo.open(repo.dir);
    onTestFinished(() => {
      vi.unstubAllEnvs();
      opened.git.close();
    });
    const report = await evaluate(opened, { models, against: "production", record: false });
    const lines = terminalReport(report, { chalk: new Chalk({ level: 1 }), width }).split("\n");
    expect(lines.filter((line) => widthOf(line) > width)).toEqual([]);
    const progress = {
      phase: "differences",
      done: 1,
      total: 1e5,
      passed: 1e4,
      failed: 1e4,
      errors: 1,
      cost: 1,
    } as const;
    const bar = progressLine({ ...progress, calls: 0, cached: 0 }, { chalk: new Chalk({ level: 1 }), width });
    expect([...bar.replace(/\p{Cc}\[\d+m/gu, "")].length).toBeLessThan(width);
  });

  test("rounds no share to all or nothing, and no cost to zero", () => {
    expect([0, 0.0002, 0.5, 0.9996, 1].map(percent)).toEqual(["0%", "0.1%", "50%", "99.9%", "100%"]);
    expect([0, 0.0000123, 0.5, 12.345].map(dollars)).toEqual(["$0.00", "$0.000012", "$0.50", "$12.35"]);
  });
});

describe("the command", () => {
  test("gives JSON, and pays once", async () => {
    const { repo, model } = await triage();
    const first = await repo.json("eval", "prompts/triage.prompt.yaml");
    expect(Object.keys(first)).toEqual(["ok", "calls", "cached", "cost", "results"]);
    expect(first).toMatchObject({
      ok: true,
      calls: 5,
      results: [{ version: "1.0.0", passed: 5, against: null }],
    });
    expect(await repo.json("eval", "triage")).toMatchObject({ calls: 0, cached: 5 });
    expect(model.requests).toHaveLength(5);
  });

  test("counts calls without a key, and records only when it may", async () => {
    const { repo, model } = await triage();
    expect(await repo.with({ OPENAI_API_KEY: undefined }).ok("eval", "--dry-run")).toContain(
      "would make 5 calls",
    );
    expect(model.requests).toEqual([]);
    await repo.ok("eval", "--no-record");
    expect(repo.refs()).not.toContain("prompt-evals");
    await repo.ok("eval");
    expect(repo.refs()).toContain("prompt-evals");
  });

  test("stops at --max-cost, and says what is kept", async () => {
    const { repo, model } = await triage({ cases: 30 });
    model.script = (request) => ({ text: sorter(request), usage: { inputTokens: 100_000, outputTokens: 1 } });
    const { exit, stdout } = await repo.prompts("eval", "--max-cost", "0.05", "--concurrency", "1");
    expect(exit).toBe(6);
    expect(stdout).toMatch(/Stopped: .*--max-cost 0.05\. The answers that came are kept/);
    expect(stdout).not.toContain("error (");
    expect(await repo.json("eval")).toMatchObject({ ok: true });
    expect(model.requests).toHaveLength(30);
  });

  test.each([
    ["--concurrency 0", 2, "--concurrency takes"],
    ["--max-cost lots", 2, "--max-cost takes"],
    ["--junit prompts", 2, "is a folder"],
    ["triag", 3, "did you mean triage"],
    ["triage --against prod", 3, "prod"],
    ["bare", 4, "  testData:\n    - name: …\n      expected: …"],
  ])("refuses `eval %s` before any call", async (typed, exit, said) => {
    const { repo, model } = await triage();
    repo.writePrompt("bare", "Greet {{ name }}.");
    expect(await repo.prompts("eval", ...typed.split(" "))).toMatchObject({
      exit,
      stderr: expect.stringContaining(said),
    });
    expect(model.requests).toEqual([]);
  });

  test.each([
    ["prompts eval tri", "triage"],
    ["prompts run triage@", "triage@1.0.0"],
    ["prompts eval triage --against pro", "production"],
    ["prompts check --ev", "--eval"],
  ])("completes `%s`", async (line, word) => {
    const { repo } = await triage();
    expect(await repo.ok(COMPLETE, "fish", line)).toContain(`\n${word}\t`);
  });
});
