import { expect, test } from "vitest";
import { cloneOf, newRemote } from "../support/project.js";
import { eventually, serve } from "./support.js";

/** A remote with triage 1.0.0 in production, and a teammate's clone of it. */
async function team(config = "") {
  const remote = newRemote({ "prompts.config.yaml": `releaseBranch: main\n${config}` });
  const dev = cloneOf(remote);
  await dev.save("triage", "One");
  await dev.ok("tag", "assign", "production", "--offline");
  dev.git("push");
  await dev.ok("push");
  return { remote, dev };
}

test("a clone that polls gets a teammate's version, and tells how fresh it is", async () => {
  const { remote, dev } = await team();
  const server = await serve(cloneOf(remote), "--poll", "0.1");
  await dev.save("triage", "Two");
  await dev.ok("push");

  await eventually(async () => expect((await server.ok("GET /api/v1/prompts/triage")).version).toBe("1.0.1"));
  expect(await server.ok("GET /healthz")).toMatchObject({
    status: "ok",
    mode: "clone",
    staleSeconds: expect.any(Number),
  });
});

test("--sync takes in a teammate's files and pushes its own, so the next save builds on them", async () => {
  const { remote, dev } = await team();
  const clone = cloneOf(remote);
  const server = await serve(clone, "--push", "--sync", "--poll", "86400");
  await dev.save("greet", "Hello");
  dev.git("push");
  await dev.ok("push");

  await server.ok("PATCH /api/v1/prompts/triage", { fields: { model: "a" } });
  expect(clone.read("prompts/greet.prompt.yaml")).toContain("Hello");
  expect(remote.git("rev-parse", "main")).toBe(clone.git("rev-parse", "HEAD"));
  dev.git("pull");
  expect(await dev.json("status")).toMatchObject({ prompts: [{ state: "saved" }, { state: "saved" }] });
});

test("--sync merges where both sides have commits, and leaves a conflict to a person", async () => {
  const { remote, dev } = await team();
  const clone = cloneOf(remote);
  const commit = (project: typeof dev, path: string, text: string) => {
    project.write(path, text);
    project.git("add", path);
    project.git("commit", "-m", `Write ${path}`);
  };
  commit(clone, "ours.txt", "a");
  commit(dev, "theirs.txt", "b");
  dev.git("push");
  const server = await serve(clone, "--push", "--sync", "--poll", "86400");
  await server.ok("PATCH /api/v1/prompts/triage", { fields: { model: "a" } });
  expect(remote.git("ls-tree", "--name-only", "main")).toMatch(/ours.txt.*theirs.txt/s);

  dev.git("pull");
  commit(clone, "ours.txt", "c");
  commit(dev, "ours.txt", "d");
  dev.git("push");
  const answer = await server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model: "b" } } });
  expect(answer).toMatchObject({
    status: 409,
    body: { error: { hint: expect.stringContaining("git pull") } },
  });
  expect(clone.git("status", "--porcelain")).toBe("");
  expect(await remote.resolve("triage")).toBe("1.1.0");
});

test("a --sync conflict shows in the health and the log until it is settled, while versions still arrive", async () => {
  const { remote, dev } = await team();
  const clone = cloneOf(remote);
  for (const [index, project] of [clone, dev].entries()) {
    project.write("notes.txt", String(index));
    project.git("add", "notes.txt");
    project.git("commit", "-m", "Write notes");
  }
  await dev.save("triage", "Two");
  dev.git("push");
  await dev.ok("push");
  const server = await serve(clone, "--push", "--sync", "--poll", "0.1");
  const health = () => server.ok("GET /healthz");
  await eventually(async () =>
    expect(await health()).toMatchObject({ status: "stale", reason: expect.stringContaining("conflicts") }),
  );
  expect(server.output.stderr).toContain("git pull --no-rebase origin main");
  expect(server.output.stderr).not.toContain("could not fetch");
  expect(await server.ok("GET /api/v1/prompts/triage")).toMatchObject({ version: "1.0.1" });

  dev.git("revert", "--no-edit", "HEAD~");
  dev.git("push");
  await eventually(async () => expect(await health()).toMatchObject({ status: "ok" }));
});

