import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { UsageError } from "../../src/base/errors.js";
import { identity, signature } from "../../src/git/model/identity.js";
import { DEV, ENGINES, Folder, newRepo, useEngine } from "./support.js";

function commitOf(tree: string, message = "Save\n") {
  return { tree, parents: [], author: DEV, committer: DEV, message };
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("a plain commit is the one that git would write, whatever a name holds", async () => {
    const repo = newRepo();
    const git = await repo.open();
    const { tree } = repo.draft({ a: "1" });
    const date = `${DEV.seconds} ${DEV.zone}`;
    const expected = repo.bytes(["commit-tree", tree], "Save\n", {
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_DATE: date,
    });

    expect(await git.preCommit(tree)).toBeUndefined();
    expect(await git.createCommit(commitOf(tree), { verify: true })).toBe(expected.toString().trim());
    for (const name of ["", "<>", "A <b>\nparent c\0"]) {
      const author = signature({ name, email: name }, new Date(-5000));
      await git.createCommit({ ...commitOf(tree), author }, { verify: true });
    }
    expect(repo.fsck()).toBe("");
  });

  test("the identity comes from the environment, then the role, the user and the other role", async () => {
    const repo = newRepo();
    const git = await repo.open();
    repo.git("config", "committer.name", "Release");
    vi.stubEnv("GIT_AUTHOR_EMAIL", "author@example.com");
    expect(await identity(git, "author")).toMatchObject({ name: "Dev", email: "author@example.com" });
    expect(await identity(git, "committer")).toMatchObject({ name: "Release", email: "dev@example.com" });

    new Folder(process.env.HOME).write({ ".gitconfig": "" });
    expect(await identity(git, "committer")).toMatchObject({ name: "Release", email: "author@example.com" });

    vi.stubEnv("GIT_AUTHOR_EMAIL", undefined);
    await expect(identity(git, "author")).rejects.toMatchObject({
      code: "storage",
      hint: expect.stringContaining("git config --global user.email"),
    });
  });
});

describe("dates in the environment", () => {
  useEngine();

  test.each([
    "1700000000 +0530",
    "@1700000000 -0800",
    "1700000000",
    "2024-05-01T12:00:00Z",
    "2024-05-01T12:00:00.250-03:30",
    "2024-05-01T12:00:00+02",
    "2024-05-01T12:00:00 +0200",
    "2024-05-01 12:00:00 +0200",
    "2024-05-01 12:00:00",
    "Wed, 1 May 2024 12:00:00 -0400",
    "Wed May 1 12:00:00 2024 +0100",
  ])("%s is read as git reads it", async (date) => {
    const repo = newRepo();
    vi.stubEnv("GIT_AUTHOR_DATE", date);
    const { seconds, zone } = await identity(await repo.open(), "author");
    expect(`Dev <dev@example.com> ${seconds} ${zone}`).toBe(repo.git("var", "GIT_AUTHOR_IDENT"));
  });

  test("what is no date is refused by name", async () => {
    vi.stubEnv("GIT_COMMITTER_DATE", "soon");
    await expect(identity(await newRepo().open(), "committer")).rejects.toThrow(UsageError);
  });
});

describe.each([undefined, "system"])("hooks and signing with PROMPTS_GIT=%s", (engine) => {
  useEngine(engine);

  test("pre-commit sees only the tree being saved, and talks to stderr", async () => {
    const repo = newRepo();
    const head = repo.commit({ a: "1", mine: "1" });
    repo.write({ a: "2", mine: "2" });
    repo.git("add", "mine");
    repo.git("config", "core.hooksPath", "my hooks");
    repo.hook("pre-commit", "git diff --cached --name-only; echo 3 > a; git add a", "my hooks");
    const stderr = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => stderr.mockRestore());

    expect(await (await repo.open()).preCommit(repo.draft({ a: "2" }, head).tree)).toEqual([
      { path: "a", oid: repo.git("hash-object", "a"), mode: "100644" },
    ]);
    expect(stderr.mock.calls).toEqual([["a\n"]]);
    expect(repo.status()).toEqual([" M a", "M  mine", "?? my hooks/"]);
  });

  test("a refusing hook is quoted", async () => {
    const repo = newRepo();
    repo.hook("pre-commit", "echo 'no tabs, please'; exit 1");
    const refusal = (await repo.open()).preCommit(repo.draft({ a: "1" }).tree);
    await expect(refusal).rejects.toThrow("the pre-commit hook refused the commit:\n  no tabs, please");
  });

  test("message hooks edit the message, and only commit-msg can be skipped", async () => {
    const repo = newRepo();
    repo.hook("prepare-commit-msg", 'echo "prepared from $2" >> "$1"');
    repo.hook("commit-msg", 'echo checked >> "$1"');
    repo.hook("post-commit", "touch done; exit 1");
    const git = await repo.open();
    const commit = commitOf(repo.draft({ a: "1" }).tree, "# $(save)");
    const message = async (verify: boolean) =>
      repo.git("log", "--format=%B", await git.createCommit(commit, { verify }));

    expect(await message(true)).toBe("# $(save)\nprepared from message\nchecked");
    expect(await message(false)).toBe("# $(save)\nprepared from message");
    await git.postCommit();
    expect(existsSync(repo.path("done"))).toBe(true);
  });

  test("a reference-transaction hook can stop a save before the index changes", async () => {
    const repo = newRepo();
    repo.commit({ a: "1" });
    repo.hook("reference-transaction", 'echo frozen >&2; test "$1" != prepared');
    await expect(repo.save({ a: "2" })).rejects.toThrow("frozen");
    expect(repo.status()).toEqual([" M a"]);
  });

  test("commits are signed with the user's SSH key, or not made at all", async () => {
    const repo = newRepo();
    const key = repo.path(".git/key");
    repo.git("config", "commit.gpgSign", "true");
    repo.git("config", "gpg.format", "ssh");
    repo.git("config", "user.signingKey", key);
    const git = await repo.open();
    const commit = commitOf(repo.draft({ a: "1" }).tree);
    await expect(git.createCommit(commit, { verify: false })).rejects.toThrow(/could not sign.*key/s);

    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", key]);
    repo.write({ ".git/signers": `dev@example.com ${readFileSync(`${key}.pub`)}` });
    repo.git("config", "gpg.ssh.allowedSignersFile", repo.path(".git/signers"));
    const oid = await git.createCommit(commit, { verify: false });
    expect(repo.git("log", "--format=%G? %at %s", oid)).toBe(`G ${DEV.seconds} Save`);
  });
});

describe("the embedded engine, when forced", () => {
  useEngine("embedded");

  test.each(["prepare-commit-msg", "commit-msg", "post-commit"])("does not pass over %s", async (name) => {
    const repo = newRepo();
    repo.hook(name, "true");
    const making = (await repo.open()).createCommit(commitOf(repo.draft({ a: "1" }).tree), { verify: true });
    await expect(making).rejects.toThrow(`git is needed for the ${name} hook`);
  });

  test("does not pass over pre-commit or signing", async () => {
    const repo = newRepo();
    repo.hook("pre-commit", "true");
    repo.git("config", "commit.gpgsign", "yes");
    const { tree } = repo.draft({ a: "1" });
    const git = await repo.open();

    await expect(git.preCommit(tree)).rejects.toMatchObject({ hint: expect.stringContaining("--no-verify") });
    await expect(git.createCommit(commitOf(tree), { verify: false })).rejects.toThrow("signing commits");
  });
});
