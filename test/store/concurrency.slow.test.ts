import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ENGINES, newRepo } from "../support/project.js";

test.each(ENGINES)(
  "16 saves at once, beside a loop of git commit, lose nothing on the %s engine",
  async (engine) => {
    const repo = newRepo({ PROMPTS_GIT: engine }).built();
    repo.git("commit", "--allow-empty", "-m", "Start");
    const names = Array.from({ length: 16 }, (_, index) => `prompt-${String(index).padStart(2, "0")}`);
    for (const name of names) repo.writePrompt(name, `Text of ${name}.`);

    let saving = true;
    const committed: string[] = [];
    const commitLoop = async () => {
      for (let round = 0; saving && round < 20_000; round++) {
        const commit = promisify(execFile)("git", ["commit", "--allow-empty", "-m", `Plain ${round}`], {
          cwd: repo.dir,
          env: repo.env,
        });
        await commit.then(
          () => committed.push(`Plain ${round}`),
          () => "git lost the race, and said so",
        );
      }
    };
    const saves = Promise.all(names.map((name) => repo.ok("save", name, "-m", `Save ${name}`))).finally(
      () => {
        saving = false;
      },
    );
    await Promise.all([saves, commitLoop()]);

    expect((await repo.json("list")).map(({ name }) => name)).toEqual(names);
    expect(committed.length).toBeGreaterThan(0);
    const subjects = new Set(repo.git("log", "--format=%s").split("\n"));
    expect(
      [...committed, ...names.map((name) => `Save ${name}`)].filter((subject) => !subjects.has(subject)),
    ).toEqual([]);
    repo.expectSound();
  },
);
