import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { gatedRepo, gatedTeam, runFiles } from "../operations/gate/setting.js";
import { ENGINES, Project, ROOT, scratch } from "../support/project.js";

test.each(ENGINES)(
  "an eval that is killed at each write records all or nothing, and the next command works (%s)",
  async (engine) => {
    const { repo: start } = await gatedRepo();
    const command = ["eval", "triage@1.0.2", "--against", "triage@1.0.1"];
    await start.ok(...command, "--no-record");

    let step = 1;
    for (; ; step++) {
      const repo = new Project(scratch(), { ...start.env, PROMPTS_GIT: engine });
      cpSync(start.dir, repo.dir, { recursive: true });
      const fault = {
        NODE_OPTIONS: `--require "${ROOT}/test/store/fault.cjs"`,
        FAULT: "kill",
        FAULT_AT: String(step),
      };
      const { exit } = await repo
        .built()
        .with(fault)
        .prompts(...command);
      if (exit !== "SIGKILL") {
        expect([exit, runFiles(repo).length]).toEqual([0, 3]);
        break;
      }
      repo.expectSound();
      expect([1, 3], `killed at write ${step}`).toContain(runFiles(repo).length);
      await repo.ok("tag", "assign", "production", "triage@1.0.2", "--eval");
    }
    expect(step).toBeGreaterThan(5);
  },
  600_000,
);

test("processes that record and push at once, in two clones, lose no run", async () => {
  const { remote, writer, editor } = await gatedTeam();
  const clones = [writer, editor].map((clone) => clone.built());
  await Promise.all(
    clones.flatMap((clone) =>
      ["triage@1.0.0", "triage@1.0.2", "triage@1.0.2"].map(async (reference) => {
        await clone.ok("eval", reference);
        await clone.ok("push");
      }),
    ),
  );
  expect(runFiles(remote)).toHaveLength(7);
  for (const repo of [remote, writer, editor]) repo.expectSound();
}, 300_000);
