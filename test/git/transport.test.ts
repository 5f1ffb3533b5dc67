import { existsSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ConflictError, NetworkError } from "../../src/base/errors.js";
import { LostRaceError } from "../../src/git/model/types.js";
import { serveRepos } from "../support/http-remote.js";
import { cloneOf, type Folder, newRepo, useEngine } from "./support.js";

const origin = { remote: "origin" };
const OURS = ["ledger", "tags/*"];
const [LEDGER, TAG] = ["refs/heads/ledger", "refs/heads/tags/live"];

function tracked(repo: Folder) {
  return repo.git("for-each-ref", "--format=%(refname:lstrip=3)", "refs/remotes").split("\n");
}

/** Adds a commit to a branch of the bare repo, as a teammate's push would. */
function advance(host: Folder, branch: string) {
  const from = host.git("for-each-ref", "--format=%(objectname)", `refs/heads/${branch}`) || undefined;
  const { oid } = host.draft({ [`d/${branch}`]: `${"a line\n".repeat(100)}after ${from}` }, from);
  host.git("update-ref", `refs/heads/${branch}`, oid);
  return oid;
}

describe.each([
  ["system", "a path"],
  ["system", "HTTP"],
  ["embedded", "HTTP"],
])("%s engine over %s", (engine, way) => {
  useEngine(engine);

  /** A host whose main has two commits, and a clone of it. */
  async function team(...cloneOptions: string[]) {
    const host = newRepo("--bare");
    advance(host, "main");
    advance(host, "main");
    let url = host.dir;
    if (way === "HTTP") {
      const server = await serveRepos(host.dir, { token: "s3cret" });
      onTestFinished(() => server.close());
      vi.stubEnv("PROMPTS_GIT_TOKEN", "s3cret");
      url = server.url;
    }
    const clone = async (...options: string[]) => {
      const repo = cloneOf(`file://${host.dir}`, ...options);
      repo.git("remote", "set-url", "origin", url);
      return { repo, git: await repo.open() };
    };
    return { host, clone, ...(await clone(...cloneOptions)) };
  }

  test("the remote's branches and default are listed", async () => {
    const { host, git } = await team();
    const ledger = advance(host, "ledger");
    host.git("tag", "v1", "main");

    expect(await git.listRemote(origin)).toEqual({
      branches: new Map([
        [LEDGER, ledger],
        ["refs/heads/main", host.git("rev-parse", "main")],
      ]),
      defaultBranch: "refs/heads/main",
    });
  });

  test("a fetch brings the asked branches and nothing else, and prunes", async () => {
    const { host, repo, git } = await team();
    await git.fetch(OURS, origin);
    for (const branch of ["ledger", "tags/a/b", "tags/é"]) advance(host, branch);
    const others = ["ledger-old", "main"].map((branch) => advance(host, branch));
    host.git("tag", "v1", "ledger");
    const progress: string[] = [];

    await git.fetch(OURS, { ...origin, onProgress: (line) => progress.push(line) });
    expect(tracked(repo)).toEqual(["HEAD", "ledger", "main", "tags/a/b", "tags/é"]);
    for (const oid of others) expect(await git.readObject(oid)).toBeUndefined();
    expect([repo.git("tag"), existsSync(repo.path(".git/FETCH_HEAD"))]).toEqual(["", false]);
    expect(progress.join("\n")).toContain("objects");

    host.git("branch", "-D", "ledger", "tags/a/b", "tags/é");
    const [replaced, rewritten] = [advance(host, "tags/a"), host.draft({ new: "start" }).oid];
    host.git("branch", "tags/é", rewritten);
    await git.fetch(OURS, origin);
    expect(tracked(repo)).toEqual(["HEAD", "main", "tags/a", "tags/é"]);
    expect(repo.git("rev-parse", "origin/tags/a", "origin/tags/é")).toBe(`${replaced}\n${rewritten}`);
    expect(repo.fsck()).toBe("");
  });

  test.each(["--single-branch", "--no-single-branch"])(
    "a depth-1 clone %s gets whole branches",
    async (option) => {
      const { host, clone } = await team();
      for (let n = 0; n < 3; n++) advance(host, "ledger");
      const { repo, git } = await clone("--depth=1", option);
      const lengths = () => ["origin/ledger", "HEAD"].map((ref) => repo.git("rev-list", "--count", ref));

      await git.fetch(OURS, origin);
      expect(lengths()).toEqual(["3", "1"]);
      for (let n = 0; n < 2; n++) await git.fetch([...OURS, "main"], { ...origin, unshallow: true });
      expect(lengths()).toEqual(["3", "2"]);
      expect([(await git.shallowCommits()).size, repo.status(), repo.fsck()]).toEqual([0, [], ""]);
    },
  );

  test("a depth-1 clone can fetch from a remote that has none of the branches, or none any more", async () => {
    const { host, repo, git } = await team("--depth=1");
    await git.fetch(["tags/*"], origin);
    advance(host, "tags/a");
    await git.fetch(["tags/*"], origin);
    host.git("branch", "-D", "tags/a");
    await git.fetch(["tags/*"], origin);
    expect(tracked(repo)).toEqual(["HEAD", "main"]);
  });

  test.each([[[]], [["--depth=1"]]])(
    "fetches at the same time all succeed, in a clone %j",
    async (options) => {
      const { host, repo } = await team(...options);
      const tips = ["ledger", "tags/a", "tags/b"].map((branch) => advance(host, branch));

      await Promise.all(Array.from({ length: 5 }, async () => (await repo.open()).fetch(OURS, origin)));
      expect(repo.git("rev-parse", "origin/ledger", "origin/tags/a", "origin/tags/b").split("\n")).toEqual(
        tips,
      );
      expect(repo.fsck()).toBe("");
    },
  );

  test("a push creates, moves and deletes branches, and their tracking refs follow", async () => {
    const { host, repo, git } = await team("--depth=1");
    const first = repo.draft({ "a/b/c": "long\n".repeat(200), "a/d": "1" }).oid;
    const second = repo.draft({ "a/b/c": "long\n".repeat(201) }, first).oid;
    const third = repo.draft({ "a/b/c": "long\n".repeat(202), "a/d": null, "a/d/e": "1" }, second).oid;

    await git.push(
      [
        { ref: LEDGER, to: first },
        { ref: TAG, to: first },
      ],
      origin,
    );
    expect(tracked(repo)).toEqual(["HEAD", "ledger", "main", "tags/live"]);
    await git.push(
      [
        { ref: LEDGER, from: first, to: third },
        { ref: TAG, from: first },
      ],
      origin,
    );

    expect(host.git("branch", "--format=%(refname:short)")).toBe("ledger\nmain");
    expect([host.git("rev-parse", "ledger"), repo.git("rev-parse", "origin/ledger")]).toEqual([third, third]);
    expect(tracked(repo)).toEqual(["HEAD", "ledger", "main"]);
    expect(host.fsck()).toBe("");
  });

  test("a push that is stale, or would drop commits, moves nothing", async () => {
    const { host, repo, git } = await team();
    const from = advance(host, "ledger");
    await git.fetch(OURS, origin);
    const to = repo.draft({ a: "1" }, from).oid;
    const moves = [
      { ref: TAG, to },
      { ref: LEDGER, from, to },
    ];

    await expect(git.push([{ ref: LEDGER, from, to: repo.draft({ a: "1" }).oid }], origin)).rejects.toThrow(
      ConflictError,
    );
    advance(host, "ledger");
    await expect(git.push(moves, origin)).rejects.toThrow(LostRaceError);
    host.git("branch", "-D", "ledger");
    await expect(git.push(moves, origin)).rejects.toThrow(LostRaceError);
    expect(host.git("branch", "--format=%(refname:short)")).toBe("main");
  });

  test("a race lost while the push is under way is a lost race too", async () => {
    const { host, repo, git } = await team();
    host.hook("update", `git update-ref ${LEDGER} main`, "hooks");
    const to = repo.draft({ a: "1" }).oid;

    await expect(
      git.push(
        [
          { ref: TAG, to },
          { ref: LEDGER, to },
        ],
        origin,
      ),
    ).rejects.toThrow(LostRaceError);
    expect(host.git("branch", "--list", "tags/*")).toBe("");
  });

  test("a host's refusal names the branch, quotes the host and stops the whole push", async () => {
    const { host, repo, git } = await team();
    host.hook("update", `test "$1" != ${TAG} || { echo "ask the release team"; exit 1; }`, "hooks");
    const to = repo.draft({ a: "1" }).oid;

    const error = await git
      .push(
        [
          { ref: LEDGER, to },
          { ref: TAG, to },
        ],
        origin,
      )
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NetworkError);
    expect(error.message).toMatch(
      /^origin refused to update tags\/live \(hook declined\):\nask the release team/,
    );
    expect([host.git("branch", "--list", "ledger"), tracked(repo)]).toEqual(["", ["HEAD", "main"]]);

    await git.push([{ ref: LEDGER, to }], origin);
    host.git("config", "receive.denyDeletes", "true");
    await expect(git.push([{ ref: LEDGER, from: to }], origin)).rejects.toThrow("refused to delete ledger");
  });

  test("a host with no atomic pushes gets the refs one by one, in order", async () => {
    const { host, repo, git } = await team();
    host.git("config", "receive.advertiseAtomic", "false");
    host.hook("pre-receive", "cut -d' ' -f3 | xargs >> order", "hooks");
    const to = repo.draft({ a: "1" }).oid;

    await git.push(
      [
        { ref: TAG, to },
        { ref: LEDGER, to },
      ],
      origin,
    );
    expect(readFileSync(host.path("order"), "utf8")).toBe(`${TAG}\n${LEDGER}\n`);
  });

  test("the pre-push hook is never passed over", async () => {
    const { host, repo, git } = await team();
    repo.hook("pre-push", "echo 'tests fail'; exit 1");

    const pushing = git.push([{ ref: LEDGER, to: repo.draft({ a: "1" }).oid }], origin);
    await expect(pushing).rejects.toThrow(
      engine === "system" ? /pre-push hook refused\n {2}tests fail/ : /needed for the pre-push/,
    );
    expect(host.git("branch", "--list", "ledger")).toBe("");
  });

  test("an empty remote has no branches, and an unknown one is a usage error", async () => {
    const { host, git } = await team();
    host.git("update-ref", "-d", "refs/heads/main");

    expect((await git.listRemote(origin)).branches.size).toBe(0);
    await git.fetch(OURS, origin);
    await expect(git.fetch(OURS, { remote: "--all" })).rejects.toMatchObject({ code: "usage" });
  });
});
