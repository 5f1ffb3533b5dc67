import { expect, test } from "vitest";
import { serve } from "../../server/support.js";
import { cloneOf, newRemote } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { mergeOnHost, REVIEWED, refused, served } from "../sync/support.js";
import { labels, TONE, withUsers, writeFragment } from "./support.js";

async function team(config = "releaseBranch: main\n") {
  const remote = newRemote({ "prompts.config.yaml": config });
  const ann = await withUsers(cloneOf(remote, { user: "Ann" }));
  await publish(ann);
  return { remote, ann, ben: cloneOf(remote, { user: "Ben" }) };
}

test("under review, a fragment's edit is published only once the release branch holds its text", async () => {
  const { remote, ann } = await team(REVIEWED);
  writeFragment(ann, "shared/tone", "Be rude.");
  await ann.ok("save", "-m", "Rude");
  expect(await refused(ann, "push")).toContain("has never held the text of a 1.0.1 and b 1.0.1");
  expect(await served(remote, "a")).toContain("Be kind.");

  // The branch goes on to yet another text, and no commit on the way touches a prompt's file.
  const host = mergeOnHost(remote, ann, "--squash");
  const merged = host.git("rev-parse", "HEAD");
  writeFragment(host, "shared/tone", "Be calm.");
  host.commitAll("Calm");
  host.git("push");
  await ann.ok("push");
  expect(await remote.json("get", "a")).toMatchObject({ version: "1.0.1", commit: merged });
  expect(remote.git("show", "prompt-versions:versions/a/@1.0.1.source.yaml")).toContain("include");
});

test("under review, the server pushes a fragment's edit as a branch", async () => {
  const { remote, ben } = await team(REVIEWED);
  const server = await serve(ben, "--push");
  const { review, users } = await server.ok("PUT /api/v1/fragments/shared%2Ftone", { text: "Be calm." });
  expect(users).toMatchObject([{ next: "1.0.1" }, { next: "1.0.1" }]);
  expect(remote.git("diff", "--name-only", "main", review.branch)).toBe("prompts/shared/tone.fragment.md");
  expect(await served(remote, "a")).toContain("Be kind.");
});

test("a checkout with an older fragment never saves that text over a teammate's", async () => {
  const { ann, ben } = await team();
  writeFragment(ann, "shared/tone", "Be calm.");
  await ann.ok("save", "-m", "Calm");
  await publish(ann);
  await ben.ok("pull");
  expect(labels(await ben.json("save"))).toEqual([]);
  await ben.save("d", TONE);
  expect(await ben.resolve("a")).toBe("1.0.1");
  writeFragment(ben, "shared/tone", "Be brief.");
  expect(await refused(ben, "save", "-m", "Brief")).toContain("lacks the change of 1.0.1");
  expect(await refused(ben, "save", "a", "--force", "-m", "Brief")).toContain("prompts/b.prompt.yaml lacks");
});

test("a replayed version keeps its file as written, and a merge of two edits gives the version of both", async () => {
  const { remote, ann, ben } = await team();
  await ben.save("a", `${TONE} Rank {{ ticket }}.`);
  await publish(ben);
  writeFragment(ann, "shared/tone", "Be calm.");
  await ann.ok("save", "-m", "Calm");
  await refused(ann, "push");
  ann.git("pull", "--no-rebase", "--no-edit");
  await ann.ok("pull", "--withdraw");
  await ann.ok("save");
  await publish(ann);
  expect([await served(remote, "a"), await served(remote, "b")]).toEqual([
    "Be calm. Rank {{ ticket }}.",
    "Answer {{ name }}. Be calm.",
  ]);
  expect(remote.git("show", "prompt-versions:versions/b/@1.0.1.source.yaml")).toContain("include");
  await ann.ok("doctor");
});

test.for(["a", "b"])(
  "a conflict on %s withdraws a fragment's edit from all its users, and from nobody else",
  async (name) => {
    const { remote, ann, ben } = await team();
    await ben.save(name, `${TONE} Rank {{ ticket }} for {{ name }}.`);
    await publish(ben);
    writeFragment(ann, "shared/tone", "Be calm.");
    ann.writePrompt("c", "Still alone.");
    await ann.ok("save", "-m", "Calm");
    const other = name === "a" ? "b" : "a";
    await ann.save(other, `${TONE} Later, {{ ${name === "a" ? "name" : "ticket"} }}.`);

    expect(await refused(ann, "push")).toContain(
      `${name}, which shares your edit of the fragment shared/tone`,
    );
    await ann.ok("pull");
    await ann.ok("push");
    expect([await remote.resolve(other), await remote.resolve("c")]).toEqual(["1.0.0", "1.0.1"]);

    ann.git("pull", "--no-rebase", "--no-edit");
    expect(labels(await ann.json("save", name))).toEqual([`${name} 2.0.1`, `${other} 1.0.1`].sort());
    await ann.ok("doctor");
  },
);

test("the other users keep a fragment's edit where one was deleted meanwhile", async () => {
  const { ann, ben } = await team();
  await ben.ok("delete", "a", "--yes");
  await publish(ben);
  writeFragment(ann, "shared/tone", "Be calm.");
  await ann.ok("save", "-m", "Calm");
  await ann.ok("pull");
  expect(await ann.resolve("b")).toBe("1.0.1");
});

test("a user that arrives by a merge gets a version by the fragment's author", async () => {
  const { ann, ben } = await team();
  await ben.save("d", `New. ${TONE}`);
  await publish(ben);
  writeFragment(ann, "shared/tone", "Be calm.");
  await ann.ok("save", "-m", "Calm");
  ann.git("pull", "--no-rebase", "--no-edit");
  expect((await ann.json("save")).saved).toMatchObject([
    { name: "d", message: "Calm", author: { name: "Ann" }, commit: ann.git("rev-parse", "HEAD") },
  ]);
});
