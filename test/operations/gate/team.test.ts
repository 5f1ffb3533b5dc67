import { expect, test } from "vitest";
import type { Project } from "../../support/project.js";
import { publish, TWO_MESSAGES, team } from "../../support/stories.js";
import { okCases } from "../evals/setting.js";
import { commandsIn, GATED, gatedRepo, gatedTeam, refusalOf, runFiles, SUITE, suiteText } from "./setting.js";

test("`tag promote staging production --eval --push` publishes the move with its evidence, or nothing", async () => {
  const { remote, writer, clone } = await gatedTeam();
  const promote = "tag promote staging production --eval --push".split(" ");
  await writer.ok("tag", "assign", "staging", "triage@1.0.1", "--push");
  const published = remote.refs();
  await refusalOf(writer, ...promote);
  expect(remote.refs()).toBe(published);

  await writer.ok("tag", "assign", "staging", "triage@1.0.2", "--push");
  const job = clone("Job", "--depth", "1");
  expect(await job.ok(...promote)).toMatch(/1\.0\.0 → 1\.0\.2[\s\S]*Record 1 run of evals/);
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.2");
  expect(runFiles(remote)).toHaveLength(3);
  remote.expectSound();
});

test("a teammate's published run lets a clone with no key deploy", async () => {
  const { writer, editor } = await gatedTeam();
  await writer.ok("eval", "triage@1.0.2", "--against", "production");
  await writer.ok("push");
  await editor
    .with({ OPENAI_API_KEY: undefined })
    .ok("tag", "assign", "production", "triage@1.0.2", "--push");
});

test("a side branch can loosen neither the config nor the suite", async () => {
  const { editor } = await gatedTeam();
  editor.git("switch", "-c", "side");
  editor.write("prompts.config.yaml", "releaseBranch: side\n");
  editor.write(SUITE, suiteText({ testData: okCases(1) }));
  editor.commitAll("Loosen the gate");
  editor.git("push", "origin", "side");
  await editor.ok("eval", "triage@1.0.1", "--against", "production");

  const deploy = ["tag", "assign", "production", "triage@1.0.1"];
  const [command] = commandsIn(await refusalOf(editor, ...deploy));
  expect(command).toContain("--gate-suite");
  expect(await editor.prompts(...command)).toMatchObject({ exit: 1 });
  editor.git("rm", SUITE);
  editor.commitAll("Drop the suite");
  expect(await refusalOf(editor, ...deploy, "--offline")).toContain("case 2");
});

async function gateLater(writer: Project, config = GATED) {
  writer.write("prompts.config.yaml", config);
  writer.commitAll("Gate production");
  writer.git("push");
}

test.each([
  ["sound", GATED],
  ["broken elsewhere", "gatedTags:\n  - production\ndir: [\n"],
])("a clone that is behind is held to the remote's config, %s", async (_, config) => {
  const { writer, editor } = await gatedTeam({ config: "{}\n" });
  await gateLater(writer, config);
  await refusalOf(editor, "tag", "assign", "production", "triage@1.0.1");
});

test("a move made before the clone knew of the gate is judged by the push, which publishes the rest", async () => {
  const { writer, editor, clone } = await gatedTeam({ config: "{}\n" });
  await editor.ok("tag", "assign", "production", "triage@1.0.2");
  await editor.ok("tag", "assign", "staging", "triage@1.0.1");
  await gateLater(writer);
  await editor.ok("pull");

  const { exit, stderr } = await editor.prompts("push");
  expect({ exit, stderr }).toEqual({ exit: 5, stderr: expect.stringContaining("the tag is gated") });
  const reader = clone("Reader");
  expect([await reader.resolve("triage:production"), await reader.resolve("triage:staging")]).toEqual([
    "1.0.0",
    "1.0.1",
  ]);

  for (const command of commandsIn(stderr)) await editor.ok(...command);
  await editor.ok("push");
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.2");
});

test("a move under a tag's old name is judged where a teammate renamed that tag to the gated one", async () => {
  const { writer, editor, clone } = await gatedTeam();
  await writer.ok("tag", "delete", "production", "--yes");
  await writer.ok("tag", "assign", "staging", "triage@1.0.0", "--push");
  await editor.ok("pull");
  await editor.ok("tag", "assign", "staging", "triage@1.0.1");
  await writer.ok("tag", "rename", "staging", "production", "--push");

  expect(await editor.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("the tag is gated"),
  });
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.0");
});

