import { describe, expect, test } from "vitest";
import { ENGINES, newRepo, useEngine } from "./support.js";

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("the index is listed by folder, with the entries whose files git does not look at", async () => {
    const repo = newRepo();
    repo.commit({ "p/é": "1", "p/private": "1", "p/d/assumed": "1", "p.x": "1", pq: "1" });
    repo.git("update-index", "--skip-worktree", "p/private");
    repo.git("update-index", "--assume-unchanged", "p/d/assumed");
    repo.write({ "p/intended": "1" });
    repo.git("add", "-N", "p/intended");
    const git = await repo.open();

    const entry = { oid: repo.git("rev-parse", "HEAD:pq"), mode: "100644" };
    expect(Object.fromEntries(await git.staged(["p", "p.x"]))).toEqual({
      "p.x": { ...entry, isSkipped: false },
      "p/é": { ...entry, isSkipped: false },
      "p/private": { ...entry, isSkipped: true },
      "p/d/assumed": { ...entry, isSkipped: true },
    });
    expect((await git.staged([""])).size).toBe(5);
    expect([...(await git.staged([""], { onlySkipped: true })).keys()]).toEqual(["p/d/assumed", "p/private"]);
  });
});
