import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cloneOf, newFolder, newRemote, newRepo, type Project, scratch } from "../support/project.js";
import { CURRENT_GIT, GITS } from "./gits.js";

/** The git commands that a prompts command starts. */
async function gitRunsOf(repo: Project, ...args: string[]) {
  const trace = join(scratch(), "trace");
  await repo.with({ GIT_TRACE: trace }).ok(...args);
  const text = statSync(trace, { throwIfNoEntry: false }) ? readFileSync(trace, "utf8") : "";
  return Array.from(text.matchAll(/built-in: git (\S+)/g), ([, command]) => command);
}

function signWithSsh(repo: Project) {
  const key = join(scratch(), "key");
  execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", key]);
  repo.write(".git/signers", `* ${readFileSync(`${key}.pub`)}`);
  const settings = {
    "commit.gpgSign": "true",
    "gpg.format": "ssh",
    "user.signingKey": key,
    "gpg.ssh.allowedSignersFile": join(repo.dir, ".git/signers"),
  };
  for (const setting of Object.entries(settings)) repo.git("config", ...setting);
}

describe.each(GITS)("with $name", ({ env }) => {
  test("a save asks git one question, and a read asks none", async () => {
    const repo = newRepo(env);
    repo.writePrompt("triage", "Sort.");
    expect(await gitRunsOf(repo, "save", "-m", "First", "--tag", "staging")).toEqual(["config"]);
    for (const read of [["get", "triage"], ["status"], ["list"], ["log"]])
      expect(await gitRunsOf(repo, ...read)).toEqual([]);
  });

  test("the identity is git's, also from an include that matches through a link", async () => {
    const repo = newRepo(env);
    const home = repo.env.HOME ?? "";
    symlinkSync(dirname(repo.dir), join(home, "jobs"));
    repo.write("../home/job.cfg", "[user]\nemail = dev@job.example\n");
    repo.git("config", "--global", "includeIf.gitdir:~/jobs/.path", "~/job.cfg");
    const linked = repo.with({ PWD: join(home, "jobs", basename(repo.dir)) });

    await linked.save("triage", "Sort.");
    expect(linked.git("config", "user.email")).toBe("dev@job.example");
    expect(repo.git("log", "--all", "--format=%ae")).toBe("dev@job.example\ndev@job.example");
  });

  test("a hook is run when only git itself can find the config that names it", async () => {
    const repo = newRepo(env);
    const real = execFileSync("sh", ["-c", "command -v git"], { env: repo.env, encoding: "utf8" }).trim();
    const base = dirname(repo.dir);
    repo.write(
      "../bin/git",
      `#!/bin/sh\nunset GIT_CONFIG_NOSYSTEM\nGIT_CONFIG_SYSTEM=${base}/system exec ${real} "$@"\n`,
      0o755,
    );
    repo.write("../system", `[core]\nhooksPath = ${base}/hooks\n`);
    repo.write("../hooks/pre-commit", "#!/bin/sh\necho company rule; exit 1\n", 0o755);
    repo.writePrompt("triage", "Sort.");

    const { stderr } = await repo
      .with({ PATH: `${base}/bin:${repo.env.PATH}` })
      .prompts("save", "-m", "First");
    expect(stderr).toContain("company rule");
    expect(repo.refs()).toBe("");
  });

  test("a repo that git does not trust can be read, and not written until it is marked safe", async () => {
    const repo = newRepo(env);
    await repo.save("triage", "Sort.");
    const [stranger, before] = [repo.with({ GIT_TEST_ASSUME_DIFFERENT_OWNER: "1" }), repo.refs()];
    repo.writePrompt("triage", "Sort well.");

    for (const write of [
      ["save", "-m", "Second"],
      ["tag", "create", "beta"],
    ]) {
      const { stderr } = await stranger.prompts(...write);
      expect(stderr).toMatch(/dubious ownership.*--add safe\.directory/s);
    }
    expect([repo.refs(), await stranger.resolve("triage")]).toEqual([before, "1.0.0"]);
    repo.git("config", "--global", "safe.directory", repo.dir);
    await stranger.ok("save", "-m", "Second");
  });

  test("ledger and tag commits are signed, replayed ones too, and a read signs nothing", async () => {
    const remote = newRemote();
    const [ann, bob] = [cloneOf(remote, { env }), cloneOf(remote, { env })];
    await bob.save("other", "Other.");
    signWithSsh(ann);
    await ann.save("triage", "Sort.");
    await ann.ok("tag", "assign", "staging", "triage");
    await bob.ok("push");
    ann.git("fetch", "-q");
    expect(await gitRunsOf(ann, "list")).toEqual([]);
    await ann.ok("push");

    const signatures = (branch: string) =>
      ann.git("log", "--format=%G?", `origin/${branch}`).replaceAll("\n", "");
    expect(signatures("prompt-versions")).toMatch(/^G+N$/);
    expect(signatures("prompt-tags/staging")).toMatch(/^G+$/);
    expect(await cloneOf(remote).resolve("triage:staging")).toBe("1.0.0");
    ann.expectSound();
  });

  test("a branch that another worktree has checked out is not moved", async () => {
    const repo = newRepo(env);
    await repo.save("triage", "Sort.");
    repo.git("worktree", "add", "-q", "../led", "prompt-versions");
    const before = repo.refs();
    repo.writePrompt("triage", "Sort well.");

    const stderr = expect.stringContaining(`prompt-versions is checked out in ${join(repo.dir, "../led")}`);
    expect(await repo.prompts("save", "-m", "Second")).toMatchObject({ exit: 5, stderr });
    expect(repo.refs()).toBe(before);
    repo.git("-C", "../led", "switch", "-q", "--detach");
    await repo.ok("save", "-m", "Second");
  });

  test("in a repo that a group shares, our files are the group's too", async () => {
    const repo = newFolder(env);
    repo.git("init", "-q", "--shared=group");
    repo.write("prompts.config.yaml", "protectedTags: [production]\n");
    await repo.save("triage", "Sort.");
    const state = join(repo.dir, ".git/prompts");
    chmodSync(state, 0o755);
    await repo.save("triage", "Sort well.");

    const paths = ["", ...readdirSync(state, { recursive: true, encoding: "utf8" })];
    expect(paths.length).toBeGreaterThan(2);
    expect(paths.filter((path) => (statSync(join(state, path)).mode & 0o060) !== 0o060)).toEqual([]);
  });
});