test("a rename made before the clone knew of the gate is not published", async () => {
  const { remote, writer, editor } = await gatedTeam({ config: "{}\n" });
  await editor.ok("tag", "assign", "staging", "triage@1.0.1");
  await editor.ok("tag", "delete", "production", "--yes");
  await editor.ok("tag", "rename", "staging", "production");
  await gateLater(writer);
  const published = remote.refs();
  expect(await editor.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("would become the gated tag"),
  });
  expect(remote.refs()).toBe(published);
});

test("a pass for one baseline does not carry a move over a teammate's better deploy", async () => {
  const { writer, editor, clone } = await gatedTeam();
  await writer.ok("tag", "assign", "production", "triage@1.0.1", "--skip-evals", "Start low");
  await writer.save("triage", "Rank {{ ticket }}, miss t2");
  await publish(writer);
  await editor.ok("pull");
  await editor.ok("tag", "assign", "production", "triage@1.0.3", "--eval");
  await writer.ok("tag", "assign", "production", "triage@1.0.2", "--eval", "--push");

  expect(await editor.prompts("push")).toMatchObject({ exit: 5 });
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.2");
});

test("a save's move that is replayed over a teammate's deploy is judged against that one", async () => {
  const { writer, editor, clone } = await gatedTeam({ suite: { minPassRate: 0.5 } });
  await writer.ok("tag", "assign", "production", "triage@1.0.1", "--skip-evals", "Start low", "--push");
  await editor.ok("pull");
  await writer.ok("save", "triage", "--tag", "production", "--eval", "--push");
  editor.writePrompt("triage", "Rank {{ ticket }}, miss t2");
  await editor.ok("save", "-m", "Rank", "--tag", "production", "--eval", "--offline");

  expect(await editor.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringMatching(/the tag is gated.*1\.0\.2.*case 2/),
  });
  const reader = clone("Reader");
  expect([await reader.resolve("triage"), await reader.resolve("triage:production")]).toEqual([
    "1.0.3",
    "1.0.2",
  ]);
});

test("doctor names a move that went round the gate, and none from before it", async () => {
  const { repo } = await gatedRepo();
  repo.write("prompts.config.yaml", "{}\n");
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  repo.git("checkout", "prompts.config.yaml");
  const { stdout } = await repo.prompts("doctor");
  expect(stdout).toContain("triage 1.0.1 went round the gate of production: Dev moved it");
  await repo.prompts(...commandsIn(stdout)[0]);
  expect(commandsIn((await repo.prompts("doctor")).stdout)).toEqual([
    ["tag", "rollback", "production", "triage"],
  ]);

  await repo.ok("tag", "assign", "staging", "triage@1.0.1");
  repo.write("prompts.config.yaml", "gatedTags: [staging, prod]\n");
  const later = (await repo.prompts("doctor")).stdout;
  expect(later).not.toContain("round the gate");
  expect(later).toContain("names prod, which is no tag");
});

test("`save --tag` starts from what a teammate has deployed", async () => {
  const { writer, editor } = await team();
  await writer.save("reply", "Reply.");
  await writer.ok("tag", "unassign", "production", "triage", "--push");
  editor.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be kind.", "Sort this."));
  await editor.ok("save", "-m", "Kinder", "--tag", "production", "--push");
  await writer.ok("pull");
  expect(await writer.resolve("triage:production")).toBe("1.0.1");
});

test.each([
  ["tag rename production live", "save -m Kinder --tag production", "production is now called live"],
  ["tag rename production live", "tag assign production triage", "production is now called live"],
  ["tag delete production --yes", "save -m Kinder --tag production", "production was deleted"],
  ["mv triage sorting", "save -m Kinder --tag production", "triage is now called sorting"],
])("after a teammate's `%s`, `%s` changes nothing", async (theirs, ours, news) => {
  const { writer, editor } = await team();
  await writer.ok(...theirs.split(" "), "--push");
  editor.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be kind.", "Sort this."));
  const before = editor.git("for-each-ref", "refs/heads");
  expect(await editor.prompts(...ours.split(" "))).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining(news),
  });
  expect(editor.git("for-each-ref", "refs/heads")).toBe(before);
});
