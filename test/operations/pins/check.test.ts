import { expect, test } from "vitest";
import { cloneOf, newFolder, newRemote, newRepo, type Project } from "../../support/project.js";
import { filesAround, pinnedRepo } from "./support.js";

/** A team with triage and reply at 1.0.0 on main, and a developer on a new branch. */
async function newTeam() {
  const remote = newRemote();
  const dev = cloneOf(remote);
  dev.writePrompt("triage", "Sort {{ ticket }}.");
  dev.writePrompt("reply", "Answer {{ ticket }}.");
  await dev.ok("save", "-m", "First");
  dev.git("push");
  await dev.ok("push");
  dev.git("switch", "-c", "feature");
  return { remote, dev };
}

/** The developer's branch as a CI job has it: one commit, a detached HEAD, and no git identity. */
function pullRequest(remote: Project, dev: Project) {
  dev.git("push", "origin", "HEAD:refs/pull/1/head");
  const job = newFolder({ CI: "true" });
  job.write("../home/.gitconfig", "");
  job.git("init");
  job.git("remote", "add", "origin", `file://${remote.dir}`);
  job.git("fetch", "--depth=1", "origin", "+refs/pull/1/head:refs/remotes/pull/1/head");
  job.git("checkout", "--detach", "pull/1/head");
  return job;
}

test("a pull request at depth 1 shows each bump, and --max-bump fails only the breaking one", async () => {
  const { remote, dev } = await newTeam();
  dev.writePrompt("triage", "Sort {{ ticket }} for {{ product }}.");
  dev.writePrompt("reply", "Answer {{ ticket }}.", "model: openai/gpt-4o");
  dev.writePrompt("greet", "Hello.");
  dev.commitAll("Edit");
  const job = pullRequest(remote, dev);
  const before = filesAround(job);

  const shown = await job.ok("check");
  expect(shown).toContain("greet 1.0.0 (first version)\nreply 1.0.0 → 1.1.0 (minor)");
  expect(shown).toContain("triage 1.0.0 → 2.0.0 (major)");
  const { exit, stdout } = await job.prompts("check", "--max-bump", "minor", "--json");
  expect(exit).toBe(1);
  expect(JSON.parse(stdout).errors).toMatchObject([
    { file: "prompts/triage.prompt.yaml", message: expect.stringContaining("product") },
  ]);
  expect(filesAround(job)).toEqual(before);
  expect(job.git("for-each-ref", "refs/heads")).toBe("");
});

test("a rename passes as a rename, and a deletion is a breaking change", async () => {
  const { remote, dev } = await newTeam();
  await dev.ok("mv", "triage", "sorter");
  await dev.ok("delete", "reply", "--yes");
  dev.git("commit", "--allow-empty", "-m", "Later work");
  const job = pullRequest(remote, dev);

  expect(await job.json("check", "--strict")).toMatchObject({
    prompts: [],
    retirements: [{ name: "reply" }, { name: "triage", movedTo: "sorter" }],
  });
  expect(await job.prompts("check", "--max-bump", "minor")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("deleting reply"),
  });
});

test("a branch is not blamed for what main did since, and its own edit is measured from where it started", async () => {
  const { remote, dev } = await newTeam();
  dev.writePrompt("reply", "Answer {{ ticket }} kindly.");
  dev.commitAll("Be kind");
  const lead = cloneOf(remote);
  for (const name of ["triage", "reply", "extra"]) lead.writePrompt(name, "Handle {{ mail }}.");
  await lead.ok("save", "-m", "Take mail");
  lead.git("push");
  await lead.ok("push");

  const job = pullRequest(remote, dev);
  expect(await job.json("check", "--max-bump", "patch")).toMatchObject({
    prompts: [{ name: "reply", state: "behind", version: "1.0.0", next: null, bump: "patch" }],
    warnings: [
      { file: "prompts/reply.prompt.yaml", message: expect.stringContaining("lacks the change of 2.0.0") },
    ],
  });
  expect((await job.prompts("check", "--strict")).exit).toBe(1);
});

