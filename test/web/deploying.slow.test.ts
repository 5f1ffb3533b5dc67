import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { CLI, newRepo, ROOT } from "../support/project.js";
import { python } from "../support/tools.js";
import { button, confirm, field, link, open, saveTriage, shows, useBrowser } from "./support.js";

useBrowser();

const under = (page: Page, tag: string) => page.getByRole("listitem", { name: tag });

function protectedRepo() {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  return saveTriage(repo);
}

test("a protected tag crosses a major only with consent, and so does its rollback", async () => {
  const repo = await protectedRepo();
  const page = await open(repo, "/prompts/triage/deploy");
  const dialog = page.getByRole("dialog");
  await shows(under(page, "production"), "1.0.0 2 versions behind");

  await button(under(page, "production"), "Change").click();
  expect(await field(page, "Version").inputValue()).toBe("1.0.1");
  await field(page, "Version").selectOption("2.0.0");
  await shows(dialog, "callers must now pass product (str)");
  expect(await button(dialog, "Deploy 2.0.0").isDisabled()).toBe(true);
  await dialog.getByLabel("production is protected").check();
  await confirm(page, "Deploy 2.0.0");
  expect(await repo.resolve("triage:production")).toBe("2.0.0");

  await button(under(page, "production"), "Roll back").click();
  await dialog.getByLabel("production is protected").check();
  await confirm(page, "Roll back to 1.0.0");
  expect(await repo.resolve("triage:production")).toBe("1.0.0");
  await shows(
    field(page, "Audit trail"),
    /^production 2\.0\.0 → 1\.0\.0 Rolled back by Dev.*1\.0\.0 → 2\.0\.0 Deployed/,
  );
});

test("a canary gets a share, and promoting ends the split", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo, "/prompts/triage/deploy");
  const placed = async () => (await repo.json("tag", "list"))[0].prompts[0];

  await button(under(page, "production"), "Change").click();
  await field(page, "Version").selectOption("1.0.1");
  await page.getByLabel("As a canary").check();
  await field(page, "Share of traffic").fill("25");
  await confirm(page, "Send 25% to 1.0.1");
  await shows(under(page, "production"), "Canary: 25% get 1.0.1");
  expect(await placed()).toMatchObject({ version: "1.0.0", candidate: { version: "1.0.1", weight: 25 } });

  await button(under(page, "staging"), "Promote").click();
  await shows(page.getByRole("dialog"), "This ends the canary under production");
  await confirm(page, "Promote 1.0.1");
  expect(await placed()).toMatchObject({ version: "1.0.1", candidate: null });
});

test("a canary is dropped by a rollback, or given all the traffic", async () => {
  const repo = await saveTriage(newRepo());
  const startCanary = () => repo.ok("tag", "assign", "production", "triage@1.0.1", "--weight", "10");
  await startCanary();
  const page = await open(repo, "/prompts/triage/deploy");
  await button(under(page, "production"), "Roll back").click();
  await shows(page.getByRole("dialog"), "This drops the canary 1.0.1");
  await confirm(page, "Roll back to 1.0.0");
  await shows(field(page, "Audit trail"), /^production 1\.0\.0 \+ 1\.0\.1 for 10% → 1\.0\.0 Rolled back/);

  await startCanary();
  await shows(under(page, "production"), "Canary: 10% get 1.0.1");
  await button(under(page, "production"), "Change").click();
  await page.getByLabel("As a canary").uncheck();
  await confirm(page, "Deploy 1.0.1");
  expect(await repo.resolve("triage:production")).toBe("1.0.1");
});

test("with nothing to roll back to, the dialog says why, and the prompt can be taken off", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo, "/prompts/triage/deploy");
  await button(under(page, "staging"), "Roll back").click();
  await shows(page.getByRole("dialog"), "staging has no earlier version of triage");
  await confirm(page, "Close");

  await button(under(page, "staging"), "Take off").click();
  await confirm(page, "Take it off");
  await shows(under(page, "staging"), "No version");
  expect((await repo.prompts("resolve", "triage:staging")).exit).toBe(3);
});

test("a tag is added, filled by promotion, renamed and deleted", async () => {
  const repo = await saveTriage(newRepo());
  const page = await open(repo, "/tags/staging");
  const dialog = page.getByRole("dialog");
  await button(page, "Add a tag").click();
  await field(dialog, "Name").fill("EU");
  await shows(dialog, "only lower-case letters");
  await field(dialog, "Name").fill("staging");
  await button(dialog, "Add").click();
  await shows(dialog, "the tag staging exists already");
  await field(dialog, "Name").fill("eu");
  await confirm(page, "Add");

  await button(page, "Promote all").click();
  await field(dialog, "Promote to").selectOption("eu");
  await confirm(page, "Promote 1 prompt");
  await link(page, "eu 1 prompt").click();
  await button(page, "Rename").click();
  await field(dialog, "Name").fill("europe");
  await confirm(page, "Rename");
  await shows(page.getByRole("article"), /^europe .*triage 1\.0\.1 Promoted by Dev/);
  expect(await repo.resolve("triage:europe")).toBe("1.0.1");

  await button(page, "Delete").click();
  await shows(dialog, "It serves 1 prompt");
  await confirm(page, "Delete the tag");
  expect(await repo.json("tag", "list")).toMatchObject([{ name: "production" }, { name: "staging" }]);
});

test.skipIf(process.platform === "win32")("the copied snippets fetch the prompt", async () => {
  const repo = newRepo();
  await repo.save("it's/mine", "Hello {{ user.name }}, {% for item in items %}{{ item.id }}{% endfor %}");
  await repo.ok("tag", "assign", "production", "it's/mine");
  const page = await open(repo, "/prompts/it's%2Fmine/deploy", {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const copy = async (language: string) => {
    await button(page, language).click();
    await button(page, "Copy").click();
    await button(page, "Copied").waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  };

  const script = `prompts() { "$0" "$CLI" "$@"; }; ${await copy("Shell")}`;
  const rendered = execFileSync("sh", ["-c", script, process.execPath], {
    cwd: repo.dir,
    env: { ...repo.env, CLI },
  });
  expect(JSON.parse(String(rendered)).messages).toEqual([{ role: "user", content: "Hello <name>, <id>" }]);

  const address = (await copy("curl")).replace(/^curl '|'$/g, "").replaceAll("'\\''", "'");
  expect(await (await fetch(address)).json()).toMatchObject({ name: "it's/mine", tags: ["production"] });
  const program = `${await copy("Python")}\nprint(messages[0]["content"])`;
  const env = { ...repo.env, PYTHONPATH: join(ROOT, "python/src") };
  expect(String(execFileSync(python(), ["-B", "-c", program], { cwd: repo.dir, env }))).toBe(
    "Hello <name>, <id>\n",
  );
  expect(await copy("TypeScript")).toContain(`prompts.get("it's/mine:production")`);
});
