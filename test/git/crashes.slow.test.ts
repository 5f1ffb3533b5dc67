import { cpSync, readdirSync, utimesSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { ENGINES, Folder, newRepo, runScript, useEngine } from "./support.js";

/** Makes the nth of these calls run `fault` first. */
function faultAt(n: number, calls: string[], fault: string) {
  return `{
    const fs = require("node:fs");
    let calls = 0;
    for (const name of ${JSON.stringify(calls)}) {
      const real = fs[name];
      fs[name] = (...args) => { if (++calls === ${n}) { ${fault} } return real(...args); };
    }
  }`;
}

function locksIn(repo: Folder) {
  return readdirSync(repo.path(".git"), { recursive: true }).filter((name) => `${name}`.endsWith(".lock"));
}

function pendingSave() {
  const repo = newRepo("--template=");
  const from = repo.commit({ a: "1" });
  const { oid: to, index } = repo.draft({ a: "2" }, from);
  repo.write({ a: "2" });
  const moves = [
    { ref: "refs/heads/main", from, to },
    { ref: "refs/heads/ledger", to },
  ];
  const copy = () => {
    const folder = new Folder();
    cpSync(repo.dir, folder.dir, { recursive: true });
    utimesSync(folder.path(".git/index"), 1e9, 1e9);
    return folder;
  };
  return {
    copy,
    from,
    to,
    script: `await git.moveRefs(...${JSON.stringify([moves, { reason: "save", index }])});`,
  };
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("killed at any step, the branch is never ahead of the index and only our locks are cleared", async () => {
    const { copy, to, script } = pendingSave();
    const calls = ["writeFileSync", "linkSync", "renameSync", "unlinkSync"];
    let locksLeft = 0;
    for (let step = 1, killed = true; killed; step++) {
      const repo = copy();
      repo.write({ ".git/refs/heads/other.lock": "" });
      killed =
        (await runScript(repo, script, faultAt(step, calls, 'process.kill(process.pid, "SIGKILL");')))
          .signal === "SIGKILL";
      locksLeft += locksIn(repo).length - 1;

      await (await repo.open()).clearAbandonedLocks();
      await vi.waitFor(() => expect(locksIn(repo)).toEqual(["refs/heads/other.lock"]), 10_000);
      if (!killed || repo.git("rev-parse", "main") === to) expect(repo.status()).toEqual([]);
      expect(repo.fsck()).toBe("");
    }
    expect(locksLeft).toBeGreaterThan(0);
  });

  test("a disk that fills at any step changes nothing", async () => {
    const { copy, script } = pendingSave();
    const full = 'throw Object.assign(new Error("full"), { code: "ENOSPC", syscall: "write" });';
    const calls = ["writeFileSync", "appendFileSync", "linkSync", "copyFileSync"];
    const state = (repo: Folder) => [
      repo.git("show-ref"),
      repo.git("reflog", "--all"),
      repo.status(),
      locksIn(repo),
    ];
    const before = state(copy());
    let step = 1;
    for (; ; step++) {
      const repo = copy();
      const { status } = await runScript(
        repo,
        `try { ${script} } catch { process.exitCode = 6; }`,
        faultAt(step, calls, full),
      );
      if (status === 0) break;
      expect([status, state(repo)]).toEqual([6, before]);
    }
    expect(step).toBeGreaterThan(3);
  });

  test("a file system without hard links works too", async () => {
    const { copy, to, script } = pendingSave();
    const repo = copy();
    const noLinks = `require("node:fs").linkSync = () => { throw Object.assign(new Error(), { code: "EPERM", syscall: "link" }); };`;

    await runScript(
      repo,
      script,
      noLinks + faultAt(1, ["renameSync"], 'process.kill(process.pid, "SIGKILL");'),
    );
    expect(locksIn(repo)).toContain("index.lock");
    await runScript(repo, `await git.clearAbandonedLocks(); ${script}`, noLinks);
    expect([repo.git("rev-parse", "main"), locksIn(repo)]).toEqual([to, []]);
  });

  test("a process that forgets to close the repo still ends", async () => {
    const repo = newRepo();
    const script = `process.exitCode = (await git.readObject("${repo.commit({ a: "1" })}")) ? 7 : 1;`;
    expect((await runScript(repo, script)).status).toBe(7);
  });
});
