import { expect, onTestFinished, test } from "vitest";
import { serveRepos } from "../../support/http-remote.js";
import { cloneOf, newFolder, newRemote, newRepo, scratch } from "../../support/project.js";
import { publish, TWO_MESSAGES, team } from "../../support/stories.js";

const FILE = "prompts/triage.prompt.yaml";

test("a plain git clone reads a tag, and a plain git pull keeps it right", async () => {
  const { writer, editor } = await team();
  expect(await editor.resolve("triage:production", "--offline")).toBe("1.0.0");

  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder", "--tag", "production");
  expect((await writer.json("status")).unpushed).toEqual([
    "triage@1.0.1: Kinder",
    "Move production: triage to 1.0.1",
  ]);
  await publish(writer);
  editor.git("pull");

  expect(await editor.resolve("triage:production", "--offline")).toBe("1.0.1");
  expect((await writer.json("status")).unpushed).toEqual([]);
});

test("a tag's branch at depth 1 is a deploy bundle", async () => {
  const { remote, writer } = await team();
  const bundle = cloneOf(remote, { flags: ["--depth", "1", "-b", "prompt-tags/production"] });
  expect(bundle.read(FILE)).toBe(writer.read(FILE));
  expect(JSON.parse(bundle.read("prompts/triage.json"))).toEqual((await writer.json("get", "triage")).prompt);
});

test("two people save and tag different prompts, and nobody has to do anything", async () => {
  const { remote, writer, editor } = await team();
  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder", "--tag", "canary");
  editor.writePrompt("reply", "Reply.");
  await editor.ok("save", "-m", "Reply", "--tag", "canary");
  await writer.ok("push");

  editor.git("fetch");
  const refs = editor.refs();
  expect([await editor.resolve("triage:canary"), await editor.resolve("reply:canary")]).toEqual([
    "1.0.1",
    "1.0.0",
  ]);
  expect(editor.refs()).toBe(refs);

  await editor.ok("push");
  editor.writePrompt("reply", "Answer.");
  expect((await editor.json("save", "-m", "Answer")).saved).toMatchObject([{ name: "reply" }]);
  expect(await cloneOf(remote).json("list")).toMatchObject([
    { name: "reply", tags: ["canary"] },
    { name: "triage", version: "1.0.1", tags: ["canary"] },
  ]);
  remote.expectSound();
});

test("two people who each ran init and saved before either pushed end up with one ledger", async () => {
  const remote = newRemote({ "README.md": "" });
  const [writer, editor] = [cloneOf(remote), cloneOf(remote)];
  for (const [clone, name] of [
    [writer, "triage"],
    [editor, "reply"],
  ] as const) {
    await clone.ok("init");
    await clone.save(name, "Own text.");
    await clone.save("shared", "Same text.");
    await clone.ok("tag", "assign", "production", name, "shared");
  }
  expect(await writer.prompts("push")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("protect prompt-versions"),
  });
  await editor.ok("push");

  expect(
    (await cloneOf(remote).json("list")).map(({ name, version, tags }) => `${name} ${version} ${tags}`),
  ).toEqual(["reply 1.0.0 production", "shared 1.0.0 production", "triage 1.0.0 production"]);
});

test("when two people save the same version, the printed steps give one with both edits", async () => {
  const { remote, writer, editor } = await team();
  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder");
  await publish(writer);
  editor.write(FILE, TWO_MESSAGES("Be brief.", "Rank this."));
  await editor.ok("save", "-m", "Rank", "--tag", "staging", "--offline");
  const [published, head] = [remote.refs(), editor.git("rev-parse", "HEAD")];

  const { exit, stderr } = await editor.prompts("push");
  expect({ exit, refs: remote.refs() }).toEqual({ exit: 5, refs: published });
  expect(stderr).toMatch(
    /Rank this[\s\S]*Be kind[\s\S]*prompts pull[\s\S]*git pull --no-rebase\n {2}prompts save triage -m Rank/,
  );

  const { backup } = await editor.json("pull");
  expect(editor.git("rev-parse", "HEAD")).toBe(head);
  expect(editor.git("show", `${backup}prompt-versions:versions/triage/@1.0.1.yaml`)).toContain("Rank this.");
  expect(await editor.prompts("get", "triage:staging")).toMatchObject({ exit: 3 });
  expect(await editor.prompts("save", "triage", "-m", "Rank")).toMatchObject({ exit: 5 });

  editor.git("pull", "--no-rebase");
  await editor.ok("save", "triage", "-m", "Rank");
  await publish(editor);
  expect(await cloneOf(remote).ok("get", "triage@1.0.2")).toBe(TWO_MESSAGES("Be kind.", "Rank this."));
});

test("in a contested tag move the published side wins, and pull tells how to redo the other", async () => {
  const { writer, editor } = await team();
  for (const tone of ["Be kind.", "Be firm."]) {
    writer.write(FILE, TWO_MESSAGES(tone, "Sort this."));
    await writer.ok("save", "-m", tone);
  }
  await writer.ok("push");
  await editor.ok("pull");
  await writer.ok("tag", "assign", "production", "1.0.1");
  await editor.ok("tag", "assign", "production", "1.0.2");
  await writer.ok("push");

  expect(await editor.prompts("push")).toMatchObject({ exit: 5 });
  expect(await editor.ok("pull")).toContain("prompts tag assign production triage@1.0.2");
  expect(await editor.resolve("production")).toBe("1.0.1");
});

