import { expect, test } from "vitest";
import { gatedRepo } from "../operations/gate/setting.js";
import { button, confirm, expectAccessible, field, open, shows, useBrowser } from "./support.js";

useBrowser();

test("the page shows why the gate refuses, and goes round it only with a reason", async () => {
  const { repo } = await gatedRepo();
  await repo.prompts("eval", "triage@1.0.1", "--against", "production");
  const page = await open(repo, "/prompts/triage/deploy");
  const dialog = page.getByRole("dialog");

  await button(page.getByRole("listitem", { name: "production" }), "Change").click();
  await shows(dialog, /triage 1\.0\.2 has no recorded run .* Run what is missing/);
  await field(page, "Version").selectOption("1.0.1");
  await shows(dialog, "triage 1.0.1 is worse than 1.0.0; what broke: case 2");
  expect(await button(dialog, "Deploy 1.0.1").isDisabled()).toBe(true);
  await expectAccessible(page);

  await field(page, "Skip the evals, because").fill("The case is out of date");
  await confirm(page, "Deploy 1.0.1");
  expect(await repo.resolve("triage:production")).toBe("1.0.1");
  await shows(field(page, "Audit trail"), "Evals skipped: The case is out of date");
});

test("a rename to the gated name is refused, until it has a reason", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("tag", "assign", "staging", "triage@1.0.2");
  await repo.ok("tag", "delete", "production", "--yes");
  const page = await open(repo, "/tags/staging");
  await button(page, "Rename").click();
  await field(page, "Name").fill("production");
  await button(page.getByRole("dialog"), "Rename").click();
  await field(page, "Skip the evals, because").fill("It is live already");
  await confirm(page, "Rename");
  expect(await repo.resolve("triage:production")).toBe("1.0.2");
});

test("the history shows each version's pass rate, as runs are recorded", async () => {
  const { repo } = await gatedRepo();
  const page = await open(repo, "/prompts/triage");
  await shows(field(page, "Versions"), /1\.0\.0 .*Evals: 100% \(3\/3\)/);
  await repo.prompts("eval", "triage@1.0.1");
  await shows(field(page, "Versions"), /1\.0\.1 .*Evals: 66% \(2\/3\)/);
});
