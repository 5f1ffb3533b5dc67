// Everyday detours by which a worse version could reach a gated tag.

import { expect, test } from "vitest";
import { objectionTo } from "../../../src/core/results/gate.js";
import type { Run } from "../../../src/core/results/run.js";
import { okCases } from "../evals/setting.js";
import { commandsIn, gatedRepo, gatedTeam, refusalOf, SUITE, suiteText } from "./setting.js";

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

test.each(["tag unassign production triage", "tag rename production old"])(
  "`%s` does not make the next deploy a first one",
  async (command) => {
    const { repo } = await gatedRepo({ minPassRate: 0.5 });
    await repo.ok(...command.split(" "));
    await repo.prompts("tag", "create", "production");
    for (const missing of commandsIn(await refusalOf(repo, ...deploy("1.0.1"))))
      await repo.prompts(...missing);
    expect(await refusalOf(repo, ...deploy("1.0.1"))).toContain("is worse than 1.0.0");
    await repo.ok(...deploy("1.0.2", "--eval"));
  },
);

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
