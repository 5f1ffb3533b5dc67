import { describe, expect, test } from "vitest";
import { ENGINES, newRepo, promptText } from "../../support/project.js";

const G = "prompts/g.prompt.yaml";

describe.each(ENGINES)("on the %s engine", (engine) => {
  const env = { PROMPTS_GIT: engine };

  async function deployed() {
    const repo = newRepo(env);
    repo.write("prompts.config.yaml", "releaseBranch: main\nprotectedTags: [production]\n");
    repo.write("src/app.txt", "");
    repo.commitAll("Start");
    await repo.save("g", "Greet them.");
    await repo.ok("tag", "assign", "production", "g");
    return repo;
  }

  describe("a sparse checkout", () => {
    test("that hides the config keeps its guards, and its pins pass", async () => {
      const repo = await deployed();
      await repo.ok("add", "g@1");
      repo.commitAll("Pin");
      await repo.save("g", "Greet {{ name }}.");
      repo.git("sparse-checkout", "set", "--no-cone", "/prompts/");
      expect(repo.has("prompts.config.yaml")).toBe(false);

      expect((await repo.prompts("tag", "assign", "production", "g")).exit).toBe(5);
      expect(await repo.json("check")).toMatchObject({ pins: 1 });
      expect(await repo.json("init")).toMatchObject({ commit: null });
      repo.git("switch", "-c", "side");
      expect(await repo.save("g", "Wave at {{ name }}.")).toContain("Versions are made on main");
    });

    test("that hides the prompts checks and saves them as they are committed", async () => {
      const repo = await deployed();
      repo.writePrompt("g", "Greet {{ name }}.");
      repo.commitAll("By name");
      repo.git("sparse-checkout", "set", "src");
      expect(repo.has(G)).toBe(false);

      expect((await repo.prompts("check", "--max-bump", "minor")).exit).toBe(1);
      for (const names of [[], ["g"]]) expect((await repo.json("validate", ...names)).files).toEqual([G]);
      expect(await repo.ok("save")).toContain("g 2.0.0");
      for (const words of ["mv g h", "delete g --yes", "restore g@1"]) {
        expect(await repo.prompts(...words.split(" "))).toMatchObject({
          exit: 5,
          stderr: expect.stringContaining("git sparse-checkout add prompts"),
        });
      }
      expect(repo.git("status", "--porcelain")).toBe("");
    });
  });

  test.each(["--skip-worktree", "--assume-unchanged"])("an edit behind %s stays private", async (flag) => {
    const repo = await deployed();
    repo.git("update-index", flag, G);
    repo.writePrompt("g", "Private.");
    repo.writePrompt("k", "Keep calm.");

    expect(await repo.prompts("save", "-m", "All")).toMatchObject({
      exit: 0,
      stdout: expect.not.stringContaining("g 1.0.1"),
      stderr: expect.stringContaining("--no-skip-worktree"),
    });
    expect(repo.git("show", `HEAD:${G}`)).toContain("Greet them.");
    expect((await repo.prompts("restore", "g", "--force")).exit).toBe(5);
    expect(repo.read(G)).toContain("Private.");
  });

  test("check --staged goes by the index, for prompts and config alike", async () => {
    const repo = await deployed();
    repo.write(G, "prompt: [");
    repo.git("add", G);
    repo.writePrompt("g", "Mended, but not staged.");
    expect([(await repo.prompts("check")).exit, (await repo.prompts("check", "--staged")).exit]).toEqual([
      0, 1,
    ]);

    repo.git("add", G);
    for (const path of [G, "prompts/draft.prompt.yaml", "prompts.config.yaml"]) repo.write(path, "prompt: [");
    expect(await repo.json("check", "--staged")).toMatchObject({ files: 1, prompts: [{ next: "1.0.1" }] });
  });
});

test("what a hook stages goes into the commit, and the user's own staged work does not", async () => {
  const repo = newRepo();
  repo.write("old.txt", "");
  repo.commitAll("Start");
  repo.write("mine.txt", "");
  repo.git("add", "mine.txt");
  repo.write(
    ".git/hooks/pre-commit",
    "#!/bin/sh\necho x > types.ts; git add types.ts; git rm -q old.txt\n",
    0o755,
  );

  await repo.save("g", "Greet them.");
  expect(repo.git("show", "--name-status", "--no-renames", "--format=")).toBe(
    `D\told.txt\nA\t${G}\nA\ttypes.ts`,
  );
  expect(repo.git("status", "--porcelain")).toBe("A  mine.txt");
});

test("a hidden folder of GitHub's is still found", async () => {
  const repo = newRepo();
  repo.write(".github/prompts/g.prompt.yml", promptText("Hi"));
  repo.commitAll("Start");
  repo.git("sparse-checkout", "set", "src");
  expect(await repo.json("check")).toMatchObject({ files: 1 });
});
