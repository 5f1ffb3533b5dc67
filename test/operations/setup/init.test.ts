import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { cloneOf, newFolder, newRemote, newRepo } from "../../support/project.js";

const GITHUB = ".github/workflows/prompts.yml";
const PACKAGE = JSON.stringify({ devDependencies: { "git-prompts": "0.1.0" } });

test.each([
  ["has no version", true],
  ["is saved", false],
])("init suggests a first save where a prompt %s: %s", async (_, isNew) => {
  const repo = newRepo();
  repo.writePrompt("g", "Hi");
  if (!isNew) await repo.ok("save", "-m", "Greet");
  const { exit, stderr } = await repo.prompts("init", "--ci", "github");
  expect({ exit, suggests: stderr.includes("First versions") }).toEqual({ exit: 0, suggests: isNew });
});

describe("init --dir", () => {
  test("takes a folder as seen from the working folder, and a second run changes nothing", async () => {
    const repo = newRepo();
    repo.write("services/bot/main.py", "");
    const bot = repo.with({}, "services/bot");
    expect(await bot.json("init", "--dir", "prompts/")).toMatchObject({ dir: "services/bot/prompts" });
    expect(repo.git("show", "HEAD:prompts.config.yaml")).toBe("dir: services/bot/prompts");
    expect(await bot.json("init", "--dir", "prompts")).toMatchObject({ changed: false });

    await bot.ok("new", "g", "--prompt", "Hi");
    expect(repo.has("services/bot/prompts/g.prompt.yaml")).toBe(true);
  });

  test.each(["../out", ".git/prompts"])("refuses %s before it makes a repo", async (dir) => {
    const folder = newFolder();
    expect((await folder.prompts("init", "--dir", dir)).exit).toBe(2);
    expect(folder.has(".git")).toBe(false);
  });

  test("leaves no prompts behind, and keeps their versions once they are moved", async () => {
    const repo = newRepo();
    await repo.save("g", "Hi");
    expect(await repo.prompts("init", "--dir", "llm")).toMatchObject({
      exit: 5,
      stderr: expect.stringContaining("git mv"),
    });
    repo.git("mv", "prompts", "llm");
    repo.commitAll("Move");
    await repo.ok("init", "--dir", "llm");
    expect((await repo.json("status")).prompts).toMatchObject([{ name: "g", state: "saved" }]);
  });
});

describe("init --ci", () => {
  test("adds review to a config and keeps the rest, in one commit with the workflow", async () => {
    const config = "# Ours\nprotectedTags: [production]\n";
    const repo = cloneOf(newRemote({ "prompts.config.yaml": config, "package.json": PACKAGE }));
    repo.git("switch", "-c", "topic");
    expect((await repo.prompts("init", "--ci", "github")).stderr).not.toContain("warning");

    expect(repo.read("prompts.config.yaml")).toBe(`${config}releaseBranch: main\nreview: required\n`);
    expect(repo.git("show", "--name-only", "--format=")).toBe(`${GITHUB}\nprompts.config.yaml`);
    expect(await repo.json("init", "--ci", "github")).toMatchObject({ changed: false, workflow: GITHUB });
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("never replaces a workflow, and says what is missing", async () => {
    const repo = newRepo();
    repo.write(GITHUB, "name: Mine\n");
    const { stderr } = await repo.prompts("init", "--ci", "github");
    expect(stderr).toMatch(/depends on git-prompts[\s\S]*exists already/);
    expect(repo.read(GITHUB)).toBe("name: Mine\n");
  });

  test("installs a monorepo's package with its own package manager", async () => {
    const repo = newRepo();
    repo.write("apps/bot/package.json", PACKAGE);
    repo.write("pnpm-lock.yaml", "lockfileVersion: 9\n");
    await repo.ok("init", "--ci", "github", "--dir", "apps/bot/prompts");
    const { defaults, jobs } = parse(repo.read(GITHUB));
    expect(defaults.run["working-directory"]).toBe("apps/bot");
    expect(jobs.release.steps).toContainEqual({ run: "pnpm install --frozen-lockfile" });
  });

  test("joins a GitLab pipeline, in a stage that it has", async () => {
    const repo = newRepo();
    const pipeline = "stages: [build, ship]\nbuild:\n  stage: build\n  script: !reference [.make, script]\n";
    repo.write(".gitlab-ci.yml", pipeline);
    await repo.ok("init", "--ci", "gitlab");
    expect(repo.read(".gitlab-ci.yml")).toBe(`${pipeline}\ninclude:\n  - local: .gitlab/prompts.yml\n`);
    expect(parse(repo.read(".gitlab/prompts.yml"))[".prompts"].stage).toBe("ship");
    expect(await repo.json("init", "--ci", "gitlab")).toMatchObject({ changed: false });
  });

  test("gives the line for a pipeline that has includes of its own", async () => {
    const repo = newRepo();
    repo.write(".gitlab-ci.yml", "include: other.yml\n");
    expect((await repo.prompts("init", "--ci", "gitlab")).stderr).toContain("- local: .gitlab/prompts.yml");
    expect(repo.read(".gitlab-ci.yml")).toBe("include: other.yml\n");
  });
});
