import type { Browser } from "playwright-core";
import { launch } from "../test/web/chromium.js";
import { compared, type Figure } from "./measure.js";
import { ledgerRepo } from "./repos.js";
import { SECRET, whileServing } from "./server-process.js";

const ROUNDS = 7;

/** Milliseconds from asking for the page. */
type Visit = Record<"shown" | "searched", number>;

/** The list of 5,000 prompts against that of 50, in Chromium. Each round has a new server, and each visit a new tab. */
export async function benchPage(): Promise<Figure[]> {
  const sideWith = async (prompts: number) => ({
    dir: await ledgerRepo(`page-${prompts}`, { prompts, versions: 2 }),
    first: [] as Visit[],
    later: [] as Visit[],
  });
  const [few, many] = [await sideWith(50), await sideWith(5000)];
  const browser = await launch();
  try {
    for (let round = 0; round <= ROUNDS; round++) {
      for (const { dir, first, later } of [few, many]) {
        await whileServing(dir, async (port) => {
          first.push(await visit(browser, port));
          later.push(await visit(browser, port));
        });
      }
    }
  } finally {
    await browser.close();
  }
  const figure = (name: string, visits: "first" | "later", step: keyof Visit, target?: number): Figure =>
    compared(name, median(many[visits], step), median(few[visits], step), target);
  return [
    figure("list of 5,000 / of 50, on a new server", "first", "shown", 2),
    figure("the same, until a search of the text is answered", "first", "searched", 2),
    figure("list of 5,000 / of 50, on a later visit", "later", "shown", 2),
    figure("the same, until a search of the text is answered", "later", "searched", 2),
  ];
}

/** It ends once the files are compared, so that none of its work falls into the next visit. */
async function visit(browser: Browser, port: number): Promise<Visit> {
  const context = await browser.newContext();
  const page = await context.newPage();
  await page.addInitScript((secret) => sessionStorage.setItem("prompts:token", secret), SECRET);
  const settled = page.waitForResponse(/files=true/, { timeout: 0 });
  const start = performance.now();
  await page.goto(`http://127.0.0.1:${port}/`, { waitUntil: "commit" });
  await page.waitForFunction(() => document.querySelectorAll("tbody tr").length === 50);
  const shown = performance.now() - start;
  await page.locator("[type=search]").fill("p42 billing");
  await page.waitForFunction(() => document.querySelector("tbody mark"));
  const searched = performance.now() - start;
  await settled;
  await context.close();
  return { shown, searched };
}

/** The first round only warms the caches. */
function median(visits: readonly Visit[], step: keyof Visit): number {
  const samples = visits.slice(1).map((one) => one[step]);
  return samples.sort((a, b) => a - b)[samples.length >> 1] ?? Number.NaN;
}
