// Playwright drives only its own build of Firefox. Puppeteer drives a stock one, over WebDriver BiDi.

import { launch } from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { published, release, twoClones } from "../operations/tags/support.js";
import { eventually } from "../server/support.js";
import { onPath } from "./chromium.js";
import { startUi } from "./support.js";

const executablePath = process.env.FIREFOX || onPath(["firefox-esr", "firefox"]);

/** With no proxy and no name lookups, its own services reach nothing. */
const QUIET = { "network.proxy.type": 0, "network.dns.disabled": true };

async function openInFirefox(url: string) {
  const browser = await launch({ browser: "firefox", executablePath, extraPrefsFirefox: QUIET, timeout: 0 });
  const faults: unknown[] = [];
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  const page = await browser.newPage();
  page.on("pageerror", (error) => faults.push(error));
  await page.setViewport({ width: 1280, height: 900 });
  await page.goto(url);
  return {
    page,
    press: (text: string, scope = "") =>
      page.locator(`::-p-xpath(${scope}//*[self::a or self::button][normalize-space()="${text}"])`).click(),
    shows: (selector: string, text: string) =>
      eventually(async () => expect(await page.$eval(selector, (node) => node.textContent)).toContain(text)),
  };
}

test("in Firefox, a prompt is found, edited, deployed, published and updated", async ({ skip }) => {
  skip(!executablePath, "no Firefox on PATH; install one, or set FIREFOX to its path");
  const { remote, a, b } = await twoClones();
  const { page, press, shows } = await openInFirefox((await startUi(b)).url);
  await page.locator("[type=search]").fill("two");
  await shows("tbody mark", "Two");
  await press("g");

  await press("Edit");
  await page.locator('[aria-label="Text of message 1"]').click();
  await page.keyboard.press("End");
  await page.keyboard.type(" Thanks.");
  await page.locator(".save-bar input").fill("Be polite");
  await press("Save 1.0.2");

  await press("Deploy to production…");
  await shows("dialog ins", "Thanks.");
  await press("Deploy 1.0.2");
  await press("Publish…");
  await press("Publish", "//dialog");
  await shows(".live", "production 1.0.2");
  expect(published(remote)).toBe("1.0.2");

  a.git("pull");
  await release(a, "Theirs.");
  await press("Update");
  await shows(".live", "production 1.0.3");
});
