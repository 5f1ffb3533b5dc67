import { expect, test } from "vitest";
import { CLI, newRepo, type Project } from "../../support/project.js";

function hook(repo: Project, name: string, command: string, before = "") {
  repo.write(`.git/hooks/${name}`, `#!/bin/sh\n${before}"${process.execPath}" "${CLI}" ${command}\n`, 0o755);
}

test.each(["--ff-only", "--no-ff"])(
  "save in post-merge versions what `git merge %s` brought",
  async (how) => {
    const repo = newRepo();
    await repo.save("g", "Greet them.");
    repo.git("switch", "-c", "side");
    repo.writePrompt("g", "Greet them warmly.");
    repo.commitAll("Warmer");
    repo.git("switch", "main");
    hook(repo, "post-merge", "save");

    repo.git("merge", how, "--no-edit", "side");
    expect(await repo.resolve("g")).toBe("1.0.1");
  },
);

test("check --staged in pre-commit judges what `git commit` takes", async () => {
  const repo = newRepo();
  await repo.save("g", "Greet them.");
  hook(repo, "pre-commit", "check --staged");
  repo.write("prompts/g.prompt.yaml", "prompt: [");
  expect(() => repo.git("commit", "-am", "Broken")).toThrow(/g\.prompt\.yaml/);

  repo.write("notes.txt", "");
  repo.git("add", "notes.txt");
  repo.git("commit", "-m", "Notes");
  expect(repo.git("log", "-1", "--format=%s")).toBe("Notes");
});

test.each([
  ["check", "main"],
  ["check --staged", "main"],
  ["check --staged", "side"],
])("%s in pre-commit lets a rename through on %s", async (command, branch) => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.commitAll("Start");
  await repo.save("g", "Greet them.");
  repo.git("switch", "-C", branch);
  hook(repo, "pre-commit", command);

  await repo.built().ok("mv", "g", "h");
  expect(repo.git("log", "-1", "--format=%s")).toBe("Rename g to h");
});

test("a save is refused in the pre-commit of a plain `git commit`, and works in its post-commit", async () => {
  const repo = newRepo();
  await repo.save("g", "Greet them.");
  repo.writePrompt("g", "Greet them warmly.");
  repo.git("add", "prompts");
  const commit = () => repo.git("commit", "--date=2020-01-01T00:00:00Z", "-m", "Warmer");
  hook(repo, "pre-commit", "save --no-verify -m Hook");
  expect(commit).toThrow(/post-commit/);
  expect(await repo.resolve("g")).toBe("1.0.0");

  hook(repo, "pre-commit", "--version");
  hook(repo, "post-commit", "save -m Hook");
  repo.writePrompt("k", "Keep calm.");
  repo.git("commit", "-m", "Warmer");
  expect([await repo.resolve("g"), await repo.resolve("k")]).toEqual(["1.0.1", "1.0.0"]);
});

// With `exec`, no process has the hook's name.
test.each(["", "exec "])(
  "HEAD's date does not hide a pre-commit hook of the form `%sprompts save`",
  async (form) => {
    const repo = newRepo();
    await repo.save("g", "Greet them.");
    const sameSecond = `--date=${repo.git("log", "-1", "--format=%aI")}`;
    const refs = repo.refs();
    repo.writePrompt("g", "Greet them warmly.");
    repo.git("add", "prompts");
    hook(repo, "pre-commit", "save --no-verify -m Hook", form);
    for (const flag of ["--amend", sameSecond])
      expect(() => repo.git("commit", flag, "-m", "Warmer"), flag).toThrow(/post-commit/);
    expect(repo.refs()).toBe(refs);

    hook(repo, "pre-commit", "--version");
    hook(repo, "post-commit", "save -m Hook", form);
    repo.writePrompt("k", "Keep calm.");
    repo.git("commit", "--amend", "-m", "Warmer");
    expect(await repo.resolve("k")).toBe("1.0.0");
  },
);

test("the hook's name decides, whatever was staged and when", async () => {
  const repo = newRepo();
  repo.write("notes", "One.");
  repo.commitAll("Notes");
  repo.writePrompt("g", "Greet them.");
  hook(repo, "commit-msg", "save --no-verify -m Hook");
  expect(() => repo.git("commit", "--amend", "-m", "Reworded")).toThrow(/post-commit/);

  hook(repo, "commit-msg", "--version");
  hook(repo, "post-commit", "save -m Hook", "git add prompts\n");
  repo.git("commit", "--amend", "-m", "Reworded");
  expect(await repo.resolve("g")).toBe("1.0.0");
});
