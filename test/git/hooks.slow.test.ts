import { describe, expect, test } from "vitest";
import { CLI, cloneOf, newRemote, newRepo, type Project } from "../support/project.js";
import { GITS } from "./gits.js";

function hook(repo: Project, name: string, args: string) {
  repo.write(
    `.git/hooks/${name}`,
    `#!/bin/sh\necho ran >> .git/runs\nexec "${process.execPath}" "${CLI}" ${args}\n`,
    0o755,
  );
}

describe.each(GITS)("with $name", ({ env }) => {
  test("a pre-push hook can publish, under git's push and under ours", async () => {
    const remote = newRemote();
    const clone = cloneOf(remote, { env });
    hook(clone, "pre-push", "push");
    const published = () => cloneOf(remote).resolve("triage");

    await clone.save("triage", "Sort.");
    clone.git("push");
    expect([await published(), clone.read(".git/runs")]).toEqual(["1.0.0", "ran\nran\n"]);
    await clone.save("triage", "Sort well.");
    expect(await clone.ok("push")).toContain("1.0.1");
    expect(await published()).toBe("1.0.1");
  });

  test("a pre-commit hook that saves is refused at once, and nothing changes", async () => {
    const repo = newRepo(env);
    await repo.save("triage", "Sort.");
    const before = repo.refs();
    repo.writePrompt("triage", "Sort well.");

    hook(repo, "pre-commit", "save -m Hooked");
    expect((await repo.prompts("save", "-m", "Second")).stderr).toContain("run it from the post-commit hook");
    expect(() => repo.commitAll("Second")).toThrow("run it from the post-commit hook");
    hook(repo, "pre-commit", "save -m Hooked --no-verify");
    repo.git("reset", "-q");
    expect(() => repo.git("commit", "-am", "Second")).toThrow("run it from the post-commit hook");
    expect(repo.refs()).toBe(before);
  });

  test("a post-commit hook can save", async () => {
    const repo = newRepo(env);
    hook(repo, "post-commit", "save");
    await repo.save("triage", "Sort.");
    repo.writePrompt("triage", "Sort well.");
    repo.commitAll("Second");
    expect(await repo.resolve("triage")).toBe("1.0.1");
  });
});