test.skipIf(process.getuid?.() !== 0)("root leaves nothing of its own in another user's repo", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  repo.writePrompt("triage", "Sort.");
  execFileSync("chown", ["-R", "65534:65534", repo.dir]);

  expect((await repo.prompts("save", "-m", "First")).stderr).toContain("dubious ownership");
  await repo.ok("status");
  expect(execFileSync("find", [repo.dir, "-user", "root"], { encoding: "utf8" })).toBe("");
});

describe.skipIf(!CURRENT_GIT)("what only a current git has", () => {
  test("hooks in the config run, unless they are turned off", async () => {
    const repo = newRepo(CURRENT_GIT);
    repo.git("config", "hook.lint.event", "pre-commit");
    repo.git("config", "hook.lint.command", "echo no tabs; false");
    repo.git("config", "hook.ticket.event", "commit-msg");
    repo.git("config", "hook.ticket.command", "echo Ticket-7 >>");
    repo.writePrompt("triage", "Sort.");
    expect((await repo.prompts("save", "-m", "First")).stderr).toContain("no tabs");

    repo.git("config", "hook.lint.enabled", "false");
    await repo.ok("save", "-m", "First");
    expect(repo.git("log", "--format=%B")).toContain("Ticket-7");
  });

  test("housekeeping leaves an incremental multi-pack-index whole", async () => {
    const repo = newRepo(CURRENT_GIT);
    for (let round = 0; round < 20; round++) {
      repo.write("file", `${round}`);
      repo.commitAll("Change");
      repo.git("repack", "-dq");
    }
    repo.git("multi-pack-index", "write", "--incremental");
    const packs = readdirSync(join(repo.dir, ".git/objects/pack"));

    await repo.save("triage", "Sort.");
    expect(readdirSync(join(repo.dir, ".git/objects/pack"))).toEqual(packs);
    repo.expectSound();
  });

  test("git is asked for its upkeep once packs are many", async () => {
    const repo = newRepo(CURRENT_GIT);
    for (const setting of [
      ["maintenance.auto", "true"],
      ["maintenance.autoDetach", "false"],
      ["gc.autoPackLimit", "2"],
    ])
      repo.git("config", ...setting);
    for (let round = 0; round < 3; round++) {
      repo.write("file", `${round}`);
      repo.git("add", "file");
      repo.git("repack", "-dq");
    }
    repo.writePrompt("triage", "Sort.");
    expect(await gitRunsOf(repo, "save", "-m", "First")).toContain("maintenance");
    repo.expectSound();
  });

  test.for([
    ["reftable", "sha1"],
    ["files", "sha256"],
    ["reftable", "sha256"],
  ])("a team works in %s repos with %s", async ([refs, hash]) => {
    const env = { ...CURRENT_GIT, GIT_DEFAULT_REF_FORMAT: refs, GIT_DEFAULT_HASH: hash };
    const remote = newFolder(env);
    remote.git("init", "-q", "--bare");
    const ann = newRepo(env);
    ann.git("remote", "add", "origin", remote.dir);
    await ann.save("triage", "Sort.");
    ann.git("push", "-q", "origin", "main");
    const bob = cloneOf(remote, { env });
    await ann.ok("tag", "assign", "production", "triage");
    await bob.save("other", "Other.");
    for (const person of [bob, ann]) await person.ok("push");
    await bob.ok("pull");

    expect(bob.git("rev-parse", "--show-ref-format", "--show-object-format")).toBe(`${refs}\n${hash}`);
    expect([await bob.resolve("triage:production"), await ann.resolve("other")]).toEqual(["1.0.0", "1.0.0"]);
    ann.git("worktree", "add", "-q", "../led", "prompt-versions");
    ann.writePrompt("triage", "Sort well.");
    expect((await ann.prompts("save", "-m", "Second")).stderr).toContain("is checked out in");
    for (const repo of [ann, bob, remote]) repo.expectSound();
  });
});
