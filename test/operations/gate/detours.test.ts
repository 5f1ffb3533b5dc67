// Everyday detours by which a worse version could reach a gated tag.

import { expect, test } from "vitest";
import { objectionTo } from "../../../src/core/results/gate.js";
import type { Run } from "../../../src/core/results/run.js";
import { startModel } from "../../support/model-server.js";
import { okCases } from "../evals/setting.js";
import { commandsIn, gatedRepo, gatedTeam, refusalOf, runAt, SUITE, suiteText } from "./setting.js";

const deploy = (version: string, ...flags: string[]) => [
  "tag",
  "assign",
  "production",
  `triage@${version}`,
  ...flags,
];

test.each(["mv triage sorting", "delete triage --yes"])(
  "a merged `%s` that no save has recorded keeps the suite",
  async (command) => {
    const { writer, editor } = await gatedTeam({ config: "gatedTags: [production]\nreleaseBranch: main\n" });
    writer.git("switch", "-c", "side");
    await writer.ok(...command.split(" "));
    writer.git("push", "origin", "side:main");
    editor.git("pull");
    expect(await refusalOf(editor, ...deploy("1.0.1", "--eval"))).toContain("case 2");
    await editor.ok(...deploy("1.0.2", "--eval"));
  },
);

test("a move that waited for its push is judged by the suite and the runs of that moment", async () => {
  const { writer, editor, clone } = await gatedTeam({ suite: { maxBroken: 1 } });
  await editor.ok(...deploy("1.0.1", "--eval"));
  writer.write(SUITE, suiteText());
  writer.commitAll("Let nothing break");
  writer.git("push");
  await writer.prompts("eval", "triage@1.0.1", "--against", "production");
  await writer.ok("push");

  const { exit, stderr } = await editor.prompts("push");
  expect({ exit, stderr }).toEqual({
    exit: 5,
    stderr: expect.stringMatching(/is worse than 1\.0\.0.*case 2/),
  });
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.0");
});

test.each([
  "tag unassign production triage",
  "tag rename production old",
  "tag delete production --yes",
  "tag rename production old; tag delete old --yes",
  "tag delete production --yes; tag create production; tag delete production --yes",
  "tag rename production old; tag assign old triage@1.0.2",
])("`%s` does not make the next deploy a first one", async (commands) => {
  const { repo } = await gatedRepo({ minPassRate: 0.5 });
  for (const command of commands.split("; ")) await repo.ok(...command.split(" "));
  await repo.prompts("tag", "create", "production");
  for (const missing of commandsIn(await refusalOf(repo, ...deploy("1.0.1")))) await repo.prompts(...missing);
  expect(await refusalOf(repo, ...deploy("1.0.1"))).toContain("is worse than 1.0.0");
  await repo.ok(...deploy("1.0.2", "--eval"));
});

test("a tag that takes the name of a deleted one is held to what that one had", async () => {
  const { writer, clone } = await gatedTeam({ suite: { minPassRate: 0.5 } });
  await writer.ok("tag", "assign", "staging", "triage@1.0.2");
  await writer.ok("tag", "assign", "staging", "triage@1.0.1");
  await writer.ok("tag", "delete", "production", "--yes");
  await writer.ok("tag", "create", "later");
  await writer.ok("push");
  const job = clone("Job", "--depth", "1", "--no-single-branch");
  expect(await refusalOf(job, "tag", "rename", "staging", "production", "--eval")).toContain(
    "is worse than 1.0.0",
  );
});

test("a push holds a move to the version that the deleted tag had", async () => {
  const { writer, editor } = await gatedTeam({ suite: { minPassRate: 0.5, maxBroken: 1 } });
  await editor.ok("tag", "delete", "production", "--yes");
  await editor.ok("tag", "create", "production");
  await editor.ok(...deploy("1.0.1", "--eval"));
  writer.write(SUITE, suiteText({ minPassRate: 0.5 }));
  writer.commitAll("Let nothing break");
  writer.git("push");
  await writer.prompts("eval", "triage@1.0.1", "--against", "production");
  await writer.ok("push");
  expect(await editor.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("is worse than 1.0.0"),
  });
});

