import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES, newRepo, useEngine } from "./support.js";

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("a lock that stays is named", async () => {
    const repo = newRepo();
    repo.commit({ a: "1" });
    repo.write({ ".git/refs/heads/main.lock": "" });

    await expect(repo.save({ a: "2" })).rejects.toThrow(`holds ${repo.path(".git/refs/heads/main.lock")}`);
    expect(existsSync(repo.path(".git/index.lock"))).toBe(false);
    expect(repo.status()).toEqual([" M a"]);
  });
});