test("a file removed with plain git is a warning, as that deletes nothing", async () => {
  const { remote, dev } = await newTeam();
  dev.git("rm", "prompts/reply.prompt.yaml");
  dev.commitAll("Drop reply");
  const { warnings } = await pullRequest(remote, dev).json("check");
  expect(warnings).toMatchObject([{ message: "it is missing, which deletes nothing" }]);
});

test("one run reports an invalid file, a pin that does not resolve and a stale lock", async () => {
  const repo = await pinnedRepo();
  repo.write("prompts/broken.prompt.yaml", "messages: [\n");
  repo.write("prompts.config.yaml", "pins:\n  triage: 3.X.X\n");
  const { exit, stdout, stderr } = await repo.prompts("check");
  expect({ exit, stdout }).toEqual({ exit: 1, stdout: "Failed, with 4 errors.\n" });
  for (const words of [
    "broken.prompt.yaml:1",
    "no version that matches 3.X.X",
    "is not in prompts.lock",
    "no longer pinned",
  ])
    expect(stderr).toContain(words);

  repo.write("prompts.config.yaml", "pins: [\n");
  expect(await repo.prompts("check")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("prompts.config.yaml:1"),
  });
});

test("an installed folder is held to the lock only when it is committed", async () => {
  const repo = await pinnedRepo();
  repo.write(".prompts/triage.json", "edited");
  await repo.ok("check");
  repo.commitAll("Commit the folder");
  expect(await repo.prompts("check")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining(".prompts/triage.json"),
  });
});

test("--strict fails a warning, also in a file that is saved already", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.", "temprature: 1");
  expect(await repo.prompts("check")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("temprature"),
  });
  expect((await repo.prompts("check", "--strict")).exit).toBe(1);
});

test("under GitHub Actions each problem is one escaped annotation, and stdout holds only the result", async () => {
  const repo = newRepo({ GITHUB_ACTIONS: "true" });
  await repo.save("a,100%", "Sort {{ ticket }}.");
  repo.writePrompt("a,100%", "Sort {{ ticket }} for {{ product }}.");
  repo.write("prompts/b.prompt.yaml", 'prompt: Hi\n"x\\n::error::forged": 1\n');

  const json = await repo.prompts("check", "--max-bump", "minor", "--json");
  expect(JSON.parse(json.stdout).ok).toBe(false);
  expect(json.stderr.trimEnd().split("\n")).toEqual([
    expect.stringMatching(
      /^::warning file=prompts\/b\.prompt\.yaml,line=2,col=\d+,title=prompts check::unknown field/,
    ),
    expect.stringMatching(
      /^::error file=prompts\/a%2C100%25\.prompt\.yaml,title=prompts check::a,100%25 has a major change.*%0A/,
    ),
  ]);

  const markdown = await repo.prompts("check", "--max-bump", "minor", "--markdown");
  expect(markdown.stdout).toMatch(/^## Prompts\n\nFailed, with 1 error and 1 warning\.\n\n- \*\*Error:\*\*/);
  expect(markdown.stdout).toContain("### `a,100%` 1.0.0 → 2.0.0");
  expect(markdown.stdout).toContain("```diff");
  expect((markdown.stdout + markdown.stderr).match(/^\s*::/gm)).toHaveLength(2);
});

test("a summary stays short enough to post, however long the diffs", async () => {
  const repo = newRepo();
  repo.writePrompt(
    "long",
    Array.from({ length: 5000 }, (_, line) => `Rule number ${line} applies.`).join("\n"),
  );
  repo.writePrompt("short", "Hello.");
  const summary = await repo.ok("check", "--markdown");
  expect(summary.length).toBeLessThan(65_536);
  expect(summary).toContain("Hello.");
  expect(summary).toContain("### Too long to show\n\n- `long`");
});
