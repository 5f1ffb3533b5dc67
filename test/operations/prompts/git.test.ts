import { describe, expect, test } from "vitest";
import { ENGINES, newRepo, Project, promptText, scratch } from "../../support/project.js";

const FILE = "prompts/triage.prompt.yaml";

describe.each(ENGINES)("the %s engine", (engine) => {
  const grownRepo = () => {
    const repo = newRepo({ PROMPTS_GIT: engine });
    repo.write("src/app.txt", "one\n");
    repo.commitAll("Start");
    return repo;
  };

  test("leaves the user's staged and unstaged work as it was", async () => {
    const repo = grownRepo();
    repo.write("src/app.txt", "two\n");
    repo.git("add", "src/app.txt");
    repo.write("src/app.txt", "three\n");
    repo.write("untracked.txt", "");
    const work = () => [repo.git("status", "--porcelain"), repo.git("diff"), repo.git("diff", "--cached")];
    const before = work();

    await repo.save("triage", "Sort.");
    await repo.ok("mv", "triage", "sorting");

    expect(work()).toEqual(before);
    expect(repo.git("diff", "--name-only", "HEAD~2", "HEAD")).toBe("prompts/sorting.prompt.yaml");
    repo.expectSound();
  });

  test("works from a subfolder, with -C, on packed refs and on a detached HEAD", async () => {
    const repo = grownRepo();
    await repo.save("triage", "Sort.");
    repo.git("gc", "--quiet");
    repo.git("switch", "--detach");
    repo.writePrompt("triage", "Rank.");

    await repo.with({}, "src").ok("save", `../${FILE}`, "-m", "Rank");
    expect(await new Project(scratch(), repo.env).ok("-C", repo.dir, "resolve", "triage")).toBe("1.0.1\n");
    expect(repo.git("rev-list", "--count", "main..HEAD")).toBe("1");
    repo.expectSound();
  });

  test("commits to a linked worktree's own branch", async () => {
    const repo = grownRepo();
    const linked = new Project(`${scratch()}/linked`, repo.env);
    repo.git("worktree", "add", "-b", "topic", linked.dir);
    await linked.save("triage", "Sort.");

    expect(repo.git("rev-list", "--count", "main..topic")).toBe("1");
    expect(linked.git("status", "--porcelain")).toBe("");
    expect(await repo.resolve("triage")).toBe("1.0.0");
  });

  test("refuses while a merge is in progress", async () => {
    const repo = grownRepo();
    repo.git("switch", "-c", "topic");
    repo.writePrompt("triage", "Sort.");
    repo.commitAll("Topic");
    repo.git("switch", "main");
    repo.git("merge", "--no-ff", "--no-commit", "topic");
    expect(await repo.prompts("save", "-m", "Mid-merge")).toMatchObject({
      exit: 5,
      stderr: expect.stringContaining("merge is in progress"),
    });
  });

  test("sees no change in line ends that git converts", async () => {
    const repo = grownRepo();
    repo.git("config", "core.autocrlf", "true");
    repo.write(FILE, promptText("Sort.").replaceAll("\n", "\r\n"));
    await repo.ok("save", "-m", "First");

    expect(repo.git("status", "--porcelain")).toBe("");
    expect((await repo.json("status")).prompts).toMatchObject([{ state: "saved" }]);
  });

  test("with no identity says how to set one, and takes the environment's", async () => {
    const repo = newRepo({ PROMPTS_GIT: engine }).with({ HOME: scratch() });
    repo.writePrompt("triage", "Sort.");
    expect(await repo.prompts("save", "-m", "First")).toMatchObject({
      exit: 6,
      stderr: expect.stringContaining("git config"),
    });

    const named = repo.with({ GIT_AUTHOR_NAME: "Bot", GIT_AUTHOR_EMAIL: "bot@example.com" });
    expect((await named.json("save", "-m", "First")).saved[0].author).toEqual({
      name: "Bot",
      email: "bot@example.com",
    });
  });
});

describe("a pre-commit hook", () => {
  const hooked = async (script: string) => {
    const repo = newRepo();
    await repo.save("triage", "Sort.");
    repo.write(".git/hooks/pre-commit", `#!/bin/sh\n${script}\n`, 0o755);
    return repo;
  };

  test("that rewrites the file changes what is versioned", async () => {
    const repo = await hooked(`echo "temperature: 0" >> ${FILE} && git add ${FILE}`);
    expect(await repo.save("triage", "Rank.")).toContain("1.1.0");
    expect(await repo.ok("get", "triage")).toBe(repo.read(FILE));
    expect(repo.git("log", "-1", "--format=%b")).toBe("Prompt-Version: triage@1.1.0");
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("that fails stops a save or a delete, and --no-verify skips it", async () => {
    const repo = await hooked("echo 'not today' >&2; exit 1");
    const refs = repo.refs();
    expect(await repo.prompts("delete", "triage", "--yes")).toMatchObject({ exit: 6 });
    expect(repo.git("status", "--porcelain")).toBe("");

    repo.writePrompt("triage", "Rank.");
    expect(await repo.prompts("save", "-m", "Rank")).toMatchObject({
      exit: 6,
      stderr: expect.stringContaining("not today"),
    });
    expect(repo.refs()).toBe(refs);
    expect(await repo.ok("save", "-m", "Rank", "--no-verify")).toContain("1.0.1");
  });
});

test("a SHA-256 repo works through the installed git", async () => {
  const repo = new Project(scratch(), newRepo().env);
  repo.git("init", "--object-format=sha256");
  await repo.save("triage", "Sort.");
  await repo.ok("tag", "assign", "production");
  expect(await repo.resolve("triage:production")).toBe("1.0.0");
  repo.expectSound();
});

test("a ledger in a newer format is refused", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.git("switch", "prompt-versions");
  repo.write("format.json", '{"format": 2}');
  repo.commitAll("From a later release");
  repo.git("switch", "main");
  expect(await repo.prompts("get", "triage")).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("upgrade"),
  });
});
