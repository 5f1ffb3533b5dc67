import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloneOf, ENGINES, newRepo, type Project } from "../../support/project.js";
import {
  type Change,
  commitByHand,
  diagnose,
  expectHealthy,
  inWorktree,
  mend,
  newTeam,
  remove,
  replace,
  write,
} from "./support.js";

const LEDGER = "prompt-versions";
const TAG = "prompt-tags/production";
const RECORD = "prompts/triage.json";
const LOSE_NEWEST = replace(RECORD, /,\n.*"1\.0\.1".*/, "");

const treeOf = (project: Project, branch: string) => project.git("rev-parse", `${branch}^{tree}`);

test.for(ENGINES)(
  "a repo that has seen every kind of write is healthy, also in a shallow clone (%s)",
  async (engine) => {
    const { remote, dev: withGit } = await newTeam();
    const dev = withGit.with({ PROMPTS_GIT: engine });
    for (const command of [
      "tag assign production triage --weight 10",
      "tag promote production canary",
      "tag rename canary early",
      "tag rollback production",
      "mv triage sorter",
      "delete reply --yes",
      "new reply",
      "save -m Again",
      "tag delete staging --yes",
      "tag assign staging sorter",
    ])
      await dev.ok(...command.split(" "));
    await expectHealthy(dev);
    await withGit.ok("push");
    expect(await dev.ok("doctor")).toBe(
      `Git engine: ${engine} (PROMPTS_GIT=${engine} is set)\nChecked 2 prompts, 3 versions and 3 tags.\nFound no fault.\n`,
    );
    await expectHealthy(cloneOf(remote, { flags: ["--depth=1", "--no-single-branch"] }));
    await expectHealthy(remote);
  },
);

test.for<[string, string, Change]>([
  [`${RECORD} cannot be read`, LEDGER, write(RECORD, "{")],
  [`${RECORD} is missing`, LEDGER, remove(RECORD)],
  [`${RECORD} has lost 1.0.1`, LEDGER, LOSE_NEWEST],
  [`${RECORD} has changed 1.0.0`, LEDGER, replace(RECORD, '"First"', '"Other"')],
  ["@1.0.0.json does not match its digest", LEDGER, replace("versions/triage/@1.0.0.json", "Sort", "Leak")],
  ["@1.0.1.yaml is missing", LEDGER, remove("versions/triage/@1.0.1.yaml")],
  ["prompts/junk.json is no prompt's record", LEDGER, write("prompts/junk.json", "[]")],
  ["format.json cannot be read", LEDGER, write("format.json", "")],
  ["tags.json cannot be read", LEDGER, write("tags.json", "null")],
  ["assignments.json cannot be read", TAG, write("assignments.json", "<<<<<<<")],
  ["assignments.json is not what", TAG, replace("assignments.json", /version_\w+/, "version_0")],
  ["tag-id is not the tag's id", TAG, write("tag-id", "tag_0\n")],
  [
    "triage.prompt.yaml is not the tagged version",
    TAG,
    replace("prompts/triage.prompt.yaml", "Sort", "Leak"),
  ],
  ["prompts/extra.json is not under the tag", TAG, write("prompts/extra.json", "{}")],
])(
  "doctor finds that %s on the remote, and its commands bring back the branch as it was",
  async ([words, branch, damage]) => {
    const { remote, dev } = await newTeam();
    const sound = treeOf(remote, branch);
    commitByHand(dev, branch, damage);
    dev.git("push", "origin", branch);

    await mend(cloneOf(remote), words);
    expect(treeOf(remote, branch)).toBe(sound);
    dev.git("fetch");
    await dev.ok("pull");
    await expectHealthy(dev);
    expect(await dev.json("tag", "log", "production")).toHaveLength(2);
  },
);

test("a repo with no remote and no git installed is diagnosed, and mended with one command", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.");
  commitByHand(repo, LEDGER, write(RECORD, "{"));
  expect(await diagnose(repo.with({ PATH: "" }))).toMatchObject([
    { commands: [expect.stringContaining("git update-ref")] },
  ]);
  await mend(repo, "cannot be read");
  expect(await repo.resolve("triage")).toBe("1.0.0");
  repo.expectSound();
});

test("a lost version comes back although later saves have built on the damaged record", async () => {
  const { remote, dev } = await newTeam();
  commitByHand(dev, LEDGER, LOSE_NEWEST);
  await dev.save("triage", "Sort {{ mail }}.");
  const [damage] = await diagnose(dev);
  expect(damage?.message).toContain("has lost 1.0.1");
  for (const [, ...words] of damage?.commands.slice(0, 1).map((command) => command.split(" ")) ?? [])
    dev.git(...words);

  await mend(dev, "triage 2.0.0 does not build on 1.0.1");
  await dev.ok("push");
  const versions = (await cloneOf(remote).json("log", "triage")).map(
    ({ version }: { version: string }) => version,
  );
  expect(versions).toEqual(["3.0.0", "2.0.0", "1.0.1", "1.0.0"]);
  expect(await diagnose(dev)).toMatchObject([{ level: "warning" }]);
});

