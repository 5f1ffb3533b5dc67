import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { published, release, twoClones } from "../operations/tags/support.js";
import { bearer, serve } from "../server/support.js";
import { newRepo } from "../support/project.js";
import { publish } from "../support/stories.js";
import {
  button,
  confirm,
  expectAccessible,
  field,
  link,
  open,
  saveTriage,
  shows,
  useBrowser,
  visit,
} from "./support.js";

useBrowser();

const live = (page: Page) => field(page, "What is live");
/** Fails where there are two. */
const notice = (page: Page) => page.locator("main .notice");

async function expectNoGit(page: Page) {
  expect(await page.locator("body").innerText()).not.toMatch(/\bgit |prompts (push|pull)|\b[\da-f]{10}/);
}

test("a saved version is led to production, and is live only once it is published", async () => {
  const { remote, b } = await twoClones();
  await b.save("g", "Three.");
  const page = await open(b, "/prompts/g/history");
  await shows(notice(page), "1.0.2 is not live yet production has 1.0.1.");
  await button(page, "Deploy to production…").click();
  await confirm(page, "Deploy 1.0.2");

  await shows(notice(page), "applications get 1.0.1, and once you publish, 1.0.2");
  await shows(live(page), /^Live production 1\.0\.1$/);
  await button(page, "Publish…").click();
  await shows(page.getByRole("dialog"), /g@1\.0\.2: Three\..*teammates do not have Three\./);
  await expectAccessible(page);
  await expectNoGit(page);
  await confirm(page, "Publish");

  await shows(live(page), /^Live production 1\.0\.2$/);
  expect(published(remote)).toBe("1.0.2");
  expect(remote.git("show", "main:prompts/g.prompt.yaml")).toContain("Three.");
  await notice(page).waitFor({ state: "detached" });
});

test("a teammate's deploy shows by itself, and an edit that it overtook becomes a draft", async () => {
  const { a, b } = await twoClones();
  await b.save("g", "Mine.");
  await release(a, "Theirs.");
  const page = await open(b, "/prompts/g/history");
  await shows(live(page), "production 1.0.2");
  await shows(notice(page), "A teammate published a change to g before you");
  await shows(page.getByRole("banner"), "Checked just now");

  await button(page, "Update now").click();
  await shows(page.getByRole("dialog"), /You and a teammate both changed g.*Mine\..*Theirs\./);
  await expectAccessible(page);
  await expectNoGit(page);
  await confirm(page, "Take theirs");
  await shows(page.locator(".toast"), "Your edit of g is kept as a draft");
  expect(b.read("prompts/g.prompt.yaml")).toContain("Theirs.");
  await link(page, "Edit").click();
  await shows(page.getByRole("main"), /Your draft is kept.*Mine\..*Theirs\./);

  await release(a, "Later.");
  await button(page, "Update").click();
  await shows(live(page), "production 1.0.3");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(b.read("prompts/g.prompt.yaml")).toContain("Later.");
});

test("a version that was rolled back is not offered again, and the list says what is not published", async () => {
  const { b } = await twoClones();
  await b.ok("tag", "rollback", "production", "g");
  const page = await open(b);
  await shows(notice(page), "Some changes are not published yet");
  await button(page, "Publish…").click();
  await confirm(page, "Publish");
  await shows(page.locator(".toast"), /^Published$/);

  await link(page, "g").click();
  await shows(
    notice(page),
    /^1\.0\.1 is no longer under production production has 1\.0\.0\. See what changes$/,
  );
});

test("an edit with no version is named before a fragment takes it along, and can be discarded", async () => {
  const repo = newRepo();
  const text = `prompt: |\n  Sort it.\n  {% include "tone" %}\n`;
  repo.write("prompts/tone.fragment.md", "Be kind.\n");
  repo.write("prompts/g.prompt.yaml", text);
  await repo.ok("save", "-m", "First");
  repo.write("prompts/g.prompt.yaml", text.replace("Sort", "Guess"));
  repo.git("commit", "-am", "Guess");

  const page = await open(repo, "/prompts/g/edit");
  await shows(page.getByRole("main"), "First settle the other change");
  await link(field(page, "Sections"), "Fragments").click();
  await link(page, "tone").click();
  await shows(notice(page), "g has an edit with no version yet");
  await link(page, "Review g").click();
  await button(page, "Discard the edit").click();
  await shows(page.getByRole("dialog"), /Guess it\..*Sort it\./);
  await expectAccessible(page);
  await confirm(page, "Discard");
  await shows(page.locator(".toast"), "Discarded the edit");
  expect(repo.read("prompts/g.prompt.yaml")).toBe(text);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await repo.resolve("g")).toBe("1.0.0");
});

