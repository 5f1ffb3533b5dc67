import { readdirSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { findRepository, initGit, openGit } from "../../src/git/open.js";
import { cloneOf, DEV, ENGINES, Folder, newRepo, scratch, useEngine } from "./support.js";

function activityIn(dir: string) {
  const before = process.cwd();
  process.chdir(dir);
  onTestFinished(() => process.chdir(before));
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("a new repo takes the user's default branch, and a second init changes nothing", async () => {
    const repo = new Folder();
    repo.git("config", "--global", "init.defaultBranch", "trunk");
    expect(await (await initGit(repo.dir)).readSymbolicRef("HEAD")).toBe("refs/heads/trunk");
    const oid = await repo.save({ a: "1" });

    repo.git("config", "--global", "--unset", "init.defaultBranch");
    expect(await (await initGit(repo.dir)).readRef("HEAD")).toBe(oid);
    expect([repo.status(), repo.fsck()]).toEqual([[], ""]);

    const bare = await initGit(repo.path("deep/bare.git"), { bare: true });
    expect([bare.location.root, await bare.readSymbolicRef("HEAD")]).toEqual([undefined, "refs/heads/main"]);
    expect((await bare.describeEngine()).name).toBe(engine);
  });

  test("a hook's variables apply to its own repo, and to no other", async () => {
    const [repo, other] = [newRepo(), newRepo()];
    const head = repo.commit({ a: "1" });
    const elsewhere = other.commit({ b: "1" });
    const { oid, index } = repo.draft({ a: "2" }, head);
    activityIn(repo.dir);
    vi.stubEnv("GIT_DIR", ".git");
    vi.stubEnv("GIT_INDEX_FILE", ".git/next-index");

    expect(await (await other.open()).readRef("HEAD")).toBe(elsewhere);
    await (await repo.open()).moveRefs([{ ref: "refs/heads/main", from: head, to: oid }], {
      reason: "save",
      index,
    });
    expect(repo.git("show", ":a")).toBe("2");
    vi.stubEnv("GIT_INDEX_FILE", undefined);
    expect(repo.git("show", ":a")).toBe("1");
  });

  test("GIT_DIR and GIT_WORK_TREE name a repo that lies apart from its files", async () => {
    const [store, files] = [newRepo("--bare"), new Folder()];
    activityIn(files.dir);
    vi.stubEnv("GIT_DIR", store.dir);
    vi.stubEnv("GIT_WORK_TREE", files.dir);

    await files.save({ a: "1" });
    expect([files.status(), files.git("show", "HEAD:a")]).toEqual([[], "1"]);
  });
});

describe("finding the repo", () => {
  useEngine();

  test("works from a subfolder, through a link, and in a submodule", () => {
    const [repo, inner, outside] = [newRepo(), newRepo(), new Folder()];
    inner.commit({ "d/a": "1" });
    repo.commit({ "x/y/a": "1" });
    repo.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", inner.dir, "sub");
    symlinkSync(repo.path("x"), outside.path("link"));

    const gitDir = repo.path(".git");
    expect(findRepository(outside.path("link/y"))).toEqual({ root: repo.dir, gitDir, commonDir: gitDir });
    expect(findRepository(repo.path("sub/d"))).toMatchObject({
      root: repo.path("sub"),
      gitDir: repo.path(".git/modules/sub"),
    });
    vi.stubEnv("GIT_CEILING_DIRECTORIES", repo.dir);
    expect(findRepository(repo.path("x"))).toBeUndefined();
  });

  test("says what to do when there is none, or no such engine", async () => {
    await expect(openGit(scratch())).rejects.toMatchObject({
      code: "usage",
      hint: expect.stringContaining("prompts init"),
    });
    vi.stubEnv("PROMPTS_GIT", "fast");
    await expect(newRepo().open()).rejects.toMatchObject({ code: "usage" });
  });

  test("names the line of a broken config", async () => {
    const repo = newRepo();
    repo.write({ ".git/config": '[core]\n\tname = "open\n' });
    await expect(repo.open()).rejects.toThrow(`${repo.path(".git/config")}:2:`);
  });
});

