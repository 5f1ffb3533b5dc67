import { describe, expect, test } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";

async function twoClones() {
  const remote = newRemote();
  const a = cloneOf(remote, { user: "Writer" });
  await a.save("g", "Greet {{ name }} kindly.");
  await publish(a);
  return { remote, a, b: cloneOf(remote) };
}

function commit(clone: Project, name: string, text: string) {
  clone.writePrompt(name, text);
  clone.commitAll(text);
}

describe("where a version was published from a commit that the release branch lacks", () => {
  async function overtaken() {
    const { remote, a, b } = await twoClones();
    await a.save("g", "Greet {{ name }} rudely.");
    await a.ok("push");
    await b.ok("pull");
    return { remote, b };
  }

  test("a merged change fails the job, which publishes the rest and gives a step that works", async () => {
    const { remote, b } = await overtaken();
    commit(b, "g", "Welcome {{ name }} kindly.");
    commit(b, "k", "Keep calm.");
    b.git("push");
    const job = cloneOf(remote, { flags: ["--depth=1"], env: { CI: "true" } });
    job.git("switch", "--detach");

    expect((await job.prompts("check")).exit).toBe(1);
    const { exit, stderr } = await job.prompts("save", "--push");
    expect({ exit, rest: await remote.resolve("k") }).toEqual({ exit: 5, rest: "1.0.0" });
    expect(stderr).toContain("`prompts save g --force`");
    expect(stderr).not.toContain("git merge");

    expect(await job.ok("save", "g", "--force")).toContain("g 1.0.2");
    await job.ok("check");
  });

  test("JSON has what was saved beside the error", async () => {
    const { b } = await overtaken();
    commit(b, "g", "Welcome {{ name }} kindly.");
    commit(b, "k", "Keep calm.");
    const { exit, stdout } = await b.prompts("save", "--json");
    expect({ exit, ...JSON.parse(stdout) }).toMatchObject({
      exit: 5,
      saved: [{ name: "k" }],
      passedOver: [{ file: "prompts/g.prompt.yaml" }],
      error: { code: "conflict" },
    });
  });

  test("a text that a version holds fails nothing, whatever its comments", async () => {
    const { b } = await overtaken();
    b.write("prompts/g.prompt.yaml", `# Ours\n${b.read("prompts/g.prompt.yaml")}`);
    b.commitAll("Comment");
    for (const command of ["check", "save"]) await b.ok(command);
  });

  test("nor does a side branch", async () => {
    const { b } = await overtaken();
    b.git("switch", "-c", "side");
    commit(b, "g", "Welcome {{ name }} kindly.");
    for (const command of ["check", "save"]) await b.ok(command);
  });
});

test("a change that a later version was made on top of fails nothing", async () => {
  const { a, b } = await twoClones();
  commit(a, "g", "Welcome {{ name }} kindly.");
  a.git("push");
  b.git("pull");
  await a.save("g", "Wave at {{ name }} gladly.");
  await publish(a);
  commit(b, "k", "Keep calm.");
  await b.ok("pull");
  expect((await b.json("save")).saved).toMatchObject([{ name: "k" }]);
});

test("a committed edit of a deleted prompt fails the save until it is named", async () => {
  const { a, b } = await twoClones();
  await a.ok("delete", "g", "--yes");
  await publish(a);
  commit(b, "g", "Welcome {{ name }} kindly.");
  expect(() => b.git("pull", "--no-rebase")).toThrow();
  b.commitAll("Keep mine");

  expect((await b.prompts("check")).exit).toBe(1);
  expect(await b.prompts("save")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("prompts save g"),
  });
  expect(await b.ok("save", "g")).toContain("g 2.0.0");
});

describe("`git mv` with an edit", () => {
  async function moved(branch: string) {
    const { a } = await twoClones();
    a.git("switch", "-C", branch);
    a.git("mv", "prompts/g.prompt.yaml", "prompts/h.prompt.yaml");
    a.writePrompt("h", "Greet {{ name }} very kindly.");
    return a;
  }

  test.each([
    ["main", "committed"],
    ["main", "uncommitted"],
    ["side", "committed"],
    ["side", "uncommitted"],
  ])("on %s, %s, stops check and save until `mv` settles it", async (branch, state) => {
    const clone = await moved(branch);
    if (state === "committed") clone.commitAll("Rename");
    const stderr = expect.stringContaining("`prompts mv g h`");
    expect(await clone.prompts("check")).toMatchObject({ exit: 1, stderr });
    expect(await clone.prompts("save", "-m", "Rename")).toMatchObject({ exit: 5, stderr });

    await clone.ok("mv", "g", "h");
    await clone.ok("check");
    await clone.ok("save", "-m", "Kinder");
    if (branch === "side") {
      clone.git("switch", "main");
      clone.git("merge", "--squash", "side");
      clone.git("commit", "-m", "A new title");
      await clone.ok("save");
    }
    expect([await clone.resolve("h"), await clone.resolve("g@1")]).toEqual(["1.0.1", "1.0.1"]);
  });

  test("is a new prompt where it is named, with a warning", async () => {
    expect(await (await moved("main")).prompts("save", "h", "-m", "Another")).toMatchObject({
      exit: 0,
      stdout: expect.stringContaining("h 1.0.0"),
      stderr: expect.stringContaining("prompts mv g h"),
    });
  });

  test("is not seen in a look-alike of a prompt that the branch has never had", async () => {
    const { a, b } = await twoClones();
    await a.save("k", "Keep {{ name }} calm.");
    await publish(a);
    await b.ok("pull");
    b.writePrompt("m", "Keep {{ name }} very calm.");
    expect(await b.ok("save", "-m", "Mine")).toContain("m 1.0.0");
  });
});

test.each([
  [["save", "-m", "Rank"], "1.0.1"],
  [["restore", "g@1.0.0", "--force", "--tag", "staging"], "1.0.0"],
])("%j says that it is not published, and --push publishes it", async (command, version) => {
  const { remote, a } = await twoClones();
  a.writePrompt("g", "Welcome {{ name }} kindly.");
  expect((await a.prompts(...command)).stderr).toContain("not published yet");
  a.git("push");
  expect((await a.prompts(...command, "--push")).stderr).not.toContain("not published");
  expect(await remote.resolve(command[0] === "save" ? "g" : "g:staging")).toBe(version);
});

test("`git mv` with no edit fails the save too", async () => {
  const { a } = await twoClones();
  a.git("mv", "prompts/g.prompt.yaml", "prompts/h.prompt.yaml");
  a.commitAll("Rename");
  expect(await a.prompts("save")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("prompts mv g h"),
  });
});

test.each([
  ["delete g --yes", "save g", "2.0.0"],
  ["mv g h", "mv h g", "1.0.0"],
])("a revert of `%s` fails the job until `%s` settles it", async (command, step, version) => {
  const { remote, a } = await twoClones();
  await a.ok(...command.split(" "));
  await publish(a);
  a.git("revert", "--no-edit", "HEAD");
  a.git("push");
  const job = cloneOf(remote, { flags: ["--depth=1"] });
  expect(await job.prompts("save")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining(`prompts ${step}`),
  });

  await job.ok(...step.split(" "));
  await job.ok("save", "--push");
  expect(await remote.json("resolve", "g")).toMatchObject({ name: "g", version });
});