test("under review an edit becomes a branch on top of the release branch, and a version once merged", async () => {
  const { remote, dev } = await team("review: required\n");
  const clone = cloneOf(remote);
  const server = await serve(clone, "--push");
  dev.git("commit", "--allow-empty", "-m", "Something else");
  dev.git("push");
  const edit = { fields: { model: "a" }, message: "Try a; $(another) model" };

  const preview = await server.ok("PATCH /api/v1/prompts/triage", { ...edit, dryRun: true });
  expect(preview).toMatchObject({ saved: [], pending: [{ name: "triage" }] });
  expect(remote.git("branch", "--list", "prompt-edits/*")).toBe("");

  const { saved, review } = await server.ok("PATCH /api/v1/prompts/triage", edit);
  expect(saved).toEqual([]);
  expect(review).toEqual({
    branch: expect.stringMatching(/^prompt-edits\/try-a-another-model-/),
    base: "main",
  });
  expect((await server.ok("PATCH /api/v1/prompts/triage", edit)).review).toEqual(review);
  expect(remote.git("rev-parse", `${review.branch}^`)).toBe(remote.git("rev-parse", "main"));
  expect(await remote.resolve("triage")).toBe("1.0.0");
  expect(await clone.resolve("triage")).toBe("1.0.0");
  expect(clone.git("status", "--porcelain") + clone.git("branch", "--list", "prompt-edits/*")).toBe("");
  expect(clone.git("worktree", "list").split("\n").filter(Boolean)).toHaveLength(1);

  dev.git("pull", "--ff-only", "origin", review.branch);
  dev.git("push");
  await dev.ok("save");
  await dev.ok("push");
  await server.ok("POST /api/v1/tags/production/assign", { refs: ["triage@1.1.0"] });
  expect(await remote.resolve("triage:production")).toBe("1.1.0");
});

test("under review, a text that was made from a version does not undo a merged edit", async () => {
  const { remote, dev } = await team("review: required\n");
  const server = await serve(cloneOf(remote), "--push");
  const path = "prompts/triage.prompt.yaml";
  const text = dev.read(path);
  const { id } = await server.ok("GET /api/v1/prompts/triage");
  const patch = (body: object) =>
    server.call("PATCH /api/v1/prompts/triage", { body, headers: { "If-Match": id } });
  dev.write(path, text.replace("One", "Merged"));
  dev.git("commit", "-am", "Merged");
  dev.git("push");

  expect(await patch({ text: `${text}model: a\n` })).toMatchObject({
    status: 409,
    text: expect.stringContaining("would undo it"),
  });
  expect(remote.git("branch", "--list", "prompt-edits/*")).toBe("");
  const { body } = await patch({ fields: { model: "a" } });
  expect(remote.git("show", `${body.review.branch}:${path}`)).toContain("Merged");
});

test.each([
  ["POST /api/v1/prompts", { name: "greet", fields: { prompt: "Hi" } }, 201],
  ["POST /api/v1/prompts/triage/rename", { to: "sort" }, 200],
  ["DELETE /api/v1/prompts/triage", undefined, 200],
  ["PUT /api/prompts/triage", { model: "a" }, 409],
  ["DELETE /api/prompts/triage", undefined, 409],
  ["POST /api/public/v2/prompts", { name: "greet", prompt: "Hi", labels: ["production"] }, 409],
])("under review, %s names its branch and publishes nothing", async (line, body, status) => {
  const { remote } = await team("review: required\n");
  const ours = () => remote.git("for-each-ref", "refs/heads/prompt-versions", "refs/heads/prompt-tags");
  const before = ours();
  const server = await serve(cloneOf(remote), "--push");

  const answer = await server.call(line, { body });
  const branch = remote.git("branch", "--list", "prompt-edits/*").trim();
  expect(answer).toMatchObject({ status, text: expect.stringContaining(branch || "a branch") });
  expect(ours()).toBe(before);
});

