import type { Page, Route } from "playwright-core";
import { expect, test } from "vitest";
import { eventually, serve } from "../server/support.js";
import { cloneOf, newRemote, newRepo } from "../support/project.js";
import {
  button,
  confirm,
  expectAccessible,
  field,
  isInView,
  link,
  open,
  saveTriage,
  shows,
  startUi,
  useBrowser,
  visit,
} from "./support.js";

useBrowser();

/** Goes to the list from another view, and gives one of its requests unanswered. */
async function openListHolding(page: Page, path: string) {
  const held: Route[] = [];
  await page.route(`**/ui/api/${path}*`, (route) => held.push(route), { times: 1 });
  await link(field(page, "Sections"), "Prompts").click();
  await eventually(() => expect(held).toHaveLength(1));
  return held[0];
}

test("the list shows what is where, and follows the CLI and the files without a reload", async () => {
  const repo = newRepo();
  const page = await open(repo);
  await shows(page.getByRole("main"), "No prompts yet");
  await expectAccessible(page);

  await saveTriage(repo);
  const row = page.getByRole("row", { name: /triage/ });
  await shows(row, /openai\/gpt-4o-mini .* 2\.0\.0 1\.0\.0 1\.0\.1/);
  await link(row, "1.0.0 under production, behind the latest").waitFor();

  await repo.ok("tag", "assign", "canary", "triage");
  await link(row, "2.0.0 under canary, up to date").waitFor();
  repo.writePrompt("triage", "Edited by hand");
  await shows(row, "Unsaved edits");
});

test("a long list is drawn as it is scrolled, and searched in full", async () => {
  const repo = newRepo();
  for (let n = 100; n < 300; n++) repo.writePrompt(`team/p${n}`, "Hello", `description: Number ${n * 7}`);
  await repo.ok("save", "-m", "Start");
  repo.writePrompt("team/p250", "Edited");
  const page = await open(repo);
  const names = page.getByRole("rowheader");
  await shows(page.getByRole("main"), "200 prompts");
  expect(await names.count()).toBeLessThan(200);
  await eventually(async () => {
    await page.keyboard.press("End");
    expect(await names.count()).toBe(200);
  });

  await link(page, "team/p280").click();
  await page.getByRole("article").waitFor();
  await page.goBack();
  await eventually(async () => expect(await isInView(link(page, "team/p280"))).toBe(true));

  await page.keyboard.press("/");
  await page.keyboard.type("number 2093");
  await shows(page.locator("tbody"), /^team\/p299 Number 2093 [^/]*$/);
  await page.reload();
  await shows(page.getByRole("main"), "1 of 200 prompts");

  await button(page, "unsaved").click();
  await shows(page.getByRole("main"), "No prompt matches");
  await field(page, "Search prompts").clear();
  await shows(page.locator("tbody"), /^team\/p250 Unsaved edits [^/]*$/);
});

test("the list shows that it is loading, then what failed, and can try again", async () => {
  const page = await open(await saveTriage(newRepo()), "/tags");
  const held = await openListHolding(page, "prompts");
  await page.getByRole("status", { name: "Loading" }).waitFor();

  await held.fulfill({ status: 502, body: "Bad Gateway" });
  await shows(page.getByRole("alert"), "This could not be loaded the server answered 502");
  await button(page, "Try again").click();
  await link(page, "triage").waitFor();
});

test("the list does not wait for the files to be compared", async () => {
  const repo = await saveTriage(newRepo());
  repo.writePrompt("Zebra", "Never saved");
  const page = await open(repo, "/tags");
  const held = await openListHolding(page, "files");
  await shows(page.locator("tbody"), /^triage .* 2\.0\.0/);

  await held.continue();
  await shows(page.locator("tbody"), /^triage .* Zebra Not saved yet/);
});

test("on a phone the timeline opens at the version in the address, and its times keep up", async () => {
  const repo = await saveTriage(newRepo());
  await repo.save("triage", "Sort it.");
  const page = await open(repo, "/", { viewport: { width: 360, height: 740 } });
  await page.clock.install();
  await page.goto("/prompts/triage/history?version=1.0.0");
  const oldest = page.getByRole("link", { name: /^1\.0\.0/ });
  expect(await isInView(oldest)).toBe(true);

  await page.clock.fastForward("02:00:00");
  await shows(oldest, "2 hours ago");
});

test("from the list to an old version to its changes, and back again", async () => {
  const page = await open(await saveTriage(newRepo()));
  await link(page, "triage").click();
  await shows(page.getByRole("article"), "Sort {{ ticket }} for {{ product }}.");
  await page.getByRole("link", { name: /^1\.0\.1 patch/ }).click();
  await link(page, "Changes").click();

  await shows(page.getByRole("main"), "No caller breaks");
  expect(await page.locator("del").allInnerTexts()).toEqual(["quickly"]);
  expect(await page.locator("ins").allInnerTexts()).toEqual(["carefully"]);

  await field(page, "From").selectOption("production");
  await field(page, "To").selectOption("latest");
  expect(page.url()).toMatch(/\/prompts\/triage\/compare\?from=production&to=latest$/);
  await page.reload();
  await shows(page.getByRole("main"), "Callers may break callers must now pass product (str)");

  for (let step = 0; step < 3; step++) await page.goBack();
  await shows(page.getByRole("article"), "Version 1.0.1, saved by Dev");
  expect(await page.title()).toBe("triage · History · Prompts");
});

