import { expect, test } from "vitest";
import { CLI, newRepo, type Project } from "../../support/project.js";

function hook(repo: Project, name: string, command: string) {
  repo.write(`.git/hooks/${name}`, `#!/bin/sh\n"${process.execPath}" "${CLI}" ${command}\n`, 0o755);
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