async function teamUnderReview() {
  const { remote, a, b } = await twoClones();
  a.write("prompts.config.yaml", "review: required\n");
  a.git("add", ".");
  a.git("commit", "-m", "Ask for reviews");
  await publish(a);
  b.git("pull");
  return { remote, a, b };
}

test("under review, an edit is sent for review, and the page says where it waits", async () => {
  const { remote, b } = await teamUnderReview();
  await b.save("g", "Three.");
  const page = await open(b, "/prompts/g/history");
  await button(page, "Send for review…").click();
  await confirm(page, "Send for review");
  const branch = remote.git("branch", "--list", "prompt-edits/*").trim();
  await shows(notice(page), `“Three.” by Dev awaits review It is on the branch ${branch}`);
  await expectNoGit(page);
});

test("under review, a fix to an older line is not sent to a review that cannot let it in", async () => {
  const { b } = await teamUnderReview();
  await b.save("g", "Greet {{ name }}.");
  const page = await open(b, "/prompts/g/edit?from=1.0.1");
  await shows(page.getByRole("main"), "it takes a developer to publish it");
  await field(page, "Description").fill("Mended");
  await field(page, "Describe the change").fill("Mend it");
  await page.getByRole("button", { name: /^Save 1\./ }).click();
  await shows(notice(page), /ask a developer to publish it\. For a developer$/);
  await expectNoGit(page);
});

test("on a server that publishes, an edit awaits review until it is merged", async () => {
  const { remote, a, b } = await teamUnderReview();
  const page = await visit(`${(await serve(b.built(), "--push")).url}/prompts/g/history?version=1.0.0`);
  await button(page, "Restore").click();
  await confirm(page, "Restore");
  await shows(page.locator(".toast"), "The edit of g awaits review, on the branch prompt-edits/restore-g");
  await shows(notice(page), "awaits review");

  a.git("pull", "origin", remote.git("branch", "--list", "prompt-edits/*").trim());
  await a.ok("save");
  await publish(a);
  await button(page, "Update").click();
  await shows(notice(page), "1.0.2 is not live yet");
});

test("a token publishes no more than its server was started to", async () => {
  const { remote, b } = await twoClones();
  await b.ok("tag", "rollback", "production", "g");
  const server = await serve(b.with({ PROMPTS_TOKENS: "editor:write:a-secret-for-writing" }).built());
  const headers = bearer("a-secret-for-writing");
  const { sharing } = await server.ok("GET /ui/api/workspace", undefined, headers);
  const body = { ifBacklog: sharing.digest, withEdits: true };
  expect((await server.call("POST /ui/api/publish", { body, headers })).status).toBe(403);
  expect(published(remote)).toBe("1.0.1");
});

test("a prompt is duplicated into a folder, found by its text, renamed and deleted", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo, "/prompts/triage/history");
  await shows(notice(page), /2\.0\.0 is not live yet.*may break its callers.*See what breaks$/);
  await button(page, "Duplicate this prompt").click();
  await field(page, "New name").fill("eu@home");
  await shows(page.getByRole("dialog"), "cannot be a prompt's name");
  await expectAccessible(page);
  await field(page, "New name").fill("eu/triage");
  await confirm(page, "Duplicate");
  await shows(live(page), "Not live under any tag");
  expect(await repo.ok("get", "eu/triage")).toBe(await repo.ok("get", "triage"));

  await page.goto("/?q=product");
  await link(page, "eu 1").click();
  await shows(
    page.locator("tbody"),
    /^eu\/triage Sort \{\{ ticket }} for \{\{ product }}\. .* Dev .* 1\.0\.0/,
  );
  await shows(page.getByRole("main"), "1 of 2 prompts");
  await expectAccessible(page);

  await page.goto("/prompts/triage/history");
  await button(page, "Rename this prompt").click();
  await field(page, "New name").fill("sorter");
  await confirm(page, "Rename");
  await shows(page.getByRole("heading", { level: 1 }), "sorter");
  expect(await repo.resolve("triage:production")).toBe("1.0.0");

  await button(page, "Delete this prompt").click();
  await shows(page.getByRole("dialog"), "It is deployed: production 1.0.0");
  expect(await button(page, "Delete the prompt").isDisabled()).toBe(true);
  await page.getByLabel("Type its name").fill("sorter");
  await expectAccessible(page);
  await repo.save("sorter", "Saved meanwhile.");
  await button(page, "Delete the prompt").click();
  await page.getByRole("dialog").getByRole("alert").waitFor();
  expect(await repo.resolve("sorter")).toBe("3.0.0");

  await confirm(page, "Cancel");
  await shows(page.getByRole("article"), "Version 3.0.0");
  await button(page, "Delete this prompt").click();
  await page.getByLabel("Type its name").fill("sorter");
  await confirm(page, "Delete the prompt");
  await shows(page.getByRole("status").first(), /^1 prompt$/);
  expect((await repo.prompts("resolve", "sorter")).exit).toBe(3);
});