test("a replica serves the sources that the remote's config names", async () => {
  const shared = newRemote();
  const owner = cloneOf(shared);
  await owner.save("tone", "Be kind", "scope: organization");
  owner.git("push");
  await owner.ok("push");
  const { remote, dev } = await team(`sources:\n  acme: ${shared.dir}\n`);
  const server = await serve(dev, "--from", remote.dir, "--poll", "0.1");
  const version = async () => (await server.ok("GET /api/v1/prompts/acme%2Ftone")).version;
  expect(await version()).toBe("1.0.0");

  dev.write("prompts.config.yaml", "sources: [");
  dev.git("commit", "-am", "Slip");
  dev.git("push");
  await eventually(() => expect(server.output.stderr).toContain("the sources stay as they were"));
  await owner.save("tone", "Be brief", "scope: organization");
  await owner.ok("push");
  await eventually(async () => expect(await version()).toBe("1.0.1"));
});

test("--sync publishes a tag move while the host refuses its branch, and not the edit on that branch", async () => {
  const { remote } = await team();
  remote.write("hooks/update", '#!/bin/sh\ntest "$1" != refs/heads/main\n', 0o755);
  const server = await serve(cloneOf(remote), "--push", "--sync", "--poll", "86400");
  const edit = await server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model: "a" } } });
  expect(edit.status).toBe(502);

  const moves = await server.ok("POST /api/v1/tags/staging/assign", { refs: ["triage@1.0.0"] });
  expect(moves).toMatchObject([
    {
      published: true,
      warnings: expect.arrayContaining([expect.stringMatching(/still not published: triage@1\.1\.0/)]),
    },
  ]);
  expect([await remote.resolve("triage:staging"), await remote.resolve("triage")]).toEqual([
    "1.0.0",
    "1.0.0",
  ]);
});

test("an edit that waits in the server's clone fails only the moves that need it", async () => {
  const { remote } = await team("review: required\n");
  const clone = cloneOf(remote);
  await clone.save("triage", "Two");
  const server = await serve(clone, "--push");
  const assign = async (tag: string, ref: string) =>
    (await server.call(`POST /api/v1/tags/${tag}/assign`, { body: { refs: [ref] } })).status;

  expect(await assign("staging", "triage@1.0.0")).toBe(200);
  for (const _ of ["first", "again"]) expect(await assign("production", "triage@1.0.1")).toBe(409);
  expect(await remote.resolve("triage:staging")).toBe("1.0.0");
});

test("a write that reaches only a fork is not called published", async () => {
  const clone = cloneOf((await team()).remote);
  clone.git("remote", "set-url", "--push", "origin", `file://${newRemote().dir}`);
  const server = await serve(clone, "--push");
  const answer = await server.call("POST /api/v1/tags/staging/assign", { body: { refs: ["triage"] } });
  expect(answer).toMatchObject({ status: 409, text: expect.stringContaining("not published") });
});

test("without --push, a rename, a deletion and a vendor's write say that they are not published", async () => {
  const server = await serve(cloneOf((await team()).remote));
  const said = { remarks: [{ message: expect.stringContaining("not published yet") }] };
  expect(await server.ok("POST /api/v1/prompts/triage/rename", { to: "sort" })).toMatchObject(said);
  expect(await server.ok("DELETE /api/v1/prompts/sort")).toMatchObject(said);
  await server.ok("POST /api/public/v2/prompts", { name: "greet", prompt: "Hi" });
  await eventually(() => expect(server.output.stderr).toContain("not published yet"));
});

test("under review, an edit with tags is told why it cannot have them", async () => {
  const server = await serve(cloneOf((await team("review: required\n")).remote), "--push");
  const body = { fields: { model: "a" }, tags: ["staging"] };
  const answer = await server.call("PATCH /api/v1/prompts/triage", { body });
  expect(answer).toMatchObject({ status: 409, text: expect.stringContaining("after the merge") });
});
