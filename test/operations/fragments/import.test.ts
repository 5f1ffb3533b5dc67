import { expect, test } from "vitest";
import { newRepo, type Project, promptText } from "../../support/project.js";
import { TONE, textOf, withUsers, writeFragment } from "./support.js";

function writeElsewhere(repo: Project, tone: string) {
  repo.write("../other/support/d.prompt.yaml", promptText(`D. ${TONE}`));
  repo.write("../other/shared/tone.fragment.md", tone);
}

test("a prompt file brings its fragments along", async () => {
  const repo = newRepo();
  writeElsewhere(repo, "Be calm.\r\n");
  const { imported } = await repo.json("import", "../other");
  expect(imported.map(({ name }) => name)).toEqual(["support/d"]);
  expect(repo.git("show", "HEAD:prompts/shared/tone.fragment.md")).toBe("Be calm.");
  expect(repo.git("show", "prompt-versions:versions/support/d/@1.0.0.source.yaml")).toContain("include");
  expect([await textOf(repo, "support/d"), await repo.ok("save")]).toEqual([
    "D. Be calm.",
    "Nothing to save.\n",
  ]);
  expect((await repo.json("import", "../other")).unchanged).toEqual(["support/d"]);
});

test("an import shares a fragment of the same text, and never changes the users of another", async () => {
  const repo = await withUsers();
  writeElsewhere(repo, "Be kind.");
  await repo.ok("import", "../other", "--into", "same");
  expect(repo.read("prompts/same/support/d.prompt.yaml")).toContain("include");

  writeElsewhere(repo, "Be calm.");
  expect((await repo.prompts("import", "../other")).stderr).toContain("it has another text here");
  expect(await textOf(repo, "support/d")).toBe("D. Be calm.");
  expect([repo.read("prompts/shared/tone.fragment.md"), await repo.ok("save")]).toEqual([
    "Be kind.\n",
    "Nothing to save.\n",
  ]);
});

test("--history reads each commit with that commit's fragments", async () => {
  const repo = newRepo();
  for (const word of ["One", "Two"]) {
    writeFragment(repo, "shared/tone", word);
    repo.writePrompt("a", `${word}: ${TONE}`);
    repo.commitAll(word);
  }
  await repo.ok("import", "--history");
  expect([await textOf(repo, "a@1.0.0"), await textOf(repo, "a")]).toEqual(["One: One", "Two: Two"]);
  expect(await repo.ok("save")).toBe("Nothing to save.\n");
});

test("--history gives each user a version for a commit that changed only a fragment, on either side of a merge", async () => {
  const repo = newRepo();
  writeFragment(repo, "shared/tone", '{% include "inner" %}');
  writeFragment(repo, "inner", "Be kind.");
  repo.writePrompt("a", `${TONE} Sort.`);
  repo.writePrompt("b", `${TONE} Speak {{ lang }}.`);
  repo.commitAll("Start");
  repo.git("checkout", "-b", "side");
  for (const text of ["Be calm.", "Be calm in {{ lang }}."]) {
    writeFragment(repo, "inner", text);
    repo.commitAll(text);
  }
  repo.git("checkout", "-");
  writeFragment(repo, "unused", "Nobody's.");
  repo.commitAll("Unused");
  repo.git("merge", "--no-edit", "side");

  await repo.ok("import", "--history");
  const log = async (name: string) =>
    (await repo.json("log", name)).map(({ version, message }) => `${version} ${message}`);
  expect(await log("a")).toEqual(["2.0.0 Be calm in {{ lang }}.", "1.0.1 Be calm.", "1.0.0 Start"]);
  expect(await log("b")).toEqual(["1.0.2 Be calm in {{ lang }}.", "1.0.1 Be calm.", "1.0.0 Start"]);
  expect(await repo.ok("save")).toBe("Nothing to save.\n");
});
