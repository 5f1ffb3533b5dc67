import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { newRepo, promptText } from "../../support/project.js";
import { repoWithHistory, TWO_MESSAGES } from "../../support/stories.js";

const FILE = "prompts/triage.prompt.yaml";

test("a comment is a commit, and no version", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.write(FILE, `# Owned by support\n${repo.read(FILE)}`);

  expect(await repo.json("save", "-m", "Name the owner")).toMatchObject({ saved: [], committed: ["triage"] });
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await repo.ok("save")).toBe("Nothing to save.\n");
});

test("status and a dry run tell the version that saving gives, and change nothing", async () => {
  const repo = await repoWithHistory();
  repo.writePrompt("triage", "Rank {{ ticket }} for {{ product }}.", "model: openai/gpt-4o");
  repo.writePrompt("reply", "Reply.");
  const refs = repo.refs();

  expect((await repo.json("status")).prompts).toMatchObject([
    { name: "reply", state: "new", next: "1.0.0" },
    { name: "triage", state: "modified", version: "2.0.0", next: "2.0.1" },
  ]);
  expect(await repo.ok("save", "--dry-run", "--tag", "canary")).toContain("Would save triage 2.0.1");
  expect(repo.refs()).toBe(refs);
});

test.each([
  ["invalid YAML", "messages:\n  - role: user\n   content: [", /:3/],
  ["a temperature of 3", promptText("Hi", "temperature: 3"), /:1.*temperature/],
  ["a duplicate key", promptText("Hi", "model: a\nmodel: b"), /:2.*model/],
  [
    "conflict markers",
    promptText("Hi", "<<<<<<< HEAD\nmodel: a\n=======\nmodel: b\n>>>>>>> topic"),
    /:1.*conflict/,
  ],
  ["an unclosed tag", promptText("{% if vip %}Hi"), /:4.*if/],
])("%s in one file stops the save of all", async (_, text, place) => {
  const repo = newRepo();
  repo.writePrompt("good", "Hi");
  repo.write("prompts/bad.prompt.yaml", text);

  const { exit, stderr } = await repo.prompts("save", "-m", "Both");
  expect({ exit, refs: repo.refs() }).toEqual({ exit: 4, refs: "" });
  expect(stderr).toMatch(new RegExp(`prompts/bad.prompt.yaml${place.source}`));
});

test("an unknown field warns, and --strict refuses it", async () => {
  const repo = newRepo();
  repo.writePrompt("triage", "Sort.", "temprature: 0.2");
  expect(await repo.prompts("save", "-m", "First", "--strict")).toMatchObject({ exit: 4 });
  expect(await repo.prompts("save", "-m", "First")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("temperature"),
  });
});

test("a script that gives no message is told so", async () => {
  const repo = newRepo();
  repo.writePrompt("triage", "Sort.");
  expect(await repo.prompts("save")).toMatchObject({ exit: 2, stderr: expect.stringContaining("-m") });
});

test("--bump raises a bump, and never lowers one", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.writePrompt("triage", "Rank.");
  expect(await repo.ok("save", "-m", "Rank", "--bump", "minor")).toContain("1.1.0 (minor, raised by --bump)");
  repo.writePrompt("triage", "Rank {{ ticket }}.");
  expect(await repo.ok("save", "-m", "Ticket", "--bump", "patch")).toContain("2.0.0");
});

test("a plain git commit, and its revert, are versioned with their own author and message", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.writePrompt("triage", "Rank.");
  repo.git("commit", "-am", "Rank instead", "--author", "Editor <editor@example.com>");
  const commit = repo.git("rev-parse", "HEAD");
  repo.write("README.md", "Later work");
  repo.commitAll("Unrelated");

  expect(await repo.ok("status")).toContain("committed, not versioned");
  expect((await repo.json("save")).saved).toMatchObject([
    { version: "1.0.1", message: "Rank instead", author: { name: "Editor" }, commit },
  ]);
  repo.git("revert", "--no-edit", commit);
  expect((await repo.json("save")).saved).toMatchObject([
    { version: "1.0.2", message: expect.stringMatching(/^Revert/) },
  ]);
});

