import { expect, test } from "vitest";
import { withHistory } from "../../library/support.js";

test("--check fails on a new major or a tag that crosses one, and on nothing less", async () => {
  const repo = await withHistory();
  const check = async () => {
    const { exit, stdout } = await repo.prompts("types", "--check", "--json");
    return [exit, JSON.parse(stdout).state];
  };
  repo.write("src/app.ts", "");
  expect(await check()).toEqual([1, "missing"]);
  expect(await repo.ok("types")).toBe("Wrote the types of 1 prompt to src/prompts.types.ts\n");

  await repo.save("triage", "Do sort {{ ticket }} for {{ product }}.", "model: other");
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  expect(await check()).toEqual([0, "current"]);
  await repo.ok("tag", "assign", "production", "triage@2");
  expect(await check()).toEqual([1, "stale"]);
  await repo.ok("types");
  await repo.save("triage", "Sort.");
  expect(await check()).toEqual([1, "stale"]);

  repo.write("mine.ts", "export {};\n");
  expect(await repo.prompts("types", "--out", "mine.ts")).toMatchObject({ exit: 5 });
  expect(repo.read("mine.ts")).toBe("export {};\n");
});
