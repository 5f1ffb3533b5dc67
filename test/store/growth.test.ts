import { statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { newRepo } from "../support/project.js";

test("with many prompts, status and list follow every change, whatever the clone has noted", async () => {
  const repo = newRepo();
  for (let index = 0; index < 150; index++) repo.writePrompt(`p${index}`, `Number ${index}.`);
  await repo.ok("save", "-m", "First");
  const first = await repo.json("list");
  expect(repo.has(".git/prompts/heads.json")).toBe(true);
  expect(await repo.json("list")).toEqual(first);

  await repo.save("p0", "Changed.");
  await repo.ok("mv", "p1", "moved");
  await repo.ok("delete", "p2", "--yes");
  repo.writePrompt("p3", "Not saved.");
  const look = async () => ({ list: await repo.json("list"), status: await repo.json("status") });
  const noted = await look();
  expect(noted.list).toHaveLength(149);
  expect(noted.list.slice(0, 2)).toMatchObject([{ name: "moved" }, { name: "p0", version: "1.0.1" }]);
  expect(noted.status.prompts.filter(({ state }) => state !== "saved")).toMatchObject([
    { name: "p3", next: "1.0.1" },
  ]);

  repo.write(".git/prompts/heads.json", "cut short [");
  expect(await look()).toEqual(noted);
});

test("status reads only the files that may have changed, and says what it would say after reading all", async () => {
  const NOTE = ".git/prompts/saved-files.json";
  vi.setSystemTime(Date.now());
  onTestFinished(() => void vi.useRealTimers());
  const repo = newRepo();
  for (let index = 0; index < 150; index++) repo.writePrompt(`p${index}`, `Number ${index}.`);
  repo.write("prompts/tone.fragment.md", "Be kind.");
  repo.writePrompt("user", '{% include "tone" %}');
  await repo.ok("save", "-m", "First");
  await repo.ok("status");
  expect(repo.has(NOTE), "files that were just written may change within the same tick").toBe(false);

  vi.setSystemTime(Date.now() + 3600_000);
  await repo.ok("status");
  const note = repo.read(NOTE);
  expect(JSON.parse(note).files).toHaveLength(150);

  // Each of these changes one of the file, the last commit and the ledger, and leaves the others alone.
  const path = (name: string) => `prompts/${name}.prompt.yaml`;
  const { mtime } = statSync(join(repo.dir, path("p1")));
  repo.writePrompt("p1", "Number X.");
  utimesSync(join(repo.dir, path("p1")), mtime, mtime);
  repo.git("rm", "--cached", "--quiet", path("p2"));
  repo.git("commit", "-m", "Untrack");
  const other = repo.git("rev-parse", "--git-path", "elsewhere");
  repo.git("worktree", "add", "--quiet", "-b", "side", other);
  repo.write(join(other, path("p3")), "prompt: Changed elsewhere.\n");
  await repo.ok("-C", other, "save", "p3", "--release", "-m", "Elsewhere");
  repo.write("prompts/tone.fragment.md", "Be brief.");
  repo.write("prompts/p4.eval.yaml", "testData: [{ expected: a }]\n");

  const noted = await repo.json("status");
  expect(noted.prompts.filter(({ state }) => state !== "saved").map(({ name }) => name)).toEqual([
    "p1",
    "p2",
    "p3",
    "user",
  ]);
  expect(noted.suites).toMatchObject([{ name: "p4", state: "new" }]);
  for (const damaged of ["cut short [", note.replace(/"head":"\w{8}/, '"head":"00000000')]) {
    repo.write(NOTE, damaged);
    expect(await repo.json("status")).toEqual(noted);
  }
});
