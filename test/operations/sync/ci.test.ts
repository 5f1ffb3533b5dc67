import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish, TWO_MESSAGES, team } from "../../support/stories.js";

const FILE = "prompts/triage.prompt.yaml";

/** One branch, at depth 1, on a detached HEAD. */
function checkOut(remote: Project, env = {}) {
  const job = cloneOf(remote, { user: "Runner", flags: ["--depth", "1", "--single-branch"], env });
  job.git("switch", "--detach");
  return job;
}

function merge(clone: Project, first: string, last: string) {
  clone.write(FILE, TWO_MESSAGES(first, last));
  clone.commitAll(`${first} ${last}`);
  clone.git("push");
}

test("a shallow checkout reads pins, and saves on from the real newest version", async () => {
  const { remote, writer } = await team();
  merge(writer, "Be kind.", "Sort this.");
  writer.write("README.md", "Later work");
  writer.commitAll("Unrelated");
  writer.git("push");
  const job = checkOut(remote);

  expect(await job.resolve("triage@1.X.X")).toBe("1.0.0");
  expect((await job.json("save")).saved).toMatchObject([
    { version: "1.0.1", message: "Be kind. Sort this.", author: { name: "Writer" } },
  ]);
  await job.ok("push");

  await writer.ok("pull");
  await writer.ok("tag", "assign", "production");
  await writer.ok("push");
  job.git("switch", "main");
  job.git("pull");
  expect(await job.resolve("triage:production", "--offline")).toBe("1.0.1");
});

test("the very first run makes the first versions, with their commit's author", async () => {
  const remote = newRemote();
  const writer = cloneOf(remote, { user: "Writer" });
  merge(writer, "Be brief.", "Sort this.");
  const job = checkOut(remote, { CI: "true" });

  expect(await job.prompts("save")).toMatchObject({
    exit: 0,
    stderr: expect.stringMatching(/^note: not published yet.*\nhint: .*\n$/),
  });
  await job.ok("push");
  expect(await remote.json("resolve", "triage")).toMatchObject({
    version: "1.0.0",
    author: { name: "Writer" },
  });
});

test("with CI set, a reused workspace fetches first", async () => {
  const { remote, writer } = await team();
  const job = checkOut(remote, { CI: "true" });
  await job.ok("list");
  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder");
  await publish(writer);

  expect(await job.resolve("triage", "--offline")).toBe("1.0.0");
  expect(await job.resolve("triage")).toBe("1.0.1");
});

test("a failed automatic fetch is a warning, and exit 6 only for a read that finds nothing", async () => {
  const { remote, editor } = await team();
  const job = checkOut(remote);
  renameSync(remote.dir, `${remote.dir}-away`);

  expect(await editor.with({ CI: "true" }).prompts("resolve", "triage")).toMatchObject({
    exit: 0,
    stdout: "1.0.0\n",
    stderr: expect.stringMatching(/^warning:/),
  });
  expect(await job.prompts("resolve", "triage")).toMatchObject({ exit: 6 });
  expect(await job.prompts("resolve", "triage", "--offline")).toMatchObject({ exit: 3 });
});

describe.each([[{ CI: "true" }], [{}]])("two overlapping runs with %j", (env) => {
  test.each([
    "early saves, late saves, early pushes, late pushes",
    "early saves, late saves, late pushes, early pushes",
    "late saves, late pushes, early saves, early pushes",
    "early saves, early pushes, late saves, late pushes",
  ])("both pass, and the later text is newest: %s", async (order) => {
    const { remote, writer } = await team();
    merge(writer, "Be kind.", "Sort this.");
    const early = checkOut(remote, env);
    merge(writer, "Be firm.", "Rank this.");
    const jobs = { early, late: checkOut(remote, env) };

    for (const [job, step] of order.split(", ").map((words) => words.split(" "))) {
      await jobs[job].ok(...(step === "saves" ? ["save", "--tag", "staging"] : ["push"]));
    }
    const fresh = cloneOf(remote);
    expect(await fresh.ok("get", "triage")).toBe(TWO_MESSAGES("Be firm.", "Rank this."));
    expect(await fresh.resolve("triage:staging")).toBe(await fresh.resolve("triage"));
  });
});

test("a squash-merged pull request is versioned with that commit's author and message", async () => {
  const { remote, editor } = await team();
  editor.git("switch", "-c", "topic");
  editor.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  editor.commitAll("Try something");
  editor.git("switch", "main");
  editor.git("merge", "--squash", "topic");
  editor.git("commit", "-m", "Make triage kinder");
  editor.git("push");

  const job = checkOut(remote, { CI: "true" });
  await job.ok("save");
  await job.ok("push");
  expect(await cloneOf(remote).json("get", "triage")).toMatchObject({
    version: "1.0.1",
    message: "Make triage kinder",
    author: { name: "Editor" },
  });
});

test("a pull request's detached checkout makes no version", async () => {
  const { remote, editor } = await team();
  editor.git("switch", "-c", "topic");
  editor.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  editor.commitAll("Unreviewed");
  editor.git("push", "origin", "topic");
  const job = cloneOf(remote, { flags: ["--depth", "1", "-b", "topic"] });
  job.git("switch", "--detach");

  expect(await job.json("save")).toMatchObject({ saved: [], pending: [{ name: "triage", next: "1.0.1" }] });
});
