import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { published, release, twoClones } from "../operations/tags/support.js";
import { serve } from "../server/support.js";
import { button, confirm, expectAccessible, field, open, shows, useBrowser, visit } from "./support.js";

useBrowser();

const under = (page: Page, tag: string) => page.getByRole("listitem", { name: tag });

/** Production has 1.0.1 and staging 1.0.2, on a page whose server publishes. */
async function servedTeam(path: string) {
  const { remote, a, b } = await twoClones();
  await release(a, "Three.", "staging");
  await b.ok("pull");
  const page = await visit((await serve(b.built(), "--push")).url + path);
  return { remote, a, page, dialog: page.getByRole("dialog") };
}

test("a dialog shows what a teammate has published since the page was loaded", async () => {
  const { a, page, dialog } = await servedTeam("/prompts/g/deploy");
  await shows(under(page, "staging"), "1.0.2");
  await release(a, "Needs {{ more }}.", "staging");
  await button(under(page, "staging"), "Promote").click();
  await shows(dialog, /callers must now pass more.*Promote 2\.0\.0/);
});

test.each([
  ["/prompts/g/deploy", "staging", "Promote", "Promote 1.0.2", "Promote 2.0.0", "2.0.0"],
  ["/tags/staging", "staging", "Promote all", "Promote 1 prompt", "Promote 1 prompt", "2.0.0"],
  ["/prompts/g/deploy", "production", "Roll back", "Roll back to 1.0.0", "Roll back to 1.0.1", "1.0.1"],
  ["/prompts/g/deploy", "production", "Change", "Deploy 1.0.2", "Deploy 1.0.2", "1.0.2"],
])(
  "on %s, %s's %s moves nothing that a teammate has overtaken",
  async (path, tag, opener, stale, fresh, end) => {
    const { remote, a, page, dialog } = await servedTeam(path);
    await button(path.startsWith("/tags") ? page : under(page, tag), opener).click();
    await field(dialog, "Reason").fill("Checked by hand");
    await release(a, "Needs {{ more }}.", tag);
    const before = published(remote);

    await button(dialog, stale).click();
    await shows(dialog, /callers.*more.*nothing has moved/);
    expect(published(remote)).toBe(before);

    await confirm(page, fresh);
    await shows(page.locator(".toast"), new RegExp(`^production now serves g ${end}$`));
    expect(published(remote)).toBe(end);
    expect(remote.git("log", "-1", "--format=%b", "prompt-tags/production")).toContain("Checked by hand");
  },
);

test("a page that does not publish never says that a move is served", async () => {
  const { remote, b } = await twoClones();
  const page = await open(b, "/prompts/g/deploy");
  await button(under(page, "production"), "Roll back").click();
  await field(page, "Reason").fill("Too many refunds");
  await expectAccessible(page);
  await confirm(page, "Roll back to 1.0.0");

  await shows(page.locator(".toast"), "Put g 1.0.0 under production. Not published yet");
  await shows(page.getByRole("main"), /not published yet.*Rolled back by Dev.*Too many refunds/);
  expect(await page.locator("body").innerText()).not.toMatch(/\bserves\b/i);
  await shows(field(page, "What is live"), /^Live production 1\.0\.1$/);
  expect(published(remote)).toBe("1.0.1");
});

test("a protected tag is deleted only once its name is typed", async () => {
  const { b } = await twoClones();
  b.write("prompts.config.yaml", "protectedTags: [production]\n");
  const page = await open(b, "/tags/production");
  const dialog = page.getByRole("dialog");
  await button(page, "Delete").click();
  await shows(dialog, "will get an error: g 1.0.1");
  expect(await button(dialog, "Delete the tag").isDisabled()).toBe(true);
  await dialog.getByLabel("Type its name").fill("production");
  await confirm(page, "Delete the tag");
  await shows(page.locator(".toast"), "Deleted the tag production. Not published yet");
});
