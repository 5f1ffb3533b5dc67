import { once } from "node:events";
import { basename } from "node:path";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished } from "vitest";
import { eventually } from "../server/support.js";
import type { Project } from "../support/project.js";
import { executablePath, launch, NO_CHROMIUM } from "./chromium.js";

let browser: Promise<Browser> | undefined;

/** Call once in a file whose tests need a browser. */
export function useBrowser() {
  if (!executablePath) {
    // Not through the console, which some reporters show only for failures. GitHub lists such a line with the run.
    const level = process.env.CI ? "::warning::" : "";
    const file = basename(expect.getState().testPath ?? "");
    process.stderr.write(`\n${level}Skipped the browser tests in ${file}: ${NO_CHROMIUM}\n`);
  }
  beforeEach(({ skip }) => skip(!executablePath, NO_CHROMIUM));
  afterAll(async () => {
    await (await browser)?.close();
    browser = undefined;
  });
}

/** Starts `prompts ui`, until the test ends. */
export async function startUi(project: Project, flags = ["--port", "0", "--no-open"]) {
  const child = project.start("ui", ...flags);
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  const stop = () => {
    child.kill();
    return exited;
  };
  onTestFinished(async () => void (await stop()));
  await Promise.race([once(child.stdout, "data"), exited]);
  const [url = ""] = /http:\/\/[\d.:]+/.exec(output.stdout) ?? [];
  expect(url, output.stderr).not.toBe("");
  return { url, output, stop };
}

/** A fresh tab. The test fails if a script in it throws, breaks the policy, or asks another host. */
export async function visit(url: string, options: BrowserContextOptions = {}) {
  browser ??= launch();
  const { origin } = new URL(url);
  const context = await (await browser).newContext({ baseURL: origin, ...options });
  const page = await context.newPage();
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("request", (request) => request.url().startsWith(origin) || faults.push(request.url()));
  page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export async function open(project: Project, path = "/", options?: BrowserContextOptions) {
  return visit((await startUi(project)).url + path, options);
}

type Scope = Page | Locator;

export const button = (scope: Scope, name: string) => scope.getByRole("button", { name, exact: true });
export const link = (scope: Scope, name: string) => scope.getByRole("link", { name, exact: true });
export const field = (scope: Scope, name: string) => scope.getByLabel(name, { exact: true });

/** Waits until the element reads so, with all white space taken as one blank. */
export function shows(element: Locator, text: string | RegExp) {
  return eventually(async () => expect((await element.innerText()).replace(/\s+/g, " ")).toMatch(text));
}

/** Whether its middle is on the screen, and not scrolled out of a box. */
export function isInView(element: Locator) {
  return element.evaluate((node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
}

/** Presses a dialog's button, and waits for the dialog to be done. */
export async function confirm(page: Page, name: string) {
  await button(page.getByRole("dialog"), name).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

export async function expectAccessible(page: Page) {
  await page.locator("h1, h2").first().waitFor({ state: "attached" });
  await page.locator(".loading").first().waitFor({ state: "detached" });
  await page.evaluate(axe.source);
  const { violations }: axe.AxeResults = await page.evaluate("axe.run({ preload: false })");
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  expect(found, page.url()).toEqual([]);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect(overflow, `${page.url()} scrolls sideways`).toBeLessThanOrEqual(0);
}

/** 1.0.0 under production, 1.0.1 under staging, and 2.0.0, which needs one more input. */
export async function saveTriage(project: Project) {
  await project.save("triage", "Sort {{ ticket }} quickly.");
  await project.ok("tag", "assign", "production", "triage");
  await project.save("triage", "Sort {{ ticket }} carefully.");
  await project.ok("tag", "assign", "staging", "triage");
  await project.save("triage", "Sort {{ ticket }} for {{ product }}.");
  return project;
}