const GIT_ONLY: Record<string, () => Folder> = {
  "a SHA-256 repo": () => newRepo("--object-format=sha256"),
  "a partial clone": () => {
    const origin = newRepo();
    origin.commit({ a: "1" });
    origin.git("config", "uploadpack.allowFilter", "true");
    return cloneOf(`file://${origin.dir}`, "--filter=blob:none");
  },
  "an index of version 4": () => repoAfter("update-index", "--index-version", "4"),
  "a split index": () => repoAfter("update-index", "--split-index"),
  "a sparse index": () => repoAfter("sparse-checkout", "set", "--cone", "--sparse-index", "p"),
};

function repoAfter(...command: string[]) {
  const repo = newRepo();
  repo.commit({ "far/a": "1", "p/a": "1" });
  repo.git(...command);
  return repo;
}

describe("choosing the engine", () => {
  useEngine();

  test.each(Object.keys(GIT_ONLY))("%s goes to git, or says that git is needed", async (kind) => {
    const repo = GIT_ONLY[kind]();
    await repo.save({ "p/b": "1" });
    expect([repo.status(), repo.fsck()]).toEqual([[], ""]);

    vi.stubEnv("PATH", scratch());
    await expect(repo.save({ "p/b": "2" })).rejects.toMatchObject({
      message: `git is needed for ${kind}, but it is not installed`,
      hint: "install git",
    });
  });

  test("filters, ident and encodings go to git, which writes nothing to the repo", async () => {
    const repo = newRepo();
    repo.git("config", "filter.shout.clean", "tr a-z A-Z");
    repo.write({
      ".gitattributes": "*.up filter=shout\nid ident\nwide working-tree-encoding=UTF-16LE",
      '"a".up': "quiet",
      id: "$Id: 123 $",
      wide: Buffer.from("é", "utf16le"),
    });
    const git = await repo.open();

    const read = await git.readFiles(['"a".up', "id", "wide"]);
    expect([...read.values()].map(String)).toEqual(["QUIET", "$Id$", "é"]);
    expect(readdirSync(repo.path(".git/objects"))).toEqual(["info", "pack"]);
    vi.stubEnv("PATH", scratch());
    await expect(git.readFiles(['"a".up'])).rejects.toThrow('git is needed for the shout filter on "a".up');
  });

  test("a git too old to hold a transaction open is named, not waited for", async () => {
    const [repo, bin] = [newRepo(), new Folder()];
    bin.hook("git", "echo git version 2.30.2", ".");
    vi.stubEnv("PATH", bin.dir);
    vi.stubEnv("PROMPTS_GIT", "system");

    const moving = (await repo.open()).moveRefs([{ ref: "refs/heads/a" }], { reason: "test" });
    await expect(moving).rejects.toThrow("needs git 2.34 or newer, but 2.30 is installed");
  });

  test("ordinary work starts no program", async () => {
    const [repo, bin] = [new Folder(), new Folder()];
    bin.hook("git", `: > ${bin.path("started")}; exit 1`, ".");
    vi.stubEnv("PATH", bin.dir);

    const git = await initGit(repo.dir);
    await repo.save({ a: "1" });
    const tree = repo.git("rev-parse", "HEAD^{tree}");
    await git.preCommit(tree);
    await git.createCommit(
      { tree, parents: [], author: DEV, committer: DEV, message: "Save" },
      { verify: true },
    );
    await Promise.all([git.postCommit(), git.compact(), git.readFiles(["a"]), git.ignored(["a"])]);

    expect(readdirSync(bin.dir)).toEqual(["git"]);
    expect([repo.status(), repo.fsck()]).toEqual([[], ""]);
  });
});
