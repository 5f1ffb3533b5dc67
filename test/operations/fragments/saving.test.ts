import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloneOf, ENGINES, newRemote, newRepo, type Project, promptText } from "../../support/project.js";
import { labels, TONE, textOf, withUsers, writeFragment } from "./support.js";

test.each(ENGINES)(
  "a version holds the whole text, and the file as written beside it (%s)",
  async (engine) => {
    const repo = await withUsers(newRepo({ PROMPTS_GIT: engine }));
    const stored = (kind: string) => `${repo.git("show", `prompt-versions:versions/a/@1.0.0.${kind}`)}\n`;
    expect(stored("source.yaml")).toBe(repo.read("prompts/a.prompt.yaml"));
    expect(stored("yaml")).toContain("Be kind. Sort {{ ticket }}.");
    expect(await repo.ok("get", "a")).toBe(stored("yaml"));
    expect(repo.git("ls-tree", "--name-only", "prompt-versions:versions/c")).toBe("@1.0.0.json\n@1.0.0.yaml");
    expect(repo.git("status", "--porcelain")).toBe("");
    expect(await repo.ok("save")).toBe("Nothing to save.\n");
    await repo.ok("doctor");
    repo.expectSound();
  },
);

test("naming one user saves all, each with the bump that its whole text earns", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", "Be kind to {{ name }}.\n");
  repo.writePrompt("c", "Still alone.");
  repo.writePrompt("draft", TONE);

  const result = await repo.json("save", "b", "-m", "Name them");
  expect(labels(result)).toEqual(["a 2.0.0", "b 1.0.1"]);
  expect(result).toMatchObject({
    fragments: ["shared/tone"],
    saved: [{ editedFragments: ["shared/tone"] }, {}],
  });
  expect(repo.git("status", "--porcelain")).toBe(" M prompts/c.prompt.yaml\n?? prompts/draft.prompt.yaml");
  expect(await textOf(repo, "a@1")).toBe("Be kind. Sort {{ ticket }}.");
});

test("the users of a user's other edited fragment come along too, and nested ones count", async () => {
  const repo = await withUsers();
  writeFragment(repo, "outer", `${TONE} {% include "legal" %}`);
  writeFragment(repo, "legal", "No advice.");
  repo.writePrompt("d", '{% include "outer" %}');
  repo.writePrompt("e", '{% include "legal" %}');
  await repo.ok("save", "-m", "More");
  writeFragment(repo, "shared/tone", "Be brief.");
  writeFragment(repo, "legal", "No promises.");
  expect(labels(await repo.json("save", "a", "-m", "Both"))).toEqual([
    "a 1.0.1",
    "b 1.0.1",
    "d 1.0.1",
    "e 1.0.1",
  ]);
});

test("one invalid user stops the whole save", async () => {
  const repo = await withUsers();
  repo.writePrompt("b", `{{ user.name }} ${TONE}`, "inputs: [{ identifier: user, default: { name: Al } }]");
  await repo.ok("save", "-m", "A default");
  const before = repo.refs();
  writeFragment(repo, "shared/tone", "Aged {{ user.age }}.");
  const { exit, stderr } = await repo.prompts("save", "a", "-m", "Age");
  expect([exit, repo.refs()]).toEqual([4, before]);
  expect(stderr).toContain("prompts/b.prompt.yaml");
});

test("--tag and --bump hold for what was named, and a fragment's name stands for its users", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", "Be brief.");
  const result = await repo.json("save", "a", "-m", "Brief", "--tag", "staging", "--bump", "minor");
  expect(labels(result)).toEqual(["a 1.1.0", "b 1.0.1"]);
  expect(result.tagged.map(({ name }) => name)).toEqual(["a"]);

  for (const word of ["shared/tone", "prompts/shared/tone.fragment.md"]) {
    writeFragment(repo, "shared/tone", word);
    const { tagged } = await repo.json("save", word, "-m", "Again", "--tag", "staging");
    expect(tagged.map(({ name }) => name)).toEqual(["a", "b"]);
  }
  expect((await repo.prompts("save", "prompts/none.fragment.md", "-m", "x")).exit).toBe(3);
});

