import { expect, test } from "vitest";
import { newRepo } from "../../support/project.js";

test("adds that run at once all reach the config and the lock", async () => {
  const repo = newRepo();
  const names = ["a", "b", "c", "d"];
  for (const name of names) repo.writePrompt(name, name);
  await repo.ok("save", "-m", "First");
  await Promise.all(names.map((name) => repo.built().ok("add", name)));
  expect((await repo.json("install", "--frozen")).prompts).toHaveLength(4);
});
