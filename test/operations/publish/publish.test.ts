import { expect, onTestFinished, test } from "vitest";
import { backlogOf } from "../../../src/operations/publish/backlog.js";
import { pullRequestUrl } from "../../../src/operations/publish/proposals.js";
import { publishBacklog } from "../../../src/operations/publish/publish.js";
import { update } from "../../../src/operations/publish/update.js";
import { Repo } from "../../../src/store/repo/repo.js";
import { Store } from "../../../src/store/store.js";
import { cloneOf, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { published, release, twoClones } from "../tags/support.js";

const FILE = "prompts/g.prompt.yaml";

async function repoOf(clone: Project) {
  const repo = await Repo.open(clone.dir);
  onTestFinished(() => repo.git.close());
  return repo;
}

const backlog = async (clone: Project) => backlogOf(await Store.open(await repoOf(clone)));
const updated = async (clone: Project, giveWay = false) =>
  update(await repoOf(clone), { withFiles: true, giveWay });
const publishAll = async (clone: Project, withEdits = true) =>
  publishBacklog(await repoOf(clone), { ifBacklog: (await backlog(clone)).digest, withEdits });

function commit(clone: Project, path: string, text: string) {
  clone.write(path, text);
  clone.git("add", path);
  clone.git("commit", "-m", `Change ${path}`);
}

test("versions, moves and edits go out together, on top of a teammate's commits", async () => {
  const { remote, a, b } = await twoClones();
  await b.save("g", "Three.");
  await b.ok("tag", "assign", "production", "g");
  commit(a, "app.js", "run()");
  a.git("push", "origin", "HEAD");
  expect(await backlog(b)).toMatchObject({
    ready: [/1\.0\.2/, /production/].map(matching),
    branch: { edits: ["Three."] },
  });

  expect(await publishAll(b)).toMatchObject({ pushed: { length: 2 }, problems: [] });
  expect(published(remote)).toBe("1.0.2");
  expect(remote.git("show", `main:${FILE}`)).toContain("Three.");
  expect(remote.git("show", "main:app.js")).toContain("run()");
  expect(await backlog(b)).toMatchObject({ ready: [], branch: { edits: [], isBehind: false } });
});

function matching(pattern: RegExp) {
  return expect.stringMatching(pattern);
}

test.each([
  ["code", (clone: Project) => commit(clone, "app.js", "secret()")],
  ["the settings", (clone: Project) => commit(clone, "prompts.config.yaml", "protectedTags: []\n")],
  ["code in the prompts folder", (clone: Project) => commit(clone, "prompts/grade.py", "pass")],
  [
    "a file that a later commit removed",
    (clone: Project) => {
      commit(clone, ".env", "KEY=1");
      clone.git("revert", "--no-edit", "HEAD");
    },
  ],
])("a branch that also has %s is neither pushed nor merged into", async (_, work) => {
  const { remote, a, b } = await twoClones();
  work(b);
  await b.save("other", "Mine.");
  await release(a, "Three.");
  const [ours, theirs] = [b.git("rev-parse", "HEAD"), remote.git("rev-parse", "main")];

  expect((await updated(b)).stuck?.message).toContain("a developer's work");
  expect((await publishAll(b)).pushed).toEqual([matching(/^other@1\.0\.0/)]);
  expect([b.git("rev-parse", "HEAD"), remote.git("rev-parse", "main")]).toEqual([ours, theirs]);
});

test("nothing is published that was not confirmed", async () => {
  const { remote, b } = await twoClones();
  await b.save("g", "Three.");
  const { digest } = await backlog(b);
  await b.ok("tag", "assign", "production", "g");
  const before = remote.refs();
  await expect(publishBacklog(await repoOf(b), { ifBacklog: digest, withEdits: true })).rejects.toThrow(
    "nothing is published",
  );
  expect(remote.refs()).toEqual(before);
});

test("a host that refuses the branch stops no rollback", async () => {
  const { remote, b } = await twoClones();
  remote.write("hooks/update", '#!/bin/sh\ntest "$1" != refs/heads/main\n', 0o755);
  await b.save("g", "Three.");
  await b.ok("tag", "rollback", "production", "g");
  expect((await publishAll(b)).problems).toMatchObject([
    { message: matching(/^the edited files are not sent/) },
  ]);
  expect(published(remote)).toBe("1.0.0");
});

test("an overtaken edit gives way only when told to, and its text is handed back", async () => {
  const { remote, a, b } = await twoClones();
  const base = b.read(FILE);
  await b.save("g", "Mine.");
  await b.ok("tag", "assign", "staging", "g");
  const [text, head] = [b.read(FILE), b.git("rev-parse", "HEAD")];
  await release(a, "Theirs.");

  expect(await updated(b)).toEqual({ contested: ["g"], setAside: [] });
  await expect(publishAll(b)).rejects.toThrow("conflict");
  expect(remote.git("show", `main:${FILE}`)).toContain("Theirs.");
  expect(b.git("rev-parse", "HEAD")).toBe(head);

  expect(await updated(b, true)).toEqual({ contested: [], setAside: [{ name: "g", base, text }] });
  expect(b.read(FILE)).toBe(a.read(FILE));
  expect(b.git("status", "--porcelain")).toBe("");
  expect(await backlog(b)).toMatchObject({ ready: [], conflicts: [], branch: { edits: [] } });
  await b.save("g", "Again.");
  expect((await backlog(b)).branch?.edits).toEqual(["Again."]);
});

test("an update never overwrites a file that was edited by hand", async () => {
  const { a, b } = await twoClones();
  b.writePrompt("g", "By hand.");
  await release(a, "Theirs.");
  expect((await updated(b, true)).stuck).toBeDefined();
  expect(b.read(FILE)).toContain("By hand.");
  expect(await b.resolve("g:production")).toBe("1.0.2");
});

test("under review an edit goes to a branch of its own, and is published after a squash merge", async () => {
  const { remote, a } = await twoClones();
  commit(a, "prompts.config.yaml", "review: required\n");
  await publish(a);
  const b = cloneOf(remote);
  await b.save("g", "Three.");
  await b.ok("tag", "assign", "production", "g");
  expect(await backlog(b)).toMatchObject({ ready: [], held: { length: 2 }, branch: { needsReview: true } });

  const { review } = await publishAll(b);
  expect(remote.git("rev-parse", "main")).toBe(a.git("rev-parse", "HEAD"));
  expect(published(remote)).toBe("1.0.1");
  expect(await backlog(b)).toMatchObject({ proposals: [{ ...review, names: ["g"] }], branch: { edits: [] } });

  a.git("fetch");
  a.git("merge", "--squash", `origin/${review?.branch}`);
  a.git("commit", "-m", "Squashed");
  a.git("push", "origin", "HEAD");
  await updated(b);
  expect(await backlog(b)).toMatchObject({
    ready: { length: 2 },
    held: [],
    proposals: [],
    branch: { edits: [] },
  });
  await publishAll(b);
  expect(published(remote)).toBe("1.0.2");
});

test.each([
  ["git@github.com:acme/app.git", "https://github.com/acme/app/compare/main...edits/a?expand=1"],
  ["https://me:secret@github.com/acme/app", "https://github.com/acme/app/compare/main...edits/a?expand=1"],
  [
    "ssh://git@gitlab.com:22/a/b/c.git",
    matching(/^https:\/\/gitlab\.com\/a\/b\/c\/-\/merge_requests\/new\?/),
  ],
  ["https://git.example.com/acme/app.git", null],
  ["/srv/github.com/app.git", null],
])("the pull request for %s", (address, url) => {
  expect(pullRequestUrl(address, { base: "main", branch: "edits/a" })).toEqual(url);
});