test("with nothing to save, --tag takes only the versions of this very commit", async () => {
  const repo = newRepo();
  await repo.save("old", "Old.");
  await repo.save("fresh", "Fresh.");

  expect((await repo.json("save", "--tag", "staging")).tagged).toMatchObject([
    { name: "fresh", moved: true },
  ]);
  expect((await repo.json("save", "old", "--tag", "staging")).tagged).toMatchObject([
    { name: "old", moved: true },
  ]);
});

test("a file from an old branch is refused until it has the newest change", async () => {
  const repo = newRepo();
  repo.write(FILE, TWO_MESSAGES("Be brief.", "Sort this."));
  await repo.ok("save", "-m", "First");
  repo.git("branch", "old");
  repo.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await repo.ok("save", "-m", "Kinder");
  repo.git("switch", "old");

  expect(await repo.prompts("save")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("already superseded by 1.0.1"),
  });
  repo.write(FILE, TWO_MESSAGES("Be brief.", "Rank this."));
  expect(await repo.prompts("save", "-m", "Rank")).toMatchObject({
    exit: 5,
    stderr: expect.stringMatching(/lacks the change of 1\.0\.1[\s\S]*git merge/),
  });
  repo.write(FILE, TWO_MESSAGES("Be kind.", "Rank this."));
  expect(await repo.ok("save", "-m", "Rank")).toContain("1.0.2");
});

test("a file that once held the newest text is taken after its commit was rewritten", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  await repo.save("triage", "Rank.");
  repo.git("commit", "--amend", "-m", "Reworded");
  repo.writePrompt("triage", "Order.");
  repo.commitAll("Order");
  expect(await repo.ok("save")).toContain("1.0.2");
});

test("off the release branch a save only commits, and --release makes the version", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  await repo.save("triage", "Sort.");
  repo.git("switch", "-c", "topic");

  expect(await repo.save("triage", "Rank.")).toMatch(
    /Committed triage\. Versions are made on main[\s\S]*triage 1\.0\.1/,
  );
  expect(await repo.resolve("triage")).toBe("1.0.0");
  expect(await repo.prompts("save", "--tag", "staging")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("--release"),
  });
  expect(await repo.ok("save", "--release")).toContain("Saved triage 1.0.1");
});

test("a fix on an older line reaches its pins, and leaves the newest alone", async () => {
  const repo = await repoWithHistory();
  const fix = (content: string) => repo.writePrompt("triage", content, "model: openai/gpt-4o");

  fix("Sort {{ ticket }} by {{ rule }}.");
  expect(await repo.prompts("save", "-m", "Rule", "--base", "1")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("outside line 1"),
  });
  fix("Sort {{ ticket }} now.");
  expect(await repo.ok("save", "-m", "Fix", "--base", "1")).toContain("1.1.1");
  expect([
    await repo.resolve("triage@1"),
    await repo.resolve("triage"),
    await repo.resolve("triage:5"),
  ]).toEqual(["1.1.1", "2.0.0", "1.1.1"]);

  fix("Sort {{ ticket }} soon.");
  expect(await repo.prompts("save", "-m", "More")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("prompts restore triage"),
  });
  expect(await repo.ok("save", "-m", "More", "--base", "1")).toContain("1.1.2");
  await repo.ok("restore", "triage");
  expect(repo.read(FILE)).toBe(await repo.ok("get", "triage@2.0.0"));
  expect(await repo.resolve("triage")).toBe("2.0.0");
});

test("a line break in a message cannot forge a trailer", async () => {
  const repo = newRepo();
  repo.writePrompt("triage", "Sort.");
  await repo.ok("save", "-m", "First\n\nPrompt-Version: other@9.9.9");
  repo.write(FILE, `# Note\n${repo.read(FILE)}`);
  await repo.ok("save", "-m", "Second\n\nprompt-version: other@9.9.9");
  expect(repo.git("log", "--format=%(trailers:key=Prompt-Version,valueonly)").trim()).toBe("triage@1.0.0");
});

