import { spawnSync } from "node:child_process";
import { utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloneOf, newRepo } from "../../support/project.js";
import { diagnose, expectHealthy, mend, newTeam } from "./support.js";

test("an empty repo is healthy, and a missing identity is only a warning", async () => {
  const repo = newRepo();
  await expectHealthy(repo);
  repo.write("../home/.gitconfig", "");
  expect(await diagnose(repo)).toMatchObject([
    { level: "warning", message: expect.stringContaining("name and email") },
  ]);
});

test("an invalid config is a fault with its line, and the versions are still checked", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.write("prompts.config.yaml", "dir: prompts\nprotectedTags: 7\n");
  const { exit, stdout } = await repo.prompts("doctor");
  expect(exit).toBe(1);
  expect(stdout).toContain("Checked 1 prompt, 1 version");
  expect(stdout).toContain("fault: prompts.config.yaml:2");
});

test("settings that name what is not there are each reported", async () => {
  const repo = newRepo();
  await repo.save("acme/triage", "Sort.");
  const settings = [
    "remote: hub",
    "protectedTags: [prod]",
    "releaseBranch: trunk",
    "sources: { acme: ../gone }",
    "pins: { reply: '1' }",
  ];
  repo.write("prompts.config.yaml", settings.join("\n"));
  expect((await diagnose(repo)).map(({ message }) => message)).toEqual(
    [
      "names hub",
      "names prod",
      "names trunk",
      "hides this repo's own",
      "could not fetch the source acme",
      "no prompt reply",
      "not in prompts.lock",
    ].map((words) => expect.stringContaining(words)),
  );
});

test("a write that died half way is finished by the command that doctor names", async () => {
  const { dev } = await newTeam();
  const refs = ["refs/heads/prompt-versions", "refs/heads/prompt-tags/production"] as const;
  const before = refs.map((ref) => dev.git("rev-parse", ref));
  dev.writePrompt("reply", "Answer {{ ticket }} kindly.");
  await dev.ok("save", "-m", "Kindly", "--tag", "production");
  const moves = refs.map((ref, index) => ({ ref, from: before[index], to: dev.git("rev-parse", ref) }));
  dev.git("update-ref", refs[1], String(before[1]));
  dev.write(".git/prompts/intent.json", JSON.stringify({ reason: "prompts", moves }));

  await mend(dev, "interrupted");
  await expectHealthy(dev);
  expect(dev.git("rev-parse", refs[1])).toBe(moves[1]?.to);
});

test.for([
  [
    "died, and left its lock",
    `prompts/lock/${spawnSync(process.execPath, ["-v"]).pid}+x+${encodeURIComponent(hostname())}`,
  ],
  ["1 on elsewhere is writing", "prompts/lock/1+x+elsewhere"],
  ["intent.json cannot be read", "prompts/intent.json"],
  ["prompt-versions.lock blocks writes", "refs/heads/prompt-versions.lock"],
] as const)("a leftover file is cleared: %s", async ([words, path]) => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  repo.write(`.git/${path}`, '{"moves": 3}');
  utimesSync(join(repo.dir, ".git", path), 1000, 1000);
  await mend(repo, words, "warning");
  await expectHealthy(repo);
});

test("a conflict with published work is a fault until it is pulled", async () => {
  const { remote, dev } = await newTeam();
  const teammate = cloneOf(remote);
  await teammate.save("reply", "Answer {{ ticket }} kindly.");
  await teammate.ok("push");
  await dev.save("reply", "Answer {{ ticket }} briefly.");
  await dev.ok("tag", "assign", "production", "reply", "--offline");
  dev.git("fetch");
  await mend(dev, "reply: local and published work conflict");
  await expectHealthy(dev);
});

test("a ledger that was rewritten on the remote is followed", async () => {
  const { remote, dev } = await newTeam();
  remote.git("update-ref", "refs/heads/prompt-versions", "prompt-versions^");
  dev.git("fetch");
  await mend(dev, "rewritten on origin");
  await expectHealthy(dev);
  expect(await dev.resolve("triage")).toBe("1.0.0");
});

test("a ledger that was deleted on the remote is put back", async () => {
  const { remote, dev } = await newTeam();
  remote.git("branch", "-D", "prompt-versions");
  dev.git("fetch", "--prune");
  expect(await diagnose(cloneOf(remote))).toMatchObject([
    { level: "fault", message: expect.stringContaining("no prompt-versions") },
  ]);
  await mend(dev, "deleted on origin");
  await expectHealthy(dev);
  expect(await cloneOf(remote).resolve("triage")).toBe("1.0.1");
});

test("the branch of a deleted tag that the host kept is a warning", async () => {
  const { remote, dev } = await newTeam();
  remote.git("config", "receive.denyDeletes", "true");
  await dev.ok("tag", "delete", "production", "--yes");
  await expectHealthy(dev);
  await dev.ok("push");
  remote.git("config", "receive.denyDeletes", "false");
  await mend(dev, "left from a tag that was deleted", "warning");
  await expectHealthy(dev);
});

test("someone's own branch under a tag's name is moved out of the way", async () => {
  const { dev } = await newTeam();
  dev.git("branch", "prompt-tags/staging");
  await mend(dev, "is not a tag's");
  await dev.ok("tag", "assign", "staging", "triage");
  await expectHealthy(dev);
});
