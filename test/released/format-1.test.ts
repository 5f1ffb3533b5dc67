import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPrompts } from "../../src/index.js";
import { cloneOf, ENGINES, ROOT } from "../support/project.js";

// The bundle and the answers are what format 1 was released with. Neither may ever be made anew.
const FOLDER = join(ROOT, "fixtures/format-1");
const ANSWERS: { args: string[]; answer: object }[] = JSON.parse(
  readFileSync(join(FOLDER, "answers.json"), "utf8"),
);

describe.each(ENGINES)("a repo in format 1, on the %s engine", (engine) => {
  const open = () => cloneOf(join(FOLDER, "repo.bundle"), { env: { PROMPTS_GIT: engine } });

  test("gives the answers that it gave when it was written", async () => {
    const repo = open();
    for (const { args, answer } of ANSWERS)
      expect(await repo.json(...args), args.join(" ")).toMatchObject(answer);
  });

  test("gives back every stored file as git has it", async () => {
    const repo = open();
    const paths = repo.git("ls-tree", "-rz", "--name-only", "origin/prompt-versions", "versions").split("\0");
    const files = paths.filter((path) => path.endsWith(".yaml"));
    expect(files).toHaveLength(10);
    for (const path of files) {
      const reference = path.replace(/^versions\/(.*)\/(@.*)\.yaml$/, "$1$2");
      expect((await repo.ok("get", reference)).trimEnd()).toBe(
        repo.git("show", `origin/prompt-versions:${path}`),
      );
    }
  });

  test("keeps its splits, past moves, renames and deletions", async () => {
    const repo = open();
    const sides = [];
    for (const user of "123456") sides.push(await repo.resolve("triage:production", "--key", `user-${user}`));
    expect(sides).toEqual(["1.0.1", "1.1.1", "1.0.1", "1.1.1", "1.1.1", "1.1.1"]);
    expect(await repo.resolve("triage:production", "--at", "2026-12-21T12:20:30Z")).toBe("1.1.0");
    expect(await repo.json("resolve", "sentiment:beta")).toMatchObject({ name: "reviews/sentiment" });
    for (const gone of ["gone", "again@1", "triage:old", "triage:canary"])
      expect((await repo.prompts("get", gone)).exit, gone).toBe(3);
  });

  test("is sound, needs no save and no install, and can be worked on", async () => {
    const repo = open();
    expect(await repo.json("doctor", "--offline")).toMatchObject({ ok: true, checked: { versions: 10 } });
    expect(await repo.json("save")).toMatchObject({ saved: [], commit: null });
    expect(await repo.json("install", "--frozen")).toMatchObject({ files: [] });

    repo.write("prompts/triage.prompt.yaml", repo.read("prompts/triage.prompt.yaml").replace("bug", "fault"));
    expect(await repo.json("save", "-m", "Go on")).toMatchObject({
      saved: [{ version: "2.0.1", number: 6 }],
    });
    await repo.ok("tag", "rollback", "production", "triage");
    expect(await repo.json("tag", "log", "production", "triage")).toHaveLength(6);
    repo.expectSound();
  });
});

test("a folder installed in format 1 opens in the library", async () => {
  const { dir } = cloneOf(join(FOLDER, "repo.bundle"));
  const prompts = await openPrompts({ installed: join(dir, ".prompts") });
  expect(await prompts.get("triage@1.0.X")).toMatchObject({ version: "1.0.1" });
  expect(await prompts.get("reviews/sentiment:beta")).toMatchObject({ version: "1.0.0" });
});
