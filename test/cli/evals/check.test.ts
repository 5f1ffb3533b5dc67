import { expect, test } from "vitest";
import { GOOD, triage, WORDY, writeSuite } from "./support.js";

test("check --eval fails a worse edit in each form, and records nothing", async () => {
  const { repo } = await triage();
  repo.writePrompt("triage", WORDY);
  const refs = repo.refs();
  await repo.ok("check");

  const { exit, stdout } = await repo.prompts("check", "--eval");
  expect(exit).toBe(1);
  expect(stdout).toMatch(/^triage 1.0.0 → 1.0.1[\s\S]*broke case 2[\s\S]*Worse: [\s\S]*\nFailed: .*\n$/);
  expect((await repo.prompts("check", "--eval", "--markdown")).stdout).toMatch(
    /^## Prompts\n\nFailed: [\s\S]*```diff[\s\S]*## Evals\n\n\*\*Worse:\*\*/,
  );
  expect(JSON.parse((await repo.prompts("check", "--eval", "--json")).stdout)).toMatchObject({
    ok: false,
    eval: { ok: false, results: [{ against: { verdict: "worse", broke: ["case 2", "case 4"] } }] },
  });
  expect(repo.refs()).toBe(refs);
});

test("it names what a green run does not show", async () => {
  const { repo } = await triage();
  expect(await repo.ok("check", "--eval")).toContain(
    "No eval ran, since no prompt with a suite has changed.",
  );

  repo.writePrompt("triage", WORDY);
  writeSuite(repo, 1);
  repo.writePrompt("bare", "Hi");
  const said = await repo.ok("check", "--eval");
  expect(said).toContain("suite of triage removes case 2, case 3, case 4 and case 5.");
  expect(said).toContain("for lack of a suite: bare.");
  expect(await repo.ok("check", "--eval", "--markdown")).toContain("removes `case 2`, `case 3`");
});

test("it pays for nothing where the check fails anyway, and is never green without answers", async () => {
  const { repo, model } = await triage();
  repo.writePrompt("triage", `Please. ${GOOD}`, "model: openai/gpt-4o");
  expect(await repo.prompts("check", "--eval", "--max-bump", "patch")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("No eval ran."),
  });
  const keyless = repo.with({ OPENAI_API_KEY: undefined, OPENAI_BASE_URL: undefined });
  expect(await keyless.prompts("check", "--eval")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("OPENAI_API_KEY"),
  });
  expect((await repo.prompts("check", "--eval", "--staged")).exit).toBe(2);
  expect(model.requests).toEqual([]);

  model.script = { status: 500 };
  expect((await repo.prompts("check", "--eval")).exit).toBe(6);
});
