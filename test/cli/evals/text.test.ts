import { expect, test } from "vitest";
import { startModel } from "../../support/model-server.js";
import { triage, writeSuite } from "./support.js";

test.each([[[]], [["--markdown"]]])("an answer gives GitHub's runner no command, with %j", async (flags) => {
  const { repo } = await triage({ cases: 1 });
  const model = await startModel("Hello\n::error::boom\n  ::stop-commands::x\nsee ##[error]x");
  const { stdout } = await repo.with({ ...model.env, GITHUB_ACTIONS: "true" }).prompts("eval", ...flags);
  expect(stdout).toContain("\\u003a:error::boom");
  expect(stdout).not.toMatch(/^\s*::|##\[/m);
});

test("a pattern may start with flags, and one in slashes is refused, as it would never match", async () => {
  const { repo } = await triage();
  const evalWith = (matches: string) => {
    writeSuite(repo, 1, { evaluators: [{ string: { matches }, not: true }] });
    return repo.prompts("eval");
  };
  expect(await evalWith("/BILL/gi")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("write (?i)BILL;"),
  });
  expect(await evalWith("(?i)BILL")).toMatchObject({ exit: 1 });
  expect(await evalWith("BILL")).toMatchObject({ exit: 0 });
  expect(await evalWith("\\/billing/")).toMatchObject({ exit: 0 });
});

test("a new case that the saved version fails is shown with its reason", async () => {
  const { repo } = await triage();
  const testData = ["billing", "tech"].map((expected) => ({ ticket: `about ${expected}`, expected }));
  writeSuite(repo, 0, { testData });
  expect(await repo.ok("check", "--eval")).toMatch(
    /failed case 2[\s\S]*not "tech"[\s\S]*Same: triage 1.0.0 is its own baseline, and passes 1 of 2 cases/,
  );
});

test("cases in a prompt's file that check nothing are named as the cause", async () => {
  const { repo } = await triage();
  repo.write("prompts/hi.prompt.yaml", "prompt: Greet {{ who }}\ntestData: [{ who: Ada }]\nevaluators: []\n");
  expect(await repo.prompts("eval", "hi")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("the testData in its file has nothing to check"),
  });
});
