import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI, newRepo } from "../support/project.js";

test("large output reaches a slow pipe whole, and a closed pipe ends quietly", async () => {
  const repo = newRepo();
  repo.writePrompt("big", "word ".repeat(420_000));
  await repo.ok("save", "-m", "Big");
  const piped = (rest: string) =>
    execFileSync(
      "bash",
      ["-o", "pipefail", "-c", `"$0" "$1" get big 2>&1 | ${rest}`, process.execPath, CLI],
      { cwd: repo.dir, env: repo.env, encoding: "utf8" },
    );

  expect(Number(piped("(sleep 0.3; wc -c)"))).toBe(repo.read("prompts/big.prompt.yaml").length);
  expect(piped("head -c 5")).toBe("model");
});
