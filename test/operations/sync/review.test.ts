import { describe, expect, test } from "vitest";
import { storeAs } from "../../support/earlier-release.js";
import { cloneOf, newRemote, newRepo, promptText } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { mergeOnHost, REVIEWED, refused, released, saveAndTag, served } from "./support.js";

test("an edit that main has never held reaches no pin, until the printed branch is merged", async () => {
  const { remote, a } = await released(REVIEWED);
  await saveAndTag(a, "g", "Three.", "production");
  const published = remote.refs();

  const said = await refused(a, "push");
  expect(said).toMatch(/never held the text of g 1\.0\.2[\s\S]*Move production: g to 1\.0\.2/);
  expect(remote.refs()).toBe(published);
  expect(await a.resolve("g:production")).toBe("1.0.2");

  a.git(...(/`git (push [^`]+)`/.exec(said)?.[1].split(" ") ?? []));
  await refused(a, "push");
  const host = mergeOnHost(remote, a, "--squash");
  await a.ok("push");
  expect(await served(remote, "g:production")).toBe("Three.");
  expect((await remote.json("get", "g")).commit).toBe(host.git("rev-parse", "HEAD"));
  expect(await a.json("doctor")).toMatchObject({ ok: true });
});

test("the next merged change is released as if the held edit had never been", async () => {
  const { remote, a, b } = await released(REVIEWED);
  await a.save("g", "Unreviewed.");
  await refused(a, "push");
  await b.save("g", "Reviewed.");
  await publish(b);

  expect(await served(remote, "g@1.X.X")).toBe("Reviewed.");
});

test("a held move goes out once CI has published the same text", async () => {
  const { remote, a } = await released(REVIEWED);
  await saveAndTag(a, "g", "Three.", "production");
  await refused(a, "push");
  const job = mergeOnHost(remote, a, "--squash");
  await job.ok("save");
  await job.ok("push");

  await a.ok("push");
  expect(await served(remote, "g:production")).toBe("Three.");
});

describe("the rest is published", () => {
  test("a rollback behind an edit, and again by a later push", async () => {
    const { remote, a } = await released(REVIEWED);
    await a.save("g", "Three.");
    await a.ok("tag", "rollback", "production");
    expect(await refused(a, "push")).toMatch(/Pushed to origin:\n {2}Move production: g to 1\.0\.0\n/);
    expect([await served(remote, "g:production"), await served(remote, "g")]).toEqual(["One.", "Two."]);

    await a.ok("tag", "assign", "production", "g@1.0.1");
    await refused(a, "push");
    expect(await served(remote, "g:production")).toBe("Two.");
    expect((await a.json("status")).unpushed).toEqual(["g@1.0.2: Three."]);
  });

  test("a move that follows a held move, which then does not come back", async () => {
    const { remote, a } = await released(REVIEWED);
    await saveAndTag(a, "g", "Three.", "production");
    await a.ok("tag", "assign", "production", "g@1.0.0");
    await refused(a, "push");
    expect(await served(remote, "g:production")).toBe("One.");

    await publish(a);
    expect([await served(remote, "g:production"), await served(remote, "g")]).toEqual(["One.", "Three."]);
  });

  test("the merged half of one save and one move", async () => {
    const { remote, a } = await released(REVIEWED);
    a.writePrompt("k", "Merged.");
    a.commitAll("Add k");
    a.git("push");
    a.writePrompt("g", "Three.");
    await a.ok("save", "-m", "Both", "--tag", "canary");

    const { error } = JSON.parse((await a.prompts("push", "--json")).stdout);
    expect(error).toMatchObject({
      code: "conflict",
      pushed: ["k@1.0.0: Add k", "Create the tag canary", "Move canary: k to 1.0.0"],
      heldBack: ["g@1.0.2: Both", "Move canary: g to 1.0.2"],
    });
    expect([await served(remote, "k:canary"), await served(remote, "g:canary")]).toEqual([
      "Merged.",
      undefined,
    ]);
    expect(remote.git("log", "--all", "-p")).not.toContain("Three.");
    for (const repo of [a, cloneOf(remote)]) expect(await repo.json("doctor")).toMatchObject({ ok: true });
  });

  test("a merged rename, which the held version follows", async () => {
    const { remote, a } = await released(REVIEWED);
    await saveAndTag(a, "g", "Three.", "production");
    await a.ok("mv", "g", "h");
    const other = cloneOf(remote);
    await other.ok("mv", "g", "h");
    other.git("push");
    await refused(a, "push");
    expect(await served(remote, "h:production")).toBe("Two.");

    a.git("pull", "--no-rebase", "--no-edit");
    await publish(a);
    expect(await served(remote, "h:production")).toBe("Three.");
  });

  test("a newer major beside a held fix, which then takes the next number", async () => {
    const { remote, a } = await released(REVIEWED);
    await a.save("g", "{{ x }}");
    await publish(a);
    a.git("switch", "-c", "fix");
    a.writePrompt("g", "Fixed.");
    await a.ok("save", "g", "--base", "1", "-m", "Fix");
    a.git("switch", "main");
    await a.save("g", "{{ x }}!");
    a.git("push");

    await refused(a, "push");
    expect([await remote.resolve("g"), await remote.resolve("g@1.X.X")]).toEqual(["2.0.1", "1.0.1"]);
    await a.ok("push", "--unreviewed", "Outage");
    expect(await remote.json("get", "g@1.X.X")).toMatchObject({ version: "1.0.2", number: 6 });
  });
});

test("a new prompt waits with its rename, and a deletion waits with the edit before it", async () => {
  const { remote, a } = await released(REVIEWED);
  await saveAndTag(a, "k", "New.", "production");
  await a.ok("mv", "k", "j");
  await a.save("g", "Three.");
  await a.ok("delete", "g", "--yes", "--force");
  const published = remote.refs();

  expect(await refused(a, "push")).toMatch(/Rename k to j[\s\S]*Delete g/);
  expect(remote.refs()).toBe(published);
  expect(await a.json("tag", "list")).toMatchObject([{ prompts: [{ name: "j" }] }, { prompts: [] }]);
});

test.each(["--squash", "--no-ff"] as const)(
  "text that only a pull request held along the way is not reviewed (%s)",
  async (how) => {
    const { remote, a } = await released(REVIEWED);
    await a.save("g", "Draft.");
    await a.save("g", "Final.");
    mergeOnHost(remote, a, how);

    const said = await refused(a, "push");
    expect(await served(remote, "g")).toBe("Two.");
    for (const [, step] of said
      .split("only the later text")[1]
      .split("\n")[0]
      .matchAll(/`prompts (.+?)`/g))
      await a.ok(...step.split(" "));
    expect(await served(remote, "g@1.0.2")).toBe("Final.");
  },
);

test("text that main once held is reviewed, also under an earlier name and in a shallow clone", async () => {
  const { remote, a } = await released(REVIEWED);
  await a.ok("mv", "g", "h");
  await publish(a);
  const job = cloneOf(remote, { flags: ["--depth", "1"] });
  await job.ok("restore", "h@1.0.0");
  await job.ok("push");
  expect(await served(remote, "h@1.0.2")).toBe("One.");
});

test("a review may change comments, but another prompt's text does not count", async () => {
  const { remote, a, b } = await released(REVIEWED);
  await a.save("g", "Three.");
  b.writePrompt("other", "Three.");
  b.commitAll("Another prompt");
  b.git("push");
  await refused(a, "push");

  b.write("prompts/g.prompt.yaml", `# Approved\n${promptText("Three.")}`);
  b.commitAll("With a comment");
  b.git("push");
  await a.ok("push");
  expect(await served(remote, "g")).toBe("Three.");
});

