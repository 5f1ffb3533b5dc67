import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { newRepo } from "../../support/project.js";
import { repoWithHistory } from "../../support/stories.js";

const FILE = "prompts/triage.prompt.yaml";

test("restore makes old text a new version, and never overwrites unsaved edits", async () => {
  const repo = await repoWithHistory();
  repo.writePrompt("triage", "Unsaved.");
  expect(await repo.prompts("restore", "triage@1.0.0")).toMatchObject({ exit: 5 });
  expect(repo.read(FILE)).toContain("Unsaved.");

  expect((await repo.json("restore", "triage@1.0.0", "--force")).saved).toMatchObject([
    { version: "3.0.0", message: "Restore triage 1.0.0" },
  ]);
  expect(repo.read(FILE)).toBe(await repo.ok("get", "triage@1.0.0"));
});

test("mv keeps id, versions, tags and unsaved edits, and the old name still resolves", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "production", "1.1.0");
  const { id, promptId } = await repo.json("get", "triage:production");
  repo.writePrompt("triage", "Unsaved.");
  await repo.ok("mv", "triage", "support/triage");

  expect(await repo.json("get", "support/triage:production")).toMatchObject({ id, promptId });
  expect(await repo.prompts("resolve", "triage@1")).toEqual({
    exit: 0,
    stdout: "1.1.0\n",
    stderr: "note: triage was renamed to support/triage\n",
  });
  expect(repo.git("status", "--porcelain")).toBe(" M prompts/support/triage.prompt.yaml");
  expect(repo.git("ls-tree", "-r", "--name-only", "prompt-tags/production", "prompts")).toBe(
    "prompts/support/triage.json\nprompts/support/triage.prompt.yaml",
  );
});

test("a name that is used again goes on at the next major, so an old pin never means other text", async () => {
  const repo = await repoWithHistory();
  await repo.ok("mv", "triage", "sorting");
  repo.writePrompt("triage", "Something else.");

  expect(await repo.ok("save", "-m", "Reuse the name")).toContain("triage 3.0.0");
  expect(await repo.prompts("get", "triage@1")).toMatchObject({ exit: 3 });
  expect(await repo.resolve("sorting@1")).toBe("1.1.0");
});

test("a deleted prompt is gone from every reference, and comes back only when meant", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "production");
  await repo.ok("delete", "triage", "--yes");
  for (const reference of ["triage", "triage@1", "triage:production"])
    expect(await repo.prompts("get", reference)).toMatchObject({ exit: 3 });
  expect(repo.git("ls-tree", "-r", "prompt-tags/production", "prompts")).toBe("");

  repo.git("revert", "--no-edit", "HEAD");
  expect(await repo.prompts("save")).toMatchObject({
    exit: 5,
    stdout: "",
    stderr: expect.stringContaining("triage was deleted"),
  });
  expect((await repo.json("save", "triage")).saved).toMatchObject([
    { version: "3.0.0", number: 5, tags: [] },
  ]);

  await repo.ok("delete", "triage", "--yes");
  await repo.ok("new", "triage", "--prompt", "Again.");
  expect(await repo.ok("save", "-m", "Again")).toContain("triage 4.0.0");
});

test("delete refuses to lose edits that are in no commit", async () => {
  const repo = await repoWithHistory();
  repo.writePrompt("triage", "Unsaved.");
  expect(await repo.prompts("delete", "triage", "--yes")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("--force"),
  });
  expect(repo.read(FILE)).toContain("Unsaved.");
});

test("a missing file deletes nothing", async () => {
  const repo = await repoWithHistory();
  rmSync(`${repo.dir}/${FILE}`);
  expect(await repo.ok("status")).toMatch(/missing[\s\S]*prompts delete triage/);
  await repo.ok("save", "-m", "Nothing");
  expect(await repo.resolve("triage")).toBe("2.0.0");
  await repo.ok("restore", "triage");
  expect(repo.git("status", "--porcelain")).toBe("");
});

test.each(["staged", "committed"])("a %s git mv is spotted, and mv records it", async (state) => {
  const repo = await repoWithHistory();
  repo.git("mv", FILE, "prompts/sorting.prompt.yaml");
  if (state === "committed") repo.commitAll("Rename");

  expect(await repo.ok("status")).toContain("prompts mv triage sorting");
  const { exit, stdout } = await repo.prompts("save", "-m", "All", "--json");
  expect({ exit, saved: JSON.parse(stdout).saved }).toEqual({ exit: 5, saved: [] });
  await repo.ok("mv", "triage", "sorting");
  expect(await repo.resolve("sorting")).toBe("2.0.0");
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("a rename and a deletion on a branch take effect once they are merged and saved", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  await repo.save("triage", "Sort.");
  await repo.save("reply", "Reply.");
  repo.git("switch", "-c", "topic");
  await repo.ok("mv", "triage", "sorting");
  await repo.save("sorting", "Rank.");
  await repo.ok("delete", "reply", "--yes");
  expect((await repo.json("list")).map(({ name }) => name)).toEqual(["reply", "triage"]);

  repo.git("switch", "main");
  repo.git("merge", "--squash", "topic");
  repo.git("commit", "--no-edit");
  await repo.ok("save");
  expect(await repo.json("list")).toMatchObject([{ name: "sorting", version: "1.0.1" }]);
});
