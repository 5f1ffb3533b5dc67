import { expect, test } from "vitest";
import { openPrompts } from "../../../src/index.js";
import { TONE, textOf, withUsers, writeFragment } from "./support.js";

test("status, check and diff name the fragment as the cause", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", "Be kind to {{ name }}.");
  const cause = { editedFragments: ["shared/tone"] };
  expect(await repo.json("status")).toMatchObject({
    prompts: [
      { state: "modified", next: "2.0.0", ...cause },
      { next: "1.0.1", ...cause },
      { state: "saved" },
    ],
    fragments: [{ name: "shared/tone", state: "modified", users: ["a", "b"] }],
  });
  for (const command of ["status", "check", "diff a"])
    expect(await repo.ok(...command.split(" "))).toContain("through the fragment shared/tone");
  expect(await repo.ok("check", "--markdown")).toContain("through the fragment `shared/tone`");
  expect((await repo.prompts("check", "--max-bump", "minor")).stderr).toContain(
    "a has a major change (through the fragment shared/tone)",
  );

  await repo.ok("save", "-m", "Name them");
  expect(await repo.json("diff", "b", "1.0.0", "1.0.1")).toMatchObject(cause);
  repo.writePrompt("b", `Reply to {{ name }}. ${TONE}`);
  expect(await repo.json("diff", "b")).not.toHaveProperty("editedFragments");
});

test("check --staged reads the fragment that is staged", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", "{% if x %}");
  expect((await repo.json("check", "--staged")).prompts).toEqual([]);
  repo.git("add", "-A");
  writeFragment(repo, "shared/tone", "Be kind.\n");
  expect((await repo.prompts("check", "--staged")).exit).toBe(1);
  await repo.ok("check");
});

test("a fault names the fragment's line and the chain, a few times however many use it", async () => {
  const repo = await withUsers();
  for (const name of "defg") repo.writePrompt(name, TONE);
  writeFragment(repo, "shared/tone", 'One.\n{% include "inner" %}');
  writeFragment(repo, "inner", "\n\n  {% if x %}");
  for (const command of ["validate", "check", "save"]) {
    const { stderr } = await repo.prompts(command);
    expect(stderr).toContain(
      "prompts/inner.fragment.md:3:3: {% if %} is never closed (included from prompts/a.prompt.yaml:4 → prompts/shared/tone.fragment.md:2)",
    );
    expect(stderr.match(/is never closed/g)).toHaveLength(3);
  }
});

test("a fragment that no prompt uses is checked by itself, and only warned of", async () => {
  const repo = await withUsers();
  writeFragment(repo, "idle", "{% endif %}");
  for (const args of [["validate"], ["check"], ["save", "-m", "Idle"]])
    expect(await repo.prompts(...args)).toMatchObject({
      exit: 0,
      stderr: expect.stringContaining("prompts/idle.fragment.md:1:1"),
    });
  expect((await repo.prompts("validate", "prompts/idle.fragment.md")).exit).toBe(4);
  await repo.ok("validate", "shared/tone");
});

test("a path, a working read and a suite all see the fragment as it is now", async () => {
  const repo = await withUsers();
  const prompts = await openPrompts({ dir: repo.dir, working: true });
  const working = async () => (await prompts.get("b")).compile({ name: "Al" }).messages[0].content;
  expect(await working()).toBe("Answer Al. Be kind.");
  writeFragment(repo, "shared/tone", "Be calm.\n");
  expect(await working()).toBe("Answer Al. Be calm.");
  expect(await repo.ok("get", "b", "--working")).toContain("Be calm.");
  expect(await repo.ok("render", "prompts/b.prompt.yaml", "--var", "name=Al")).toContain(
    "Answer Al. Be calm.",
  );
  expect(await textOf(repo, "b")).toBe("Answer {{ name }}. Be kind.");

  repo.write("prompts/b.eval.yaml", "testData: [{ name: Al, expected: Hi }]\n");
  await repo.ok("validate");
  writeFragment(repo, "shared/tone", "In {{ language }}.");
  expect(await repo.prompts("validate")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("language"),
  });
});

test("a program's update keeps an include, also where it sends the whole text back", async () => {
  const repo = await withUsers();
  const warnings: string[] = [];
  const prompts = await openPrompts({
    dir: repo.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  const author = { name: "App", email: "app@example.com" };
  const { messages } = (await repo.json("get", "a")).prompt;
  await prompts.update("a", {
    messages: [...messages, { role: "user", content: "More." }],
    temperature: 0,
    author,
  });
  expect(repo.read("prompts/a.prompt.yaml")).toContain("include");
  await prompts.create("d", { prompt: TONE, author });
  expect([repo.read("prompts/d.prompt.yaml"), await textOf(repo, "d")]).toEqual([
    expect.stringContaining("include"),
    "Be kind.",
  ]);

  await prompts.update("a", { messages: [{ role: "user", content: "Be kind! {{ ticket }}" }], author });
  expect(warnings.join()).toContain("a no longer includes shared/tone");

  writeFragment(repo, "shared/tone", "Not saved yet.");
  const refusal = "prompts/shared/tone.fragment.md has edits that are not saved";
  await expect(prompts.update("b", { temperature: 1, author })).rejects.toThrow(refusal);
  await expect(prompts.create("e", { prompt: TONE, author })).rejects.toThrow(refusal);
  expect(repo.has("prompts/e.prompt.yaml")).toBe(false);
});

test.for([["log"], ["diff"], ["mv", "voice"]])(
  "%s tells that a name is a fragment's",
  async ([command = "", ...rest]) => {
    const { exit, stderr } = await (await withUsers()).prompts(command, "shared/tone", ...rest);
    expect([exit, stderr]).toEqual([3, expect.stringContaining("shared/tone is a fragment")]);
  },
);