test("a save on a branch that is never merged reaches no pin, and does not block main", async () => {
  const { remote, writer, editor } = await team();
  editor.git("switch", "-c", "topic");
  await editor.save("triage", "Unreviewed.");
  await publish(editor);
  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder");
  await publish(writer);

  expect((await cloneOf(remote).json("log")).map(({ message }) => message)).toEqual([
    "Kinder",
    "First draft",
  ]);
});

test("with no release branch, push warns of a version made off the default branch", async () => {
  const clone = cloneOf(newRemote({ "README.md": "" }));
  clone.git("switch", "-c", "topic");
  await clone.save("triage", "Sort.");
  expect(await clone.prompts("push")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("triage 1.0.0 was made off the default branch main"),
  });
});

test("a stale clone brings back neither a deleted tag nor a deleted prompt, on a host that keeps branches", async () => {
  const { remote, writer, editor } = await team();
  remote.git("config", "receive.denyDeletes", "true");
  await editor.ok("tag", "assign", "canary");
  await editor.ok("push");
  await writer.ok("pull");
  await writer.ok("tag", "delete", "canary", "--yes");
  await writer.ok("delete", "triage", "--yes");
  expect(await writer.prompts("push")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("keeps the old branch prompt-tags/canary"),
  });

  await editor.save("reply", "Reply.");
  await editor.ok("push");
  await editor.ok("save");
  const fresh = cloneOf(remote);
  expect((await fresh.json("list")).map(({ name }) => name)).toEqual(["reply"]);
  expect((await fresh.json("tag", "list")).map(({ name }) => name)).toEqual(["production", "staging"]);

  await editor.ok("tag", "assign", "canary", "reply");
  await editor.ok("push");
  expect(await cloneOf(remote).json("tag", "log", "canary")).toMatchObject([{ name: "reply" }]);
});

test("a move made under a tag's and a prompt's old names follows their renames", async () => {
  const { remote, writer, editor } = await team();
  await writer.ok("tag", "rename", "production", "live");
  await writer.ok("mv", "triage", "sorting");
  await writer.ok("push");
  editor.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await editor.ok("save", "-m", "Kinder", "--tag", "production", "--offline");
  await editor.ok("push");

  expect(await cloneOf(remote).resolve("sorting:live")).toBe("1.0.1");
  expect(remote.git("branch", "--list", "prompt-tags/*").trim()).toBe("prompt-tags/live");
});

test("a host's refusal is passed on, and nothing is published", async () => {
  const { remote, writer } = await team();
  remote.write(
    "hooks/update",
    '#!/bin/sh\n[ "$1" != refs/heads/prompt-tags/production ] || { echo "needs a review" >&2; exit 1; }\n',
    0o755,
  );
  const published = remote.refs();
  writer.write(FILE, TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder", "--tag", "production");

  expect(await writer.prompts("push")).toMatchObject({
    exit: 6,
    stderr: expect.stringMatching(/prompt-tags\/production[\s\S]*needs a review/),
  });
  expect(remote.refs()).toBe(published);
});

test("pushes that start together all get through", async () => {
  const { remote } = await team();
  const clones = ["a", "b", "c", "d"].map((name) => ({ name, clone: cloneOf(remote) }));
  for (const { name, clone } of clones) await clone.save(name, "Text.");
  await Promise.all(clones.map(({ clone }) => clone.ok("push")));
  expect(await cloneOf(remote).json("list")).toHaveLength(5);
});

test("an empty remote gets the user's branch first", async () => {
  const remote = newFolder();
  remote.git("init", "--bare");
  const repo = newRepo();
  repo.git("remote", "add", "origin", remote.dir);
  await repo.save("triage", "Sort.");
  expect(await repo.prompts("push")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("git push -u origin main"),
  });
  expect(remote.refs()).toBe("");
});

test.each(["rewritten", "deleted"])(
  "a ledger that was %s on the remote is followed only by pull --reset",
  async (fate) => {
    const { remote, writer, editor } = await team();
    await writer.save("secret", "A leaked key.");
    await writer.ok("push");
    editor.git("fetch");
    if (fate === "deleted") remote.git("branch", "-D", "prompt-versions");
    else remote.git("branch", "-f", "prompt-versions", "prompt-versions~1");
    const purged = remote.refs();

    for (const clone of [writer, editor]) {
      for (const command of ["push", "pull"])
        expect(await clone.prompts(command)).toMatchObject({
          exit: 5,
          stderr: expect.stringContaining(fate),
        });
      await clone.ok("pull", "--reset");
      expect(await clone.prompts("get", "secret")).toMatchObject({ exit: 3 });
      await clone.ok("push");
    }
    expect(remote.refs()).toBe(purged);
  },
);

test("with no git installed, HTTP works with a token that is never printed or stored", async () => {
  const { remote, editor } = await team();
  const token = "s3cret-token";
  const host = await serveRepos(`${remote.dir}/..`, { token });
  onTestFinished(() => host.close());
  editor.git("remote", "set-url", "origin", `${host.url}/work`);
  const bare = editor.with({ PATH: scratch() });
  await bare.save("reply", "Reply.");
  await bare.ok("tag", "assign", "production", "reply");

  expect(await bare.prompts("push")).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("PROMPTS_GIT_TOKEN"),
  });
  const pushed = await bare.with({ PROMPTS_GIT_TOKEN: token }).prompts("push");
  expect(pushed.exit).toBe(0);
  expect(pushed.stdout + pushed.stderr + editor.read(".git/config")).not.toContain(token);
  expect(await cloneOf(remote).resolve("reply:production")).toBe("1.0.0");
  remote.expectSound();
});
