import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { cloneOf, newRemote } from "../../support/project.js";
import { repoWithHistory } from "../../support/stories.js";
import { published, release, twoClones } from "./support.js";

test("a stale clone's rollback shows where the tag is, and then goes one step", async () => {
  const { remote, a, b } = await twoClones();
  await release(a, "Three.");

  expect(await b.prompts("tag", "rollback", "production", "--push")).toMatchObject({
    exit: 5,
    stdout: "",
    stderr: expect.stringContaining("production: g is at 1.0.2, and would go to 1.0.1"),
  });
  expect([published(remote), await b.resolve("g:production")]).toEqual(["1.0.2", "1.0.2"]);

  expect(await b.prompts("tag", "rollback", "production", "--push")).toEqual({
    exit: 0,
    stdout: "production: g 1.0.2 → 1.0.1\nPublished to origin:\n  Move production: g to 1.0.1\n",
    stderr: "",
  });
  expect(published(remote)).toBe("1.0.1");
});

test.each([
  ["assign staging g", "1.0.2"],
  ["assign staging g@1", "1.0.2"],
  ["assign staging g:production", "1.0.2"],
  ["assign production g@1.0.0 --weight 10", "1.0.2"],
  ["promote production staging", "1.0.2"],
  ["promote production staging g", "1.0.2"],
  ["rollback production g", "1.0.1"],
])("`tag %s` stops where the fetch changes its end", async (command, end) => {
  const { a, b } = await twoClones();
  await release(a, "Three.");
  const { exit, stdout } = await b.prompts("tag", ...command.split(" "), "--json");
  expect(exit).toBe(5);
  expect(JSON.parse(stdout).error).toMatchObject({ code: "conflict", moves: [{ to: { version: end } }] });
  expect(b.git("branch", "--list", "prompt-tags/*")).toBe("");
});

test.each([
  ["assign production g@1.0.0", "1.0.2 → 1.0.0"],
  ["assign production g@1.0.1", "1.0.2 → 1.0.1"],
  ["assign staging g@1.0.2", "g 1.0.2"],
  ["unassign production g", "1.0.2 → nothing"],
  ["rollback production --dry-run", "1.0.2 → 1.0.1"],
])("`tag %s` goes ahead from what the fetch brought", async (command, move) => {
  const { a, b } = await twoClones();
  await release(a, "Three.");
  expect(await b.ok("tag", ...command.split(" "))).toContain(move);
});

test("two people who roll back the same deploy do not go two steps", async () => {
  const { remote, a, b } = await twoClones();
  await release(a, "Three.");
  await b.ok("pull");
  await a.ok("tag", "rollback", "production", "--push");
  expect(await b.prompts("tag", "rollback", "production", "--push")).toMatchObject({ exit: 5 });
  expect(published(remote)).toBe("1.0.1");
});

test("a promotion stops for a prompt that it did not know, and not for news elsewhere", async () => {
  const { a, b } = await twoClones();
  await a.save("k", "New.");
  await a.ok("tag", "assign", "production", "k", "--push");
  expect(await b.prompts("tag", "promote", "production", "staging")).toMatchObject({ exit: 5 });

  await release(a, "Three.", "elsewhere");
  expect(await b.json("tag", "promote", "production", "staging")).toMatchObject([
    { name: "g" },
    { name: "k" },
  ]);
});

test("a shallow clone's rollback stops too, and a CI job's does not", async () => {
  const { remote, a, b } = await twoClones();
  const shallow = cloneOf(remote, { flags: ["--depth", "1", "--no-single-branch"] });
  await release(a, "Three.");
  expect(await shallow.prompts("tag", "rollback", "production")).toMatchObject({ exit: 5 });
  expect(await shallow.ok("tag", "rollback", "production")).toContain("1.0.2 → 1.0.1");
  expect(await b.with({ CI: "true" }).ok("tag", "rollback", "production")).toContain("1.0.2 → 1.0.1");
});

test("--offline skips the fetch", async () => {
  const { a, b } = await twoClones();
  await release(a, "Three.");
  expect(await b.ok("tag", "rollback", "production", "--offline")).toContain("1.0.1 → 1.0.0");
});

test("in an outage a move is made with a warning, and --push says not to repeat it", async () => {
  const { remote, b } = await twoClones();
  renameSync(remote.dir, `${remote.dir}.away`);
  const { exit, stderr } = await b.prompts("tag", "rollback", "production", "--push");
  expect(exit).toBe(6);
  expect(stderr).toMatch(/warning: could not fetch.*not published yet.*do not repeat/s);

  renameSync(`${remote.dir}.away`, remote.dir);
  await b.ok("push");
  expect(published(remote)).toBe("1.0.0");
});

