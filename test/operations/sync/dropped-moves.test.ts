import { expect, test } from "vitest";
import { publish } from "../../support/stories.js";
import { followSteps, refused, released, saveAndTag, served } from "./support.js";

/** Ann's 1.0.2 was shared by `git push` alone, and Ben has published a 1.0.2 on top of it. */
async function overtaken(...move: string[]) {
  const { remote, a, b } = await released();
  await a.save("g", "Ann's.");
  a.git("push");
  b.git("pull");
  await b.save("g", "Ben's.");
  await publish(b);
  await a.ok(...move, "--offline");
  return { remote, a, b };
}

test.each([
  [["tag", "assign", "production", "g@1.0.2"], "prompts tag assign production g@1.0.2\n"],
  [["tag", "assign", "production", "g@1.0.2", "--weight", "10"], "g@1.0.2 --weight 10\n"],
  [["save", "g", "--tag", "production"], "prompts tag assign production g@1.0.2\n"],
])("a push that drops %j publishes the rest, exits 5, and tells how to redo it", async (move, redo) => {
  const { remote, a } = await overtaken(...move);
  await a.ok("tag", "assign", "staging", "g@1.0.0", "--offline");

  const said = await refused(a, "push");
  expect(said).toMatch(/production did not move g to .*1\.0\.2.*: a later edit became 1\.0\.2/);
  expect(said).toContain(redo);
  expect([await served(remote, "g:production"), await served(remote, "g:staging")]).toEqual(["Two.", "One."]);

  await followSteps(a, said);
  expect((await remote.json("get", "g@1.0.2")).tags).toEqual(["production"]);
});

test("a pull tells of it too, and of the work that it kept", async () => {
  const { a } = await overtaken("tag", "assign", "production", "g@1.0.2");
  await a.ok("tag", "create", "blue", "--offline");
  expect(await a.ok("pull")).toMatch(
    /not published until `prompts push`:\n {2}Create the tag blue\nTo redo the work:\n {2}prompts tag assign production g@1\.0\.2/,
  );
});

test("after a plain git pull, no other write can make the move vanish", async () => {
  const { a } = await overtaken("tag", "assign", "production", "g@1.0.2");
  a.git("pull");
  a.writePrompt("k", "New.");
  expect(await refused(a, "save", "-m", "New")).toContain("prompts tag assign production g@1.0.2");
  await refused(a, "push");
  await a.ok("save", "-m", "New");
});

test("a push that the host refuses still names the move that it dropped", async () => {
  const { remote, a } = await overtaken("tag", "assign", "production", "g@1.0.2");
  await a.ok("tag", "create", "blue", "--offline");
  remote.write("hooks/pre-receive", "#!/bin/sh\nexit 1\n", 0o755);
  expect(await a.prompts("push")).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("production did not move g to 1.0.2"),
  });
});

test("a later move of the same prompt goes through, and then nothing is lost", async () => {
  const { remote, a } = await overtaken("tag", "assign", "production", "g@1.0.2");
  await a.ok("tag", "assign", "production", "g@1.0.0", "--offline");
  await a.ok("push");
  expect(await served(remote, "g:production")).toBe("One.");
});

test.each([
  ["Ben's.", 0, "Ann's.", "goes to 1.0.3, which has the same text"],
  ["{{ added }}", 5, "Two.", "your 1.0.2 became 3.0.0, in another major"],
])(
  "a move follows its version's new number, but not into another major (%s)",
  async (text, exit, live, words) => {
    const { remote, a, b } = await released();
    await b.save("g", text);
    b.git("push");
    a.git("pull");
    await saveAndTag(a, "g", "Ann's.", "production");
    await b.ok("push");

    expect(await a.prompts("push")).toMatchObject({ exit, stderr: expect.stringContaining(words) });
    expect(await served(remote, "g:production")).toBe(live);
  },
);

test("the moves to a version in conflict are redone after it", async () => {
  const { a, b } = await released();
  await saveAndTag(a, "g", "Ann's.", "staging");
  await b.save("g", "Ben's.");
  await publish(b);
  expect((await a.json("pull")).withdrawn.flatMap(({ redo }) => redo)).toEqual([
    "git pull --no-rebase",
    "prompts save g -m 'Ann'\\''s.'",
    "prompts tag assign staging g",
  ]);
});

test("the moves of a tag that was deleted meanwhile are named, and no earlier ones", async () => {
  const { a, b } = await released();
  await b.ok("tag", "assign", "production", "g@1.0.0");
  await a.ok("tag", "delete", "production", "--yes");
  await a.ok("push");

  await refused(b, "push");
  expect((await b.json("pull")).withdrawn).toMatchObject([
    { ours: "g to 1.0.0", theirs: "it was deleted", redo: ["prompts tag assign production g@1.0.0"] },
  ]);
});

test("pull --reset names the moves that it drops", async () => {
  const { a } = await released();
  await a.ok("tag", "rollback", "production");
  expect(await a.ok("pull", "--reset")).toMatch(
    /the tag production: g to 1\.0\.0[\s\S]*tag assign production g@1\.0\.0/,
  );
});
