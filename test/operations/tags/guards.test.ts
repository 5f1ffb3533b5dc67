import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LEDGER_PATHS } from "../../../src/store/ledger/ledger.js";
import { newRepo, type Project, ROOT } from "../../support/project.js";
import { repoWithHistory } from "../../support/stories.js";

/** Commits other bytes to a file of the ledger, as a slip with plain git would. */
function damage(repo: Project, path: string, change = (_text: string) => "damaged") {
  repo.git("switch", "prompt-versions");
  repo.write(path, change(repo.read(path)));
  repo.commitAll("By hand");
  repo.git("switch", "main");
}

const DAMAGES = {
  json: (repo: Project) => damage(repo, LEDGER_PATHS.content("triage", "2.0.0", "json")),
  file: (repo: Project) => damage(repo, LEDGER_PATHS.content("triage", "2.0.0", "yaml")),
  entry: (repo: Project) =>
    damage(repo, LEDGER_PATHS.record("triage"), (text) => {
      const record = JSON.parse(text);
      const versions = record.versions.filter(({ version }: { version: string }) => version !== "2.0.0");
      return JSON.stringify({ ...record, versions });
    }),
};

test.each(Object.entries(DAMAGES))(
  "a tag moves off a version whose %s is damaged, and not onto it",
  async (_, harm) => {
    const repo = await repoWithHistory();
    for (const tag of ["assigned", "rolled", "emptied", "promoted", "renamed", "production"])
      await repo.ok("tag", "assign", tag, "1.1.0");
    for (const tag of ["assigned", "rolled", "emptied", "promoted", "renamed"])
      await repo.ok("tag", "assign", tag, "2.0.0");
    harm(repo);

    await repo.ok("tag", "assign", "assigned", "triage@1.1.0");
    await repo.ok("tag", "rollback", "rolled");
    await repo.ok("tag", "promote", "production", "promoted");
    await repo.ok("tag", "unassign", "emptied", "triage");
    await repo.ok("tag", "rename", "renamed", "other");
    for (const tag of ["assigned", "rolled", "promoted"])
      expect(await repo.resolve(`triage:${tag}`)).toBe("1.1.0");

    expect((await repo.prompts("tag", "rollback", "assigned")).stderr).toContain("is damaged");
    expect((await repo.prompts("tag", "promote", "other", "production")).stderr).toContain("is damaged");
    expect([await repo.resolve("triage:assigned"), await repo.resolve("triage:production")]).toEqual([
      "1.1.0",
      "1.1.0",
    ]);
  },
);

test("one prompt's damaged record stops no other's rollback", async () => {
  const repo = await repoWithHistory();
  await repo.save("reply", "Reply.");
  await repo.ok("tag", "assign", "production", "reply", "triage@1.0.0");
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  damage(repo, LEDGER_PATHS.record("reply"));
  expect(await repo.ok("tag", "rollback", "production")).toBe("production: triage 1.0.1 → 1.0.0\n");
});

test("a move down warns of what the older version lacks, and a move up does not", async () => {
  const repo = newRepo();
  await repo.save("g", "Hi.", "description: Greets");
  await repo.save("g", "Hi.", "description: Greets\nmodel: openai/gpt-4o");
  const move = async (...args: string[]) => (await repo.prompts("tag", ...args)).stderr;
  await repo.ok("tag", "assign", "production", "1.0.0");
  expect(await move("assign", "production", "g@1.1.0")).toBe("");

  const warning = /^warning: g goes down from 1\.1\.0 to 1\.0\.0: .*model/;
  expect(await move("assign", "production", "g@1.0.0", "--weight", "5", "--dry-run")).toMatch(warning);
  expect(await repo.json("tag", "rollback", "production", "--dry-run")).toMatchObject([
    { warnings: [expect.stringContaining("model")] },
  ]);
  expect(await move("rollback", "production")).toMatch(warning);
  expect(await repo.resolve("g:production")).toBe("1.0.0");
});

test("a new tag name that Windows cannot hold gets a warning", async () => {
  const repo = await repoWithHistory();
  for (const command of ["create con", "assign aux", "rename staging nul"])
    expect((await repo.prompts("tag", ...command.split(" "))).stderr).toMatch(/warning: .*Windows/);
});

test("the list shows the built-in latest, and its JSON only the stored tags", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "production", "1.0.1");
  expect(await repo.ok("tag", "list")).toBe(
    "production\n  triage  1.0.1\nstaging  empty\nlatest (built-in)\n  triage  2.0.0\n",
  );
  expect(await repo.json("tag", "list")).toMatchObject([{ name: "production" }, { name: "staging" }]);
});

test("no operation but moveTag commits a move to a tag, so none goes round its guards", () => {
  const folder = join(ROOT, "src/operations");
  const writers = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => {
    const code = path.endsWith(".ts") ? readFileSync(join(folder, path), "utf8") : "";
    return /\.commit\(\s*\{(?![^}]*moves: \[\])[^}]*\baction\b/.test(code);
  });
  expect(writers).toEqual([join("tags", "move-tag.ts")]);
});