test.each([
  "assign staging g",
  "unassign production g",
  "promote production staging",
  "rollback production",
  "create blue",
  "rename production blue",
  "delete production --yes",
])("`tag %s` ends by saying that it is not published, unless it has --push", async (command) => {
  const { remote, a, b } = await twoClones();
  const before = remote.refs();
  const { stderr } = await a.prompts("tag", ...command.split(" "));
  expect(stderr).toMatch(/note: not published yet.*\nhint: `prompts push`.*\n$/);
  expect((await a.prompts("tag", "list")).stderr).toContain("not published yet");
  expect(remote.refs()).toBe(before);

  expect((await b.prompts("tag", ...command.split(" "), "--push")).stderr).not.toContain("not published");
  expect(remote.refs()).not.toBe(before);
  expect(await b.ok("push")).toBe("Nothing to push.\n");
});

test("a move that is there already is still said to be unpublished, and a dry run publishes nothing", async () => {
  const { remote, b } = await twoClones();
  const assign = ["tag", "assign", "production", "g@1.0.0"];
  await b.ok(...assign);
  expect(await b.json(...assign)).toMatchObject([{ moved: false, published: false }]);
  await b.ok(...assign, "--dry-run", "--push");
  expect(published(remote)).toBe("1.0.1");
  expect(await b.json(...assign, "--push")).toMatchObject([{ moved: false, published: true }]);
  expect(published(remote)).toBe("1.0.0");
});

test("a rollback behind an edit that awaits review shows that it went out", async () => {
  const { remote, b } = await twoClones();
  b.write("prompts.config.yaml", "releaseBranch: main\nreview: required\n");
  await b.save("g", "Not reviewed.");
  expect(await b.prompts("tag", "rollback", "production", "--push")).toMatchObject({
    exit: 5,
    stdout: "production: g 1.0.1 → 1.0.0\nPublished to origin:\n  Move production: g to 1.0.0\n",
  });
  expect(published(remote)).toBe("1.0.0");
});

test("a move that is pushed to a fork is not called published", async () => {
  const { remote, b } = await twoClones();
  b.git("config", "remote.origin.pushurl", `file://${newRemote().dir}`);
  expect(await b.ok("tag", "rollback", "production", "--push")).toBe("production: g 1.0.1 → 1.0.0\n");
  expect(await b.json("tag", "assign", "staging", "g", "--push")).toMatchObject([{ published: false }]);
  expect(published(remote)).toBe("1.0.1");
});

test("a rollback says when it only undoes what was never published", async () => {
  const { b } = await twoClones();
  await b.ok("tag", "assign", "production", "g@1.0.0");
  expect((await b.prompts("tag", "rollback", "production", "--push")).stderr).toContain(
    "goes back from g 1.0.0, which is not published: on origin, production has 1.0.1",
  );
});

test("with no remote there is nothing to publish, and --push is refused before anything moves", async () => {
  const repo = await repoWithHistory();
  const before = repo.refs();
  expect(await repo.prompts("tag", "assign", "production", "--push")).toMatchObject({ exit: 2 });
  expect(repo.refs()).toBe(before);
  expect(await repo.prompts("tag", "assign", "production", "triage")).toMatchObject({ exit: 0, stderr: "" });
});

test("a reason stays whole in the log, through a replay, and is no trailer to git", async () => {
  const { remote, a, b } = await twoClones();
  const reason = "Signed-off-by: Nobody\n\nRefunds: \u001b[31mup";
  await b.ok("tag", "rollback", "production", "-m", reason);
  await a.save("k", "New.");
  await a.ok("tag", "assign", "production", "k", "--push");
  await b.ok("push");

  const log = await cloneOf(remote).json("tag", "log", "production", "g");
  expect(log).toMatchObject([{ message: reason }, { message: null }, { message: null }]);
  expect(await b.ok("tag", "log", "production")).toMatch(/1\.0\.1 → 1\.0\.0 +Signed-off-by: Nobody\n/);
  expect(remote.git("log", "-1", "--format=%(trailers)", "prompt-tags/production")).toBe("");
  expect(remote.git("log", "-1", "--format=%b", "prompt-tags/production")).toContain(
    "Refunds: \\u001b[31mup",
  );
});
