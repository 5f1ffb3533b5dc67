import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { gatedRepo, SUITE } from "../../operations/gate/setting.js";
import { newRepo } from "../../support/project.js";
import { button, confirm, expectAccessible, field, link, open, shows, useBrowser } from "../support.js";

useBrowser();

async function drop(page: Page, name: string, text: string) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.locator(".case-editor").dispatchEvent("drop", { dataTransfer });
}

test("a run shows its progress, then what broke with both answers, and the versions' plots", async () => {
  const { repo, model } = await gatedRepo();
  const page = await open(repo, "/prompts/triage/evals?version=1.0.1");
  await shows(page.getByRole("main"), "1.0.1 has not been run on these cases");

  const { script } = model;
  model.script = ({ last }) => (last.includes("Sort t3") ? { fault: "hang" } : "ok");
  await field(page, "Version").selectOption("1.0.2");
  await button(page, "Run").click();
  await shows(page.locator(".running"), /\d of \d answers [12] passed/);
  await expectAccessible(page);
  await button(page, "Stop").click();
  await shows(page.getByRole("main"), "Stopped.");

  model.script = script;
  await field(page, "Version").selectOption("1.0.1");
  await button(page, "Run").click();
  await shows(page.getByRole("main"), "Worse: triage 1.0.1 breaks 1 case that 1.0.0 passes.");
  await shows(page.getByRole("rowheader").first(), "case 2 broke t2");
  await shows(page.getByRole("region", { name: "Answer of 1.0.1 to case 2" }), "Failed wrong");
  await shows(page.getByRole("region", { name: "Answer of 1.0.0 to case 2" }), "Passed ok");
  await page.getByRole("img", { name: /^Pass rate: 1\.0\.0 100%, 1\.0\.1 6[67]%$/ }).waitFor();
  await expectAccessible(page);

  await page.reload();
  await shows(page.getByRole("main"), /1\.0\.1 is worse than 1\.0\.0 .*Broke: case 2/);
  await repo.ok("eval", "triage@1.0.2");
  await page.getByRole("columnheader", { name: "1.0.2 3 of 3" }).waitFor();
});

test("cases are edited in a table while someone else edits too, and nothing of either is lost", async () => {
  const { repo } = await gatedRepo();
  const page = await open(repo, "/prompts/triage/evals?show=cases");
  await field(page, "expected of case 1").fill("mine");
  await field(page, "Name of case 2").fill("second");
  await button(page, "Remove case 3").click();
  await button(page, "Add a case").click();
  await field(page, "ticket of case 3").fill("007");
  await button(page, "Save 4 changes").click();
  await shows(page.getByRole("alert"), "case 3 has nothing to check");
  await button(page, "Add a check to case 3").click();
  await field(page, "Kind of check 1 of case 3").selectOption("Lacks");
  await field(page, "Text of check 1 of case 3").fill("sorry");

  repo.write(SUITE, repo.read(SUITE).replace("expected: ok", "expected: theirs"));
  repo.commitAll("Change a case");
  await shows(page.getByRole("main"), "Someone else changed 1 case that you are editing");
  await page.reload();
  await expectAccessible(page);
  await button(page, "Save 4 changes").click();
  await shows(page.locator(".toast"), "Saved");
  expect(parse(repo.git("show", `HEAD:${SUITE}`)).testData).toEqual([
    { ticket: "t1", expected: "theirs" },
    { ticket: "t2", expected: "ok", _name: "second" },
    { ticket: "t1", expected: "mine" },
    { ticket: "007", _evaluators: [{ string: { contains: "sorry" }, not: true }] },
  ]);
});

test("a dropped CSV starts a suite", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}");
  const page = await open(repo, "/prompts/triage/evals", { viewport: { width: 390, height: 800 } });
  await shows(page.getByRole("main"), "triage has no cases yet");
  await drop(page, "cases.csv", 'ticket,expected\n"open,a');
  await shows(page.getByRole("dialog"), "a quote in this row is never closed");
  await confirm(page, "Close");

  await drop(page, "cases.csv", 'Ticket;Expected\n"Twice;\nbilled";billing\nمرحبا;other\n');
  await shows(page.getByRole("dialog"), "مرحبا other");
  await expectAccessible(page);
  await confirm(page, "Add 2 cases");
  await button(page, "Save 2 changes").click();
  await shows(page.locator(".toast"), "Saved the 2 cases of triage");
  await expectAccessible(page);
  expect(parse(repo.read(SUITE)).testData).toEqual([
    { Ticket: "Twice;\nbilled", Expected: "billing" },
    { Ticket: "مرحبا", Expected: "other" },
  ]);
});

test("the deploy dialog runs what the gate lacks, and shows the verdict under any tag", async () => {
  const { repo, model } = await gatedRepo();
  await repo.ok("tag", "assign", "staging", "triage@1.0.0");
  const page = await open(repo, "/prompts/triage/deploy");
  const dialog = page.getByRole("dialog");
  await button(page.getByRole("listitem", { name: "production" }), "Change").click();

  const { script } = model;
  model.script = { status: 500, text: "overloaded" };
  await button(dialog, "Run what is missing").click();
  await shows(dialog, /Incomplete: .*overloaded/);
  expect(await button(dialog, "Deploy 1.0.2").isDisabled()).toBe(true);
  model.script = script;
  await button(dialog, "Run what is missing").click();
  await shows(dialog, "triage 1.0.2 is as good as 1.0.0");
  await expectAccessible(page);
  await confirm(page, "Deploy 1.0.2");
  expect(await repo.resolve("triage:production")).toBe("1.0.2");

  await button(page.getByRole("listitem", { name: "staging" }), "Change").click();
  await field(dialog, "Version").selectOption("1.0.1");
  await shows(dialog, "triage 1.0.1 has not been run on its cases");
  await button(dialog, "Run the evals").click();
  await shows(dialog, /triage 1\.0\.1 is worse than 1\.0\.0 .*Broke: case 2/);
  await link(dialog, "See the cases").click();
  await shows(page.getByRole("region", { name: "Answer of 1.0.1 to case 2" }), "Failed wrong");
});
