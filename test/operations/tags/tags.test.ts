import { expect, test } from "vitest";
import { bucketOf } from "../../../src/core/version/rollout.js";
import { repoWithHistory } from "../../support/stories.js";

test("a tag is created by its first move, unless it looks like a typo", async () => {
  const repo = await repoWithHistory();
  expect(await repo.prompts("tag", "assign", "canary")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("created the tag canary"),
  });
  expect(await repo.prompts("tag", "assign", "prodution")).toMatchObject({
    exit: 3,
    stderr: expect.stringContaining("did you mean production?"),
  });
  expect(await repo.prompts("tag", "assign", "latest")).toMatchObject({ exit: 2 });
  expect((await repo.json("tag", "list")).map((tag) => tag.name)).toEqual([
    "canary",
    "production",
    "staging",
  ]);
});

test("a protected tag crosses a major only with --allow-breaking", async () => {
  const repo = await repoWithHistory();
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  await repo.ok("tag", "assign", "production", "triage@1");

  expect(await repo.prompts("tag", "assign", "production")).toMatchObject({
    exit: 5,
    stderr: expect.stringMatching(/pass product[\s\S]*--allow-breaking/),
  });
  expect(await repo.resolve("triage:production")).toBe("1.1.0");
  expect(await repo.ok("tag", "assign", "production", "--allow-breaking")).toMatch(
    /1\.1\.0 → 2\.0\.0[\s\S]*pass product/,
  );
});

test("a weight sends a fixed share of keys to the candidate, and all else to the stable side", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "canary", "1.0.0");
  await repo.ok("tag", "assign", "canary", "1.1.0", "--weight", "30");
  const { promptId } = await repo.json("resolve", "triage");
  const keys = Array.from({ length: 1000 }, (_, index) => `user-${index}`);
  const [inside = "", outside = ""] = [29, 30].map((bucket) =>
    keys.find((key) => bucketOf(promptId, key) === bucket),
  );

  expect(await repo.resolve("canary", "--key", inside)).toBe("1.1.0");
  expect(await repo.resolve("canary", "--key", outside)).toBe("1.0.0");
  expect(await repo.resolve("canary")).toBe("1.0.0");
  expect(`${repo.git("show", "prompt-tags/canary:prompts/triage.prompt.yaml")}\n`).toBe(
    await repo.ok("get", "1.0.0"),
  );
  expect(await repo.json("tag", "promote", "canary", "production")).toMatchObject([
    { to: { version: "1.0.0", candidate: null } },
  ]);
  expect(await repo.prompts("tag", "assign", "canary", "2.0.0", "--weight", "5")).toMatchObject({ exit: 5 });
  expect(await repo.prompts("tag", "assign", "canary", "1.0.1", "--weight", "101")).toMatchObject({
    exit: 2,
  });
});

test.each([[["triage"]], [[]]])(
  "rollback %j drops the candidate, and then goes further back each time",
  async (name) => {
    const repo = await repoWithHistory();
    for (const version of ["1.0.0", "1.0.1", "1.1.0"]) await repo.ok("tag", "assign", "production", version);
    await repo.ok("tag", "assign", "production", "1.0.0", "--weight", "10");
    await repo.ok("tag", "assign", "production", "1.0.0", "--weight", "50");

    for (const version of ["1.1.0", "1.0.1", "1.0.0"]) {
      expect(await repo.json("tag", "rollback", "production", ...name)).toMatchObject([
        { to: { version, candidate: null } },
      ]);
    }
    expect(await repo.prompts("tag", "rollback", "production", ...name)).toMatchObject({ exit: 3 });
    expect(await repo.resolve("production")).toBe("1.0.0");
  },
);

test("a promotion of several prompts is one commit, which one rollback undoes", async () => {
  const repo = await repoWithHistory();
  await repo.save("reply", "Reply.");
  await repo.ok("tag", "assign", "production", "triage@1.0.0");
  await repo.ok("tag", "assign", "staging", "triage@1.1.0", "reply");
  await repo.ok("tag", "promote", "staging", "production");

  expect(repo.git("rev-list", "--count", "prompt-tags/production")).toBe("2");
  await repo.ok("tag", "rollback", "production");
  expect((await repo.json("tag", "list"))[0].prompts).toMatchObject([{ name: "triage", version: "1.0.0" }]);
});

test("the log tells who moved what, and --at reads the past", async () => {
  const repo = await repoWithHistory();
  const on = (day: string, name: string) =>
    repo.with({ GIT_AUTHOR_DATE: `2026-03-${day}T12:00:00Z`, GIT_AUTHOR_NAME: name });
  await on("01", "Writer").ok("tag", "assign", "production", "1.0.0");
  await on("05", "Editor").ok("tag", "assign", "production", "1.1.0");
  await on("09", "Editor").ok("tag", "unassign", "production");

  expect((await repo.ok("tag", "log", "production")).split("\n")).toEqual([
    "2026-03-09 12:00  Editor  unassign  triage  1.1.0 → nothing",
    "2026-03-05 12:00  Editor  assign    triage  1.0.0 → 1.1.0",
    "2026-03-01 12:00  Writer  assign    triage  nothing → 1.0.0",
    "",
  ]);
  expect(await repo.resolve("triage:production", "--at", "2026-03-03")).toBe("1.0.0");
  expect(await repo.resolve("triage:production", "--at", "2026-03-05T12:00Z")).toBe("1.1.0");
  expect(await repo.prompts("resolve", "triage:production", "--at", "2026-02-01")).toMatchObject({ exit: 3 });
  expect(await repo.prompts("resolve", "triage:production", "--at", "03/04/2026")).toMatchObject({ exit: 2 });
});

test("a renamed tag keeps its versions and history", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "canary", "1.0.0");
  await repo.ok("tag", "assign", "canary", "1.1.0");
  await repo.ok("tag", "rename", "canary", "beta");

  expect(await repo.json("tag", "log", "beta")).toHaveLength(2);
  expect(await repo.prompts("get", "triage:canary")).toMatchObject({
    exit: 3,
    stderr: expect.stringContaining("did you mean beta?"),
  });
  expect(await repo.prompts("tag", "rename", "beta", "staging")).toMatchObject({ exit: 5 });
  expect(repo.git("branch", "--list", "prompt-tags/*").trim()).toBe("prompt-tags/beta");
});

test("a deleted tag's history stays reachable, and a stale branch does not bring it back", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "canary", "1.0.0");
  const tip = repo.git("rev-parse", "prompt-tags/canary");
  expect(await repo.prompts("tag", "delete", "canary")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("--yes"),
  });
  await repo.ok("tag", "delete", "canary", "--yes");

  expect(repo.git("rev-list", "prompt-versions")).toContain(tip);
  repo.git("branch", "prompt-tags/canary", tip);
  expect(await repo.prompts("get", "triage:canary")).toMatchObject({ exit: 3 });
  await repo.ok("tag", "create", "canary");
  expect(await repo.prompts("get", "triage:canary")).toMatchObject({ exit: 3 });
});
