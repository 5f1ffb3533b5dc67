import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newRepo, ROOT } from "../support/project.js";
import { button, confirm, expectAccessible, field, open, saveTriage, shows, useBrowser } from "./support.js";

useBrowser();

/** Each address, what shows that it has loaded, and a button that leads to more of it. */
const VIEWS: [path: string, text: string, press?: string][] = [
  ["/", "support/reply"],
  ["/new", "What the model gets"],
  ["/prompts/support%2Forder-status/history", "find_order"],
  ["/prompts/sentiment/history", "It broke in the first week."],
  ["/prompts/triage/history?version=1.0.0", "Inputs", "Restore"],
  ["/prompts/triage/compare?from=production", "Callers may break"],
  ["/prompts/support%2Freply/edit", "What the model gets", "YAML"],
  ["/prompts/triage/deploy", "openPrompts", "Change"],
  ["/prompts/broken", "The file has errors"],
  ["/tags/staging", "Deployed by", "Promote all"],
];

test.each([
  { colorScheme: "light", viewport: { width: 1280, height: 800 } },
  { colorScheme: "dark", viewport: { width: 360, height: 740 } },
] as const)(
  "axe finds nothing, and nothing overflows: $colorScheme, $viewport.width wide",
  async (options) => {
    const repo = await saveTriage(newRepo());
    cpSync(join(ROOT, "fixtures/prompts"), join(repo.dir, "prompts"), { recursive: true });
    await repo.ok("save", "-m", "Add the fixtures");
    repo.writePrompt("sentiment", "Edited by hand");
    repo.write("prompts/broken.prompt.yaml", "prompt: Hi\ntemperature: 7\n");
    const page = await open(repo, "/", options);

    for (const [path, text, press] of VIEWS) {
      await page.goto(path);
      await shows(page.getByRole("main"), text);
      await expectAccessible(page);
      if (!press) continue;
      await button(page, press).first().click();
      await expectAccessible(page);
    }
  },
);

test("a version is deployed by keyboard alone, and the focus comes back", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo);
  const focused = page.locator(":focus");
  const press = async (text: string) => {
    await page.getByText(text, { exact: true }).first().waitFor();
    for (let steps = 0; (await focused.allInnerTexts()).join().trim() !== text; steps++) {
      expect(steps, `Tab never reaches ${text}`).toBeLessThan(40);
      await page.keyboard.press("Tab");
    }
    expect(await focused.evaluate((element) => getComputedStyle(element).outlineStyle)).toBe("solid");
    await page.keyboard.press("Enter");
  };
  for (const text of ["triage", "Deploy", "Change"]) await press(text);
  await field(page, "Version").waitFor();
  await page.keyboard.press("Escape");
  await shows(focused, /^Change$/);

  for (const text of ["Change", "Deploy 1.0.1"]) await press(text);
  await shows(page.locator(".toast"), "production now serves triage 1.0.1");
  await shows(focused, /^Change$/);
});

test("a dialog opens again however soon after it was closed", async () => {
  const page = await open(await saveTriage(newRepo()), "/tags");
  await button(page, "Add a tag").click();
  await button(page, "Cancel").evaluate(async (cancel: HTMLElement) => {
    const closed = new Promise((done) => cancel.closest("dialog")?.addEventListener("close", done));
    cancel.click();
    await Promise.resolve();
    (document.activeElement as HTMLElement).click();
    await closed;
  });
  await field(page, "Name").fill("eu");
  await confirm(page, "Add");
  await shows(page.getByRole("main"), "eu 0 prompts");
});

test("the theme follows the system until another is chosen, which is remembered", async () => {
  const page = await open(newRepo(), "/", { colorScheme: "dark" });
  const isDark = () =>
    page.evaluate(
      () => Number.parseInt(getComputedStyle(document.documentElement).backgroundColor.slice(4), 10) < 64,
    );
  expect(await isDark()).toBe(true);

  await page.emulateMedia({ colorScheme: "light" });
  await button(page, "Use the dark theme").waitFor();
  await page.emulateMedia({ colorScheme: "dark" });

  await button(page, "Use the light theme").click();
  await page.reload();
  await button(page, "Use the dark theme").waitFor();
  expect(await isDark()).toBe(false);
});