test("a fragment that plain git committed is versioned for all, and credited to that commit", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", "Be brief.");
  const commit = repo.commitAll("Shorten the tone");
  const { saved } = await repo.json("save", "a");
  expect(saved).toMatchObject(["a", "b"].map((name) => ({ name, commit, message: "Shorten the tone" })));
});

test("moving a text into a fragment makes no version, and its next edit reaches every user", async () => {
  const repo = newRepo();
  for (const name of ["a", "b"]) await repo.save(name, `Be kind. ${name}`);
  writeFragment(repo, "shared/tone", "Be kind.\n");
  for (const name of ["a", "b"]) repo.writePrompt(name, `${TONE} ${name}`);
  expect(await repo.json("save", "-m", "Share it")).toMatchObject({ saved: [], fragments: ["shared/tone"] });

  writeFragment(repo, "shared/tone", "Be.\n");
  repo.commitAll("Shorten it");
  expect((await repo.json("diff", "b")).editedFragments).toEqual(["shared/tone"]);
  expect(labels(await repo.json("save", "a"))).toEqual(["a 1.0.1", "b 1.0.1"]);
});

test("other line ends or another encoding make a commit and no version", async () => {
  const repo = await withUsers();
  writeFragment(repo, "shared/tone", Buffer.from("\ufeffBe kind.\r\n", "utf16le"));
  expect(await repo.json("save", "-m", "From Windows")).toMatchObject({ saved: [], committed: [] });
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("off the release branch a fragment is only committed, and the merge versions its users", async () => {
  const repo = await withUsers(cloneOf(newRemote()));
  repo.git("switch", "-c", "tone");
  writeFragment(repo, "shared/tone", "Be brief.");
  const { saved, pending } = await repo.json("save", "a", "-m", "Brief");
  expect([saved, pending.map(({ name }) => name)]).toEqual([[], ["a", "b"]]);
  repo.git("switch", "main");
  repo.git("merge", "--squash", "tone");
  repo.commitAll("Merge the tone");
  expect(labels(await repo.json("save"))).toEqual(["a 1.0.1", "b 1.0.1"]);
});

test("a fragment that is removed, ignored or a link cannot be saved into a version", async () => {
  const repo = await withUsers();
  repo.git("rm", "prompts/shared/tone.fragment.md");
  expect((await repo.prompts("save", "-m", "Gone")).stderr).toContain("there is no fragment shared/tone");
  repo.git("reset", "--hard");

  repo.write(".gitignore", "secret.*\n");
  writeFragment(repo, "secret", "Hush.");
  symlinkSync("../.gitignore", join(repo.dir, "prompts/link.fragment.md"));
  for (const [name, cause] of Object.entries({ secret: "git ignores it", link: "symbolic link" })) {
    repo.writePrompt("c", `{% include "${name}" %}`);
    expect(await repo.prompts("save", "-m", name)).toMatchObject({
      exit: 4,
      stderr: expect.stringContaining(cause),
    });
  }
});

function renameFragment(repo: Project, from: string, to: string, files: string[]) {
  repo.git("mv", `prompts/${from}.fragment.md`, `prompts/${to}.fragment.md`);
  for (const path of files.map((file) => `prompts/${file}`))
    repo.write(path, repo.read(path).replace(from, to));
}

test.each(["a", "old name", "new name"])("a renamed fragment is saved whole, by naming %s", async (named) => {
  const repo = await withUsers();
  repo.writePrompt("c", "Still alone.");
  // A rename makes no version, so the ledger knows nothing of the name that the second one takes away.
  for (const [from, to] of [
    ["shared/tone", "voice"],
    ["voice", "manner"],
  ] as const) {
    renameFragment(repo, from, to, ["a.prompt.yaml", "b.prompt.yaml"]);
    const name = { "old name": from, "new name": to }[named] ?? named;
    expect(await repo.json("save", name, "-m", "Rename")).toMatchObject({ saved: [], committed: ["a", "b"] });
    expect(repo.git("status", "--porcelain")).toBe(" M prompts/c.prompt.yaml");
  }
});

test("a fragment's removal goes with its last users, and with no other prompt", async () => {
  const repo = await withUsers();
  writeFragment(repo, "legal", "No advice.");
  writeFragment(repo, "shared/tone", '{% include "legal" %}');
  await repo.ok("save", "-m", "Nest");
  renameFragment(repo, "legal", "law", ["shared/tone.fragment.md"]);
  repo.writePrompt("c", "Still alone.");
  expect(await repo.json("save", "c", "-m", "Other")).toMatchObject({ fragments: [] });
  expect(await repo.json("save", "a", "-m", "Rename")).toMatchObject({
    fragments: ["law", "legal", "shared/tone"],
  });

  // The last commit's b would be left with an include of nothing.
  repo.git("rm", "prompts/b.prompt.yaml", "prompts/shared/tone.fragment.md");
  repo.writePrompt("a", "Sort {{ ticket }}.");
  expect(await repo.json("save", "a", "-m", "Write it out")).toMatchObject({ fragments: [] });
});

test("a rename takes the files as written along", async () => {
  const repo = await withUsers();
  await repo.ok("mv", "a", "deep/er");
  expect(repo.git("ls-tree", "-r", "--name-only", "prompt-versions:versions")).not.toMatch(/^a\//m);
  expect(await repo.ok("save")).toBe("Nothing to save.\n");
  repo.git("mv", "prompts/b.prompt.yaml", "prompts/bee.prompt.yaml");
  expect((await repo.json("status")).prompts).toContainEqual(
    expect.objectContaining({ name: "bee", state: "moved" }),
  );
  expect(repo.git("show", "prompt-versions:versions/deep/er/@1.0.0.source.yaml")).toContain("include");
});

test("restore keeps each include that still gives the old text, and leaves other prompts alone", async () => {
  const repo = await withUsers();
  writeFragment(repo, "legal", "No advice.");
  await repo.save("a", `${TONE}{% include "legal" %} {{ ticket }}`);
  writeFragment(repo, "shared/tone", "Be brief.");
  await repo.ok("save", "-m", "Brief");
  writeFragment(repo, "shared/tone", "Not saved yet.");

  const { stdout, stderr } = await repo.prompts("restore", "a@1.0.1", "--json");
  expect(labels(JSON.parse(stdout))).toEqual(["a 1.0.3"]);
  expect(stderr).toContain("shared/tone no longer gives the text of a 1.0.1");
  expect(repo.read("prompts/a.prompt.yaml")).toContain('Be kind.{% include "legal" %} {{ ticket }}');
  expect(await textOf(repo, "a")).toBe(await textOf(repo, "a@1.0.1"));
  expect(repo.git("status", "--porcelain")).toBe(" M prompts/shared/tone.fragment.md");
});

test("restore gives the very file back where no fragment has changed", async () => {
  const repo = await withUsers();
  await repo.save("a", "Other {{ ticket }}.");
  expect((await repo.prompts("restore", "a@1.0.0")).stderr).not.toContain("warning");
  expect(repo.read("prompts/a.prompt.yaml")).toBe(promptText(`${TONE} Sort {{ ticket }}.`));
});

test("a version whose file as written an earlier release has dropped is sound, and restores whole", async () => {
  const repo = await withUsers();
  await repo.save("a", "Other {{ ticket }}.");
  repo.git("worktree", "add", "../ledger", "prompt-versions");
  const ledger = repo.with({}, "../ledger");
  ledger.git("rm", "versions/a/@1.0.0.source.yaml");
  ledger.git("commit", "--amend", "--no-edit");
  repo.git("worktree", "remove", "../ledger");

  await repo.ok("doctor");
  await repo.ok("restore", "a@1.0.0");
  expect(await textOf(repo, "a")).toBe("Be kind. Sort {{ ticket }}.");
});