async function withReformattedEdit() {
  const [remote, a] = [newRemote(), newRepo()];
  await a.save("triage", "Sort {{ ticket }}.");
  storeAs(a, "1.0.0", { json: (text) => JSON.stringify({ ...JSON.parse(text), inputs: [] }) });
  a.git("remote", "add", "origin", remote.dir);
  a.write("prompts.config.yaml", REVIEWED);
  a.commitAll("Ask for review");
  a.git("push", "--force", "origin", "main", "prompt-versions");
  await a.save("triage", "Sort {{ ticket }} well.");
  a.write("prompts/triage.prompt.yaml", `# Approved\n${a.read("prompts/triage.prompt.yaml")}`);
  a.commitAll("With a comment");
  mergeOnHost(remote, a, "--squash");
  return { remote, a };
}

describe("a review may change the comments of a version that keeps the inputs of earlier rules", () => {
  test("which is then published", async () => {
    const { remote, a } = await withReformattedEdit();
    await a.ok("push");
    expect(await served(remote, "triage@1.0.1")).toBe("Sort {{ ticket }} well.");
  });

  test("also where the prompt is deleted before the push", async () => {
    const { remote, a } = await withReformattedEdit();
    a.git("pull", "--no-rebase", "--no-edit", "origin", "main");
    await a.ok("delete", "triage", "--yes");
    mergeOnHost(remote, a, "--squash");
    await a.ok("push");
    expect(await served(remote, "triage")).toBeUndefined();
  });
});

test.each([
  ["drops the key", "releaseBranch: side\n"],
  ["names itself the release branch", "releaseBranch: side\nreview: required\n"],
])("a side branch that %s is still reviewed", async (_, config) => {
  const { remote, a } = await released(REVIEWED);
  a.git("switch", "-c", "side");
  a.write("prompts.config.yaml", config);
  a.commitAll("Loosen");
  await a.save("g", "Three.");
  a.git("push", "origin", "side");

  await refused(cloneOf(remote, { flags: ["--single-branch", "-b", "side"] }), "save", "--push");
  await refused(a, "push");
  expect(await served(remote, "g")).toBe("Two.");
});