test("one broken record is named, and the other prompts still read, list and save", async () => {
  const { dev } = await newTeam();
  commitByHand(dev, LEDGER, write(RECORD, "{"));
  const named = expect.stringContaining(`${RECORD} is damaged`);
  expect(await dev.prompts("get", "triage")).toMatchObject({ exit: 6, stderr: named });
  expect(await dev.prompts("save", "triage", "-m", "No")).toMatchObject({ exit: 6, stderr: named });
  expect(await dev.resolve("reply:production")).toBe("1.0.0");
  expect(await dev.prompts("list")).toMatchObject({
    exit: 0,
    stdout: expect.stringContaining("reply"),
    stderr: named,
  });

  dev.writePrompt("reply", "Answer {{ ticket }} kindly.");
  dev.writePrompt("greet", "Hello.");
  expect(await dev.prompts("status")).toMatchObject({ exit: 0, stdout: named });
  expect(await dev.prompts("save", "-m", "Others", "--tag", "production")).toMatchObject({
    exit: 0,
    stderr: named,
  });
  rmSync(join(dev.dir, "prompts/triage.prompt.yaml"));
  expect(await dev.prompts("status")).toMatchObject({ exit: 0, stderr: named });
  for (const command of [
    "tag list",
    "tag promote production staging reply",
    "mv greet hello",
    "add reply",
    "check",
  ])
    await dev.ok(...command.split(" "));
  expect(await dev.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("loses the published triage 1.0.0 and triage 1.0.1"),
  });
  expect(await dev.resolve("reply:staging")).toBe("1.0.1");
});

test("a damaged tag holds up no other tag, and no save", async () => {
  const { dev } = await newTeam();
  commitByHand(dev, TAG, write("assignments.json", "{"));
  await dev.ok("tag", "assign", "staging", "triage");
  await dev.save("reply", "Answer {{ ticket }} kindly.");
  expect(await dev.prompts("tag", "list")).toMatchObject({
    exit: 0,
    stdout: expect.stringContaining("1.0.1"),
    stderr: expect.stringContaining("assignments.json is damaged"),
  });
});

test.for([
  [LEDGER, write(RECORD, "{")],
  [TAG, write("prompts/triage.json", "{")],
] as const)(
  "a revert made in a worktree of %s is pushed on top of a teammate's newer work",
  async ([branch, damage]) => {
    const { remote, dev } = await newTeam();
    commitByHand(dev, branch, damage);
    dev.git("push", "origin", branch);
    const teammate = cloneOf(remote);
    await teammate.save("reply", "Answer {{ ticket }} kindly.");
    await teammate.ok("tag", "assign", "production", "reply");
    await teammate.ok("push");

    inWorktree(dev, branch, (files) => files.git("revert", "--no-edit", "HEAD"));
    const mended = `By hand on ${branch}: Revert "Edit by hand"`;
    expect((await dev.json("push")).pushed).toEqual([mended]);
    expect((await teammate.json("pull")).received).toEqual([mended]);
    await expectHealthy(teammate);
    expect(await teammate.resolve("reply:production")).toBe("1.0.1");
    await teammate.ok("tag", "rollback", "production");
    expect(await teammate.resolve("reply:production")).toBe("1.0.0");
  },
);

test("an edit by hand never overwrites a published change to the same file", async () => {
  const { remote, dev } = await newTeam();
  const teammate = cloneOf(remote);
  await teammate.save("triage", "Sort {{ ticket }} fast.");
  await teammate.ok("push");
  commitByHand(dev, LEDGER, LOSE_NEWEST);

  expect(await dev.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("committed by hand"),
  });
  await dev.ok("pull");
  await expectHealthy(dev);
  expect(await dev.json("log", "triage")).toHaveLength(3);
});

test("damage on the remote is mended under local work that is not pushed yet", async () => {
  const { remote, dev } = await newTeam();
  const teammate = cloneOf(remote);
  await teammate.save("reply", "Answer {{ ticket }} kindly.");
  commitByHand(dev, LEDGER, write("tags.json", "{"));
  dev.git("push", "origin", LEDGER);
  teammate.git("fetch");

  await mend(teammate, "tags.json cannot be read");
  await teammate.ok("push");
  await expectHealthy(teammate);
  expect(await cloneOf(remote).resolve("reply")).toBe("1.0.1");
});

test("a tag that points to a version which the ledger never had is pointed to one that exists", async () => {
  const { dev } = await newTeam();
  const sound = dev.git("rev-parse", LEDGER);
  await dev.save("reply", "Answer {{ ticket }} kindly.");
  await dev.ok("tag", "assign", "production", "reply");
  dev.git("branch", "-f", LEDGER, sound);

  await mend(dev, "production points to reply 1.0.1");
  await expectHealthy(dev);
  expect(await dev.resolve("reply:production")).toBe("1.0.0");
});

test("a major whose versions take different inputs is a fault until a new major follows", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.save("triage", "Sort {{ mail }}.");
  inWorktree(repo, LEDGER, (files) => {
    for (const path of [RECORD, "last-change.json"]) replace(path, "2.0.0", "1.1.0")(files);
    for (const kind of ["yaml", "json"])
      files.git("mv", `versions/triage/@2.0.0.${kind}`, `versions/triage/@1.1.0.${kind}`);
    files.git("commit", "--all", "--amend", "--no-edit");
  });
  await mend(repo, "1.0.0 and 1.1.0 share a major");
  expect(await diagnose(repo)).toMatchObject([{ level: "warning" }]);
});

test("a ledger of a later release is not taken for damage", async () => {
  const { dev } = await newTeam();
  commitByHand(dev, LEDGER, write("format.json", '{"format": 2}'));
  expect(await diagnose(dev)).toMatchObject([{ message: expect.stringContaining("format 2"), commands: [] }]);
});

test.for([LEDGER, `${LEDGER}^{tree}`, `${LEDGER}:${RECORD}`, TAG])(
  "doctor survives the loss of the git object %s",
  async (object) => {
    const { dev } = await newTeam();
    const oid = dev.git("rev-parse", object);
    rmSync(join(dev.dir, ".git/objects", oid.slice(0, 2), oid.slice(2)));
    expect(await diagnose(dev)).toMatchObject([{ level: "fault", message: expect.stringContaining(oid) }]);
    dev.git("fetch", "--refetch");
    await expectHealthy(dev);
  },
);