test("a suite that is not committed yet is not taken for none", async () => {
  const { repo } = await gatedRepo();
  await repo.save("reply", "Reply to {{ ticket }}");
  repo.write("prompts/reply.eval.yaml", suiteText());
  const assign = ["tag", "assign", "production", "reply", "--eval"];
  expect(await refusalOf(repo, ...assign)).toContain('`prompts save reply -m "Add a suite"` commits it');
  await repo.ok("save", "reply", "-m", "Add a suite");
  await repo.ok(...assign);
});

test("the dry run of a save counts the suite that it would commit", async () => {
  const { repo } = await gatedRepo();
  repo.writePrompt("reply", "Reply to {{ ticket }}");
  repo.write("prompts/reply.eval.yaml", suiteText());
  const save = ["save", "-m", "Reply", "--tag", "production", "--dry-run"];
  expect(await refusalOf(repo, ...save)).toContain("has no recorded run");
  await repo.ok("eval", "reply");
  await repo.ok(...save);
});

test("a comparison in which no case passes opens no gate", async () => {
  const { repo } = await gatedRepo();
  repo.write(SUITE, suiteText({ testData: okCases(3).map((one) => ({ ...one, expected: "OK" })) }));
  repo.commitAll("Shout");
  expect(await repo.prompts("eval", "triage@1.0.1", "--against", "production")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining(
      "Failed: triage 1.0.1 passes 0 of 3 cases, so the comparison shows nothing.",
    ),
  });
  expect(await refusalOf(repo, ...deploy("1.0.1"))).toContain("passed no case");
});

test.each([
  ["127.0.0.1:8080", "api.example.com", "worse"],
  ["proxy.example.com", "api.example.com", "worse"],
  ["api.example.com", "localhost:11434", undefined],
  ["api.example.com", "api.example.com", undefined],
])("`same` at %s after `worse` at %s leaves the objection %s", async (later, earlier, cause) => {
  const run = (host: string, verdict: string) => {
    const asked = { model: "openai/gpt-4o", host };
    const against = { ...asked, digest: "stable", verdict, broke: [] };
    return { ...asked, total: 1, passed: 1, cases: [], against } as unknown as Run;
  };
  async function* runs() {
    yield* [run(later, "same"), run(earlier, "worse")];
  }
  expect((await objectionTo(runs, { digest: "stable", runs }, undefined))?.cause).toBe(cause);
});

test.each([
  ["triage@1.0.0", "is worse than 1.0.0 at a.example.com"],
  [undefined, "passed 2 of 3 cases at a.example.com"],
])("what one host found beside %s stands until that host says otherwise", async (against, words) => {
  const { repo, model } = await gatedRepo(against ? {} : { minPassRate: 0.9 });
  const lenient = await startModel("ok");
  await runAt("a.example.com", repo, model.env, "triage@1.0.1", against);
  await runAt("b.example.com", repo, lenient.env, "triage@1.0.1", "triage@1.0.0");
  const refusal = await refusalOf(repo, ...deploy("1.0.1"));
  expect(refusal).toContain(words);
  expect(refusal).toContain("only a new run at a.example.com");
  await repo.ok(...deploy("1.0.1", "--skip-evals", "We moved to b", "--dry-run"));

  // The team's new host needs no word from the old one for any other version.
  await runAt("b.example.com", repo, lenient.env, "triage@1.0.2", "triage@1.0.0");
  await repo.ok(...deploy("1.0.2", "--dry-run"));

  await runAt("a.example.com", repo, lenient.env, "triage@1.0.1", against);
  await runAt("b.example.com", repo, lenient.env, "triage@1.0.1", "triage@1.0.0");
  await repo.ok(...deploy("1.0.1"));
});
