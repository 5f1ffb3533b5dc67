import { expect, test } from "vitest";
import { repoWithOlderScan } from "../support/earlier-release.js";
import { open, shows, useBrowser } from "./support.js";

useBrowser();

test("the page compares a version from older rules as save does", async () => {
  const repo = await repoWithOlderScan();
  await repo.save("triage", "Sort {{ ticket }} slowly.");
  const page = await open(repo, "/prompts/triage/compare");
  await shows(page.locator(".diff"), /slowly/);
  expect(await page.locator(".diff-title h3").allInnerTexts()).toEqual(["Message 1"]);
});