test.each([REVIEWED, `${REVIEWED}protectedTags: [\n`])(
  "review holds in a clone that has not pulled the config %j",
  async (config) => {
    const { a, b } = await released();
    b.write("prompts.config.yaml", config);
    b.commitAll("Ask for review");
    b.git("push");
    await a.save("g", "Three.");
    expect(await refused(a, "push")).toContain("review is required");
  },
);

test("review holds where only the checkout asks for it, for the very first version too", async () => {
  const remote = newRemote();
  const clone = cloneOf(remote);
  clone.write("prompts.config.yaml", REVIEWED);
  await saveAndTag(clone, "g", "One.", "production");
  await refused(clone, "push");
  expect(remote.git("branch", "--list", "prompt-*")).toBe("");

  await clone.ok("pull", "--withdraw");
  expect(clone.git("branch", "--list", "prompt-*")).toBe("");
});

test("pull --withdraw drops only what is held back, and keeps files, commits and a backup", async () => {
  const { remote, a } = await released(REVIEWED);
  await saveAndTag(a, "g", "Three.", "staging");
  await a.ok("tag", "rollback", "production");
  const head = a.git("rev-parse", "HEAD");

  const { withdrawn, backup } = await a.json("pull", "--withdraw");
  expect(withdrawn.flatMap(({ redo }) => redo)).toEqual(["prompts save g", "prompts tag assign staging g"]);
  expect(a.git("show", `${backup}prompt-versions:versions/g/@1.0.2.yaml`)).toContain("Three.");
  expect([a.git("rev-parse", "HEAD"), a.git("status", "--short")]).toEqual([head, ""]);
  await a.ok("push");
  expect([await served(remote, "g:production"), await a.resolve("g")]).toEqual(["One.", "1.0.1"]);
});

test("--unreviewed publishes, and the ledger keeps who did it and why", async () => {
  const { remote, a } = await released(REVIEWED);
  await saveAndTag(a, "g", "Three.", "production");
  expect(await a.prompts("push", "--unreviewed", " ")).toMatchObject({ exit: 2 });
  await a.ok("push", "--unreviewed", "The outage\nof today");

  const fresh = cloneOf(remote);
  expect(await served(remote, "g:production")).toBe("Three.");
  expect((await fresh.json("log")).map(({ unreviewed }) => unreviewed)).toMatchObject([
    { reason: "The outage\nof today", author: { name: "Ann" } },
    undefined,
    undefined,
  ]);
  for (const trail of [await fresh.ok("log"), remote.git("log", "--oneline", "prompt-versions")])
    expect(trail).toContain("Three. (published unreviewed by Ann: The outage of today)");
  expect(await fresh.json("doctor")).toMatchObject({ ok: true });
});

test("an override that the host refused does not carry over to a later push", async () => {
  const { remote, a } = await released(REVIEWED);
  await a.save("g", "Three.");
  remote.write("hooks/pre-receive", "#!/bin/sh\nexit 1\n", 0o755);
  expect(await a.prompts("push", "--unreviewed", "Hurry")).toMatchObject({ exit: 6 });
  remote.write("hooks/pre-receive", "#!/bin/sh\n");

  await refused(a, "push");
  await publish(a);
  expect(remote.git("log", "-p", "prompt-versions")).not.toContain("Hurry");
});

test("versions that waited for weeks go out on top of newer work", async () => {
  const { remote, a, b } = await released(REVIEWED);
  const date = "2020-01-01T00:00:00Z";
  const earlier = a.with({ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
  for (const name of ["j", "k"]) await saveAndTag(earlier, name, "Old.", "production");
  await saveAndTag(b, "g", "Three.", "production");
  await publish(b);

  await refused(a, "push");
  mergeOnHost(remote, a, "--squash");
  await a.ok("push");
  expect(await served(remote, "k:production")).toBe("Old.");
});

test("without the key, push publishes, and warns of each version whose text main lacks", async () => {
  const { remote, a } = await released();
  await a.save("g", "Three.");
  a.git("push");
  await a.save("g", "Four.");
  await a.save("k", "New.");

  const { exit, stderr } = await a.prompts("push");
  expect({ exit, warnings: stderr.match(/^warning.*/gm) }).toEqual({
    exit: 0,
    warnings: [
      "warning: g 1.0.3 is published, but main on origin lacks its text",
      "warning: k 1.0.0 is published, but main on origin lacks its text",
    ],
  });
  expect(await served(remote, "g")).toBe("Four.");
});