test.each([
  "fix: a subject that looks like a trailer",
  "Subject\n\nA body.\nSee: the ticket",
  "Subject\n\nSigned-off-by: A <a@example.com>\nCo-authored-by: B <b@example.com>",
  "Subject\n\nA body.\n\nRefs: a long value\n  that is folded",
  "Subject\n\nSigned-off-by: A <a@example.com>\n[with a remark]",
])("the message %j gets its trailer as git would add it", async (message) => {
  const repo = newRepo();
  repo.writePrompt("triage", "Sort.");
  await repo.ok("save", "-m", message);
  repo.git("commit", "--allow-empty", "-m", message, "--trailer", "Prompt-Version: triage@1.0.0");
  expect(repo.git("log", "-1", "--format=%B", "HEAD~")).toBe(repo.git("log", "-1", "--format=%B"));
  expect(await repo.json("log", "triage")).toMatchObject([{ message }]);
});

test.each([
  ["true", ["100755", "100644"]],
  ["false", ["100644", "100644"]],
])("with core.fileMode=%s, an edit is committed with the mode that git sees", async (fileMode, expected) => {
  const repo = newRepo();
  repo.git("config", "core.fileMode", fileMode);
  await repo.save("triage", "Sort.");
  const modes = [];
  for (const mode of [0o755, 0o644]) {
    repo.writePrompt("triage", `Sort ${mode}.`);
    chmodSync(`${repo.dir}/${FILE}`, mode);
    await repo.ok("save", "-m", "Edit");
    expect(repo.git("status", "--porcelain")).toBe("");
    modes.push(repo.git("ls-tree", "--format=%(objectmode)", "HEAD", FILE));
  }
  expect(modes).toEqual(expected);
});

test("pre-commit is told the author, as by git", async () => {
  const repo = newRepo();
  repo.write(
    ".git/hooks/pre-commit",
    '#!/bin/sh\necho "$GIT_AUTHOR_NAME <$GIT_AUTHOR_EMAIL>" > .git/told\n',
    0o755,
  );
  await repo.save("triage", "Sort.");
  expect(repo.read(".git/told").trim()).toBe(repo.git("log", "-1", "--format=%an <%ae>"));
});

test("an ignored or linked file is named, never skipped silently", async () => {
  const repo = newRepo();
  repo.write(".gitignore", "secret.*\n");
  repo.writePrompt("secret", "Hidden.");
  repo.writePrompt("real", "Real.");
  symlinkSync("real.prompt.yaml", `${repo.dir}/prompts/link.prompt.yaml`);

  const { exit, stdout, stderr } = await repo.prompts("save", "-m", "All");
  expect({ exit, stdout }).toEqual({ exit: 0, stdout: "Saved real 1.0.0 (first version)\n  inputs: none\n" });
  expect(stderr).toMatch(/link\.prompt\.yaml.*symbolic link[\s\S]*secret\.prompt\.yaml.*git ignores it/);
  expect(await repo.prompts("save", "secret", "-m", "Named")).toMatchObject({ exit: 4 });
});

test("names that differ only by letter case are refused", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  rmSync(`${repo.dir}/${FILE}`);
  repo.writePrompt("Triage", "Other.");
  expect(await repo.prompts("save", "-m", "Twin")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("letter case"),
  });
});

test("a name with spaces and accents works in either Unicode form, and so does .YML", async () => {
  const repo = newRepo();
  const name = "équipe/café au lait";
  repo.write(`prompts/${name.normalize("NFD")}.prompt.YML`, promptText("Salut."));
  await repo.ok("save", "-m", "First");

  expect((await repo.json("list"))[0].name).toBe(name);
  expect([await repo.resolve(`${name}@1`), await repo.resolve(name.normalize("NFD"))]).toEqual([
    "1.0.0",
    "1.0.0",
  ]);
  expect(repo.git("status", "--porcelain")).toBe("");
});

test.each([
  ["NFC", "NFD"],
  ["NFD", "NFC"],
])("the config may name the folder in %s where the disk has %s", async (inConfig, onDisk) => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", `dir: ${"modèles".normalize(inConfig)}`);
  repo.write(`${"modèles".normalize(onDisk)}/salut.prompt.yaml`, promptText("Salut."));
  expect((await repo.json("save", "-m", "First")).saved).toMatchObject([{ name: "salut" }]);
});
