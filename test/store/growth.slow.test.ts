import { expect, onTestFinished, test } from "vitest";
import { save } from "../../src/operations/prompts/save.js";
import { Repo } from "../../src/store/repo/repo.js";
import { newRepo } from "../support/project.js";

test("a repo that only we write to does not fill up with loose objects", async () => {
  const project = newRepo();
  const repo = await Repo.open(project.dir);
  onTestFinished(() => repo.git.close());
  for (let edit = 0; edit < 300; edit++) {
    project.writePrompt("triage", `Edit ${edit}.`);
    await save(repo, { message: "Edit", author: { name: "Dev", email: "dev@example.com" }, verify: false });
  }

  const [loose, , packed] = Array.from(project.git("count-objects", "-v").matchAll(/\d+/g), Number);
  expect(loose + packed).toBeGreaterThan(3000);
  expect(loose).toBeLessThan(1500);
  expect(await project.json("log")).toHaveLength(300);
  project.expectSound();
});