test("restoring makes a new version of the old text", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo, "/prompts/triage/history?version=1.0.0");
  await button(page, "Restore").click();
  await shows(page.getByRole("dialog"), "callers should stop passing product");
  await confirm(page, "Restore");

  await shows(page.getByRole("article"), "Version 3.0.0");
  expect(await repo.ok("get", "triage")).toBe(await repo.ok("get", "triage@1.0.0"));
});

test("a file edited by hand can be reviewed and saved", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort it.");
  repo.writePrompt("triage", "Sort everything.");
  const page = await open(repo, "/prompts/triage/history");
  await link(page, "Review").click();
  await shows(page.locator("ins"), "everything");

  await button(page, "Save the file").click();
  await field(page, "Describe the change").fill("Be thorough");
  await confirm(page, "Save 1.0.1");
  expect(await repo.json("get", "triage")).toMatchObject({ version: "1.0.1", message: "Be thorough" });
});

test("names, text and messages are shown as text, whatever they hold", async () => {
  const markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";
  const name = "a b/100% & #1 'é' 日本";
  const repo = newRepo();
  await repo.save(name, markup, `description: "${markup}"`);
  await repo.save(name, `${markup} again`, `description: "${markup}"`);
  const page = await open(repo);
  await shows(page.locator("tbody"), markup);
  await link(page, name).click();
  await shows(page.getByRole("article").getByRole("heading", { level: 2 }), `${markup} again`);

  for (const tab of ["Compare", "Edit", "History"]) {
    await link(page, tab).click();
    await page.reload();
    await shows(page.getByRole("main"), markup);
    expect(await page.locator("main :is(img, script)").count()).toBe(0);
  }
});

test("what does not exist, or is invalid, is explained", async () => {
  const repo = await saveTriage(newRepo());
  repo.write("prompts/broken.prompt.yaml", "prompt: Hi\ntemperature: 7\n");
  const page = await open(repo);
  const expected = {
    "/prompts/triag/history": "there is no prompt triag did you mean triage?",
    "/prompts/triage/history?version=9.0.0": "triage has no version 9.0.0",
    "/prompts/triage/compare?from=canary": "triage has no version or tag canary",
    "/prompts/triage/other": "There is no such page",
    "/tags/canary": "There is no tag canary",
    "/prompts/broken": "Line 2: temperature must be a number from 0 to 2",
  };
  for (const [path, text] of Object.entries(expected)) {
    await page.goto(path);
    await shows(page.getByRole("main"), text);
  }
  await shows(page.locator(".line.error"), "temperature: 7");
});

test("when the server stops, the page says so, keeps what it has, and catches up later", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort it.");
  const ui = await startUi(repo);
  const page = await visit(ui.url);
  await link(page, "triage").waitFor();

  await ui.stop();
  await shows(page.getByRole("main"), /The server does not answer.*triage/);
  await repo.save("reply", "Answer it.");
  await startUi(repo, ["--no-open", "--port", new URL(ui.url).port]);
  await shows(page.getByRole("main"), /^Prompts .*reply.*triage/);
});

test("work that is not pushed is pointed out until it is", async () => {
  const repo = cloneOf(newRemote());
  await repo.save("triage", "Sort it.");
  const page = await open(repo);
  await button(page, "1 change not published").click();
  await shows(page.getByRole("dialog"), "triage@1.0.0: Sort it.");
  await confirm(page, "Cancel");

  await repo.ok("push");
  await button(page, "1 change not published").waitFor({ state: "detached" });
});

test("behind tokens the page asks for one, and only a write token may change anything", async () => {
  const repo = await saveTriage(newRepo());
  const tokens = "viewer:read:a-secret-for-reading,editor:write:a-secret-for-writing";
  const page = await visit(
    `${(await serve(repo.with({ PROMPTS_TOKENS: tokens }).built())).url}/prompts/triage/deploy`,
  );
  const signIn = async (secret: string) => {
    await field(page, "Token").fill(secret);
    await page.keyboard.press("Enter");
  };
  await signIn("a guess");
  await shows(page.getByRole("alert"), "the server does not know this token");
  await expectAccessible(page);

  await signIn("a-secret-for-reading");
  await shows(page.getByRole("banner"), "Read-only token");
  await page.reload();
  await shows(page.getByRole("listitem", { name: "staging" }), "1.0.1");
  expect(await button(page, "Change").or(link(page, "Edit")).count()).toBe(0);

  await button(page, "Sign out viewer").click();
  await signIn("a-secret-for-writing");
  await button(page.getByRole("listitem", { name: "staging" }), "Change").click();
  await field(page, "Version").selectOption("2.0.0");
  await confirm(page, "Deploy 2.0.0");
  expect((await repo.json("tag", "log", "staging"))[0].author.name).toBe("editor");
});

test("a replica's page is read-only", async () => {
  const remote = newRemote();
  const repo = cloneOf(remote);
  await repo.save("triage", "Sort it.");
  await repo.ok("push");
  const page = await visit((await serve(repo.built(), "--from", remote.dir)).url);

  await shows(page.getByRole("banner"), "Read-only replica");
  await link(page, "triage").click();
  await shows(page.getByRole("article"), "Version 1.0.0");
  await page.goto("/prompts/triage/edit");
  await shows(page.getByRole("main"), "This page is read-only");
});
