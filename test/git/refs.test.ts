import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { StorageError } from "../../src/base/errors.js";
import { LostRaceError } from "../../src/git/model/types.js";
import { ENGINES, Folder, newRepo, scratch, useEngine } from "./support.js";

const reason = "test";

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("loose refs win over packed ones, and prefixes need not end at a slash", async () => {
    const repo = newRepo();
    const [first, second] = [repo.commit({ a: "1" }), repo.commit({ a: "2" })];
    for (const name of ["tags/a/é", "tags/b", "tagsoup", "other"]) repo.git("branch", name, first);
    repo.git("tag", "-a", "v1", "-m", "One");
    repo.git("pack-refs", "--all");
    repo.git("branch", "-f", "tags/b", second);
    repo.write({ ".git/refs/heads/tags/c.lock": "" });
    const git = await repo.open();

    expect([...(await git.listRefs(["refs/heads/tags"]))]).toEqual([
      ["refs/heads/tags/a/é", first],
      ["refs/heads/tags/b", second],
      ["refs/heads/tagsoup", first],
    ]);
    expect((await git.listRefs(["refs/heads/tags/", "refs/tags/"])).size).toBe(3);
    expect(await git.readRef("HEAD")).toBe(second);
    expect(await git.readRef("refs/heads/other")).toBe(first);
    for (const absent of ["refs/heads/tags", "refs/heads/oth", "refs/../config", "--all"]) {
      expect(await git.readRef(absent)).toBeUndefined();
    }
    expect(await git.readSymbolicRef("refs/remotes/origin/HEAD")).toBeUndefined();
  });

  test("the first commit of a repo is saved, logged and clean", async () => {
    const repo = newRepo();
    const git = await repo.open();
    expect([await git.readSymbolicRef("HEAD"), await git.readRef("HEAD")]).toEqual([
      "refs/heads/main",
      undefined,
    ]);
    const oid = await repo.save({ "prompts/é b.yaml": "one\n", "a.txt": "a" });

    expect(repo.git("diff-files", "--name-only")).toBe("");
    expect(repo.status()).toEqual([]);
    for (const ref of ["HEAD", "main"])
      expect(repo.git("log", "-g", "--format=%H %gs", ref)).toBe(`${oid} save`);
    expect(repo.fsck()).toBe("");
  });

  test("a save leaves the user's other work exactly as it was", async () => {
    const repo = newRepo();
    repo.commit({ staged: "1", dirty: "1", hidden: "1", gone: "1", "p/old": "1", "p/edit": "1", file: "1" });
    repo.write({ staged: "2", dirty: "22", hidden: "22", intended: "1", untracked: "1" });
    repo.git("add", "staged");
    repo.git("add", "-N", "intended");
    repo.git("rm", "-q", "gone");
    repo.git("update-index", "--skip-worktree", "hidden");
    const before = repo.status();

    await repo.save({ "p/old": null, "p/edit": "2", "p/new": "3", ":(top)*": "4", "-x": "5" });
    expect(repo.git("diff-files", "--name-only").split("\n")).toEqual(["dirty", "intended"]);
    expect(repo.status()).toEqual(before);
    await repo.save({ file: null, "file/inside": "6" });
    expect(repo.status()).toEqual(before);
    expect(repo.git("ls-files", "-t", "hidden")).toBe("S hidden");
    repo.git("commit", "-qm", "Mine");
    expect(repo.git("show", "--name-only", "--format=")).toBe("gone\nstaged");
    expect(repo.fsck()).toBe("");
  });

  test("a file that differs from what was saved shows as modified", async () => {
    const repo = newRepo();
    const from = repo.commit({ a: "1" });
    const { oid, index } = repo.draft({ a: "2" }, from);
    repo.write({ a: "3" });
    utimesSync(repo.path("a"), 1e9, 1e9);
    await (await repo.open()).moveRefs([{ ref: "refs/heads/main", from, to: oid }], { reason, index });
    expect(repo.status()).toEqual([" M a"]);
  });

  test("an edit made in the same instant as the last index is still noticed after a save", async () => {
    const repo = newRepo();
    repo.git("config", "core.trustctime", "false");
    repo.write({ racy: "1" });
    utimesSync(repo.path("racy"), 1e9, 1e9);
    repo.commit({});
    repo.write({ racy: "2" });
    for (const file of ["racy", ".git/index"]) utimesSync(repo.path(file), 1e9, 1e9);

    await repo.save({ a: "1" });
    expect(repo.status()).toEqual([" M racy"]);
  });

  test("one stale ref stops every move, and the index", async () => {
    const repo = newRepo();
    const [first, second] = [repo.commit({ a: "1" }), repo.commit({ a: "2" })];
    repo.git("branch", "ledger", first);
    const { oid, index } = repo.draft({ a: "3" }, second);
    const git = await repo.open();
    const before = [readFileSync(repo.path(".git/index")), repo.git("show-ref"), repo.git("reflog")];

    for (const stale of [
      { ref: "refs/heads/ledger", from: second, to: oid },
      { ref: "refs/heads/ledger", to: oid },
      { ref: "refs/heads/ledger", from: second },
      { ref: "refs/heads/ledger" },
      { ref: "refs/heads/absent", from: first, to: oid },
    ]) {
      const moves = [{ ref: "refs/heads/main", from: second, to: oid }, stale];
      await expect(git.moveRefs(moves, { reason, index })).rejects.toThrow(LostRaceError);
    }
    expect([readFileSync(repo.path(".git/index")), repo.git("show-ref"), repo.git("reflog")]).toEqual(before);
    expect(
      readdirSync(repo.path(".git"), { recursive: true }).filter((name) => /\.lock$/.test(`${name}`)),
    ).toEqual([]);
  });

  test("a deleted ref is gone from packed-refs too, and frees its name", async () => {
    const repo = newRepo();
    const [first, second] = [repo.commit({ a: "1" }), repo.commit({ a: "2" })];
    repo.git("branch", "t/a/b", first);
    repo.git("pack-refs", "--all");
    repo.git("branch", "-f", "t/a/b", second);
    const git = await repo.open();

    for (const ref of ["refs/heads/t/a", "refs/heads/t/a/b/c", "refs/heads/a..b", "config"]) {
      await expect(git.moveRefs([{ ref, to: first }], { reason })).rejects.toThrow(StorageError);
    }
    await git.moveRefs([{ ref: "refs/heads/t/a/b", from: second }], { reason });
    await git.moveRefs([{ ref: "refs/heads/t/a", to: first }], { reason: "two\nlines" });
    expect(repo.git("branch", "--format=%(refname:short)")).toBe("main\nt/a");
    expect(repo.git("log", "-g", "--format=%gs", "t/a")).toBe("two lines");
    expect(repo.fsck()).toBe("");
  });

  test("a linked worktree moves its own branch, and a detached HEAD moves alone", async () => {
    const repo = newRepo();
    const first = repo.commit({ a: "1" });
    const linked = new Folder(scratch());
    repo.git("worktree", "add", "-q", "-b", "side", linked.dir);

    const onSide = await linked.save({ b: "1" });
    linked.git("checkout", "-q", "--detach");
    const detached = await linked.save({ b: "2" });

    expect(linked.git("rev-parse", "main", "side", "HEAD").split("\n")).toEqual([first, onSide, detached]);
    expect([repo.status(), linked.status(), repo.fsck()]).toEqual([[], [], ""]);
  });

  test.each(["index.lock", "refs/heads/main.lock"])(
    "git's %s is waited for, and never cleared",
    async (name) => {
      const repo = newRepo();
      repo.commit({ a: "1" });
      repo.write({ [`.git/${name}`]: "" });
      await (await repo.open()).clearAbandonedLocks();

      const saving = repo.save({ a: "2" });
      await sleep(400);
      expect(statSync(repo.path(".git", name)).size).toBe(0);
      expect(repo.git("show", "HEAD:a")).toBe("1");
      rmSync(repo.path(".git", name));
      await saving;
      expect(repo.git("show", "HEAD:a")).toBe("2");
    },
  );

  test("a `git commit` that read the index just before a save is kept from writing it back", async () => {
    const repo = newRepo();
    const from = repo.commit({ a: "1" });
    const { oid: to, index } = repo.draft({ a: "2" }, from);
    const git = await repo.open();
    const justNow = Math.floor(Date.now()) / 1000 + 0.0005;
    utimesSync(repo.path(".git/index"), justNow, justNow);
    vi.useFakeTimers({ toFake: ["setTimeout", "Date"] });
    onTestFinished(() => void vi.useRealTimers());

    const saving = git.moveRefs([{ ref: "refs/heads/main", from, to }], { reason, index });
    while (vi.getTimerCount() === 0) await Promise.race([saving.then(() => expect.unreachable()), sleep(5)]);
    expect(repo.git("rev-parse", "main")).toBe(to);
    expect(() => repo.git("commit", "--allow-empty", "-m", "Mine")).toThrow("index.lock");
    vi.runAllTimers();
    await saving;
  });

  test("while the index is held, we can save and git cannot commit", async () => {
    const repo = newRepo();
    repo.commit({ a: "1" });
    const git = await repo.open();

    await git.holdIndex(async () => {
      await git.clearAbandonedLocks();
      await repo.save({ a: "2" });
      expect(() => repo.git("commit", "--allow-empty", "-m", "Mine")).toThrow("index.lock");
    });
    repo.git("commit", "--allow-empty", "-m", "Mine");
    expect(repo.git("show", "HEAD:a")).toBe("2");
  });
});
